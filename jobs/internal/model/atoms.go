package model

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/molecule"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/io/gro"
	"github.com/binodal/binodal/io/xyz"
)

// Files list the atoms of molecules: every site that has a mass or a core.
func isAtom(s *molecule.Site) bool { return s.Mass > 0 || s.HasCore() }

// misfit is how far an atom may lie from its site, in sizes of a molecule. It allows for the three decimals of a .gro file.
const misfit = 0.008

// ringMisfit times as much allows for the vibrations of a ring, which is held rigid.
const ringMisfit = 20

// readAtoms returns the molecules in a file of their atoms.
func (m *Model) readAtoms(path string, data []byte, exact bool) (*domain.Configuration, error) {
	parse := xyz.ParseAtoms
	if text.Fold(filepath.Ext(path)) == ".gro" {
		parse = gro.Parse
	}
	frame, err := parse(path, data)
	if err != nil {
		return nil, err
	}
	c := &domain.Configuration{Box: domain.Box{Edges: frame.Cell}}
	for first := 0; first < len(frame.Positions); {
		found, err := m.moleculeAt(&frame, first, exact)
		if err != nil {
			return nil, fmt.Errorf("%s: molecule %d, from atom %d: %w", path, len(c.Positions)+1, first+1, err)
		}
		c.Positions, c.Orientations, first = append(c.Positions, c.Box.Point(found.center)), append(c.Orientations, found.orientation), first+found.atoms
		c.Conformations = append(c.Conformations, found.conformation...)
		if m.Mixture {
			c.Labels = append(c.Labels, float32(found.species))
		}
	}
	return c, m.CheckCharge(c.Labels, func(format string, args ...any) error { return fmt.Errorf("%s: %w", path, fmt.Errorf(format, args...)) })
}

// A match is a species that some atoms of a file may be.
type match struct {
	species, atoms int
	center         [3]float64
	orientation    domain.Orientation
	conformation   [][3]float64
	fault          error
}

// moleculeAt returns the species that takes the most atoms from one on, in their order and with its shape.
func (m *Model) moleculeAt(frame *xyz.Frame, first int, exact bool) (match, error) {
	var matches []match
	for species := range m.Molecules.Species {
		matches = append(matches, m.match(frame, first, species, exact))
	}
	slices.SortStableFunc(matches, func(a, b match) int { return b.atoms - a.atoms })
	fits := slices.DeleteFunc(slices.Clone(matches), func(own match) bool { return own.fault != nil })
	switch {
	case len(fits) == 0:
		return match{}, matches[0].fault
	case len(fits) > 1 && fits[1].atoms == fits[0].atoms:
		return match{}, fmt.Errorf("it could be %s or %s; give their sites names that differ, and use those in the file", m.Species[fits[0].species], m.Species[fits[1].species])
	}
	return fits[0], nil
}

// match lets a file leave out the sites that are no atoms, which are placed by the others anyway.
func (m *Model) match(frame *xyz.Frame, first, species int, exact bool) match {
	s, box, found := &m.Molecules.Species[species], domain.Box{Edges: frame.Cell}, match{species: species}
	var sites []int
	var positions [][3]float64
	all := make([][3]float64, len(s.Sites))
	for n := range s.Sites {
		site, at := &s.Sites[n], first+found.atoms
		listed := at < len(frame.Positions) && names(frame.Symbols[at], site)
		switch {
		case listed && isAtom(site):
			all[n] = frame.Positions[at]
			// A file may wrap each atom into the box by itself.
			d := box.Separation(box.Point(frame.Positions[at]), box.Point(frame.Positions[first]))
			for k := range d {
				d[k] += frame.Positions[first][k]
			}
			sites, positions = append(sites, n), append(positions, d)
			found.atoms++
		case listed:
			found.atoms++
		case !isAtom(site):
		case at >= len(frame.Positions):
			found.fault = fmt.Errorf("the file ends before the site %s of %s", site.Name, s.Name)
			return found
		default:
			found.fault = fmt.Errorf("atom %d is %s where %s has %s; list the atoms of each molecule together, in the order %s",
				at+1, text.Quote(frame.Symbols[at]), s.Name, site.Name, atomNames(s))
			return found
		}
	}
	var miss float64
	limit := misfit * m.SizeOf(float32(species))
	switch {
	case s.Topology == nil:
		found.center, found.orientation, miss = s.Fit(sites, positions)
		if m.Flexible() {
			found.conformation = m.Conformations[species][0]
		}
	case s.Topology.HasRings():
		limit *= ringMisfit
		fallthrough
	default:
		found.orientation[0] = 1
		found.center, found.conformation, miss = m.Molecules.Shaped(species, box, all, exact)
	}
	if !(miss <= limit) {
		found.fault = fmt.Errorf("it has not the shape of %s: an atom lies %.3g from its site, and the limit is %.2g; is it of another model, flexible, or in other units?",
			s.Name, miss, limit)
	}
	return found
}

// names reports whether a file's name for an atom may be that of a site: as in H for H1, OW for O, or X for a site with no element.
func names(word string, site *molecule.Site) bool {
	word, element := text.Fold(word), text.Fold(site.Element)
	switch {
	case word == text.Fold(site.Name) || word == text.Fold(cmp.Or(element, xyz.Unknown)):
		return true
	case element == "":
		return strings.HasPrefix(word, text.Fold(site.Name))
	}
	return strings.HasPrefix(word, element) && xyz.Elements(word) == nil
}

func atomNames(s *molecule.Species) string {
	var list []string
	for _, site := range s.Sites {
		if isAtom(&site) {
			list = append(list, site.Name)
		}
	}
	return strings.Join(list, " ")
}

// describeAtoms writes those of whole molecules to a frame. Their types count the names of the sites, through all species.
func (m *Model) describeAtoms(f *xyz.Frame, c *domain.Configuration) {
	type key struct {
		species int
		name    string
	}
	types := map[key]int32{}
	for species, s := range m.Molecules.Species {
		for _, site := range s.Sites {
			if own := (key{species, site.Name}); isAtom(&site) && types[own] == 0 {
				types[own] = int32(len(types) + 1)
			}
		}
	}
	f.Symbols, f.Types, f.Radii = []string{}, []int32{}, []float32{}
	for i, site := range m.Molecules.Sites(c) {
		if isAtom(&site) {
			f.Positions, f.Symbols = append(f.Positions, site.Position), append(f.Symbols, cmp.Or(site.Element, xyz.Unknown))
			f.Types, f.Radii = append(f.Types, types[key{c.SpeciesOf(i), site.Name}]), append(f.Radii, float32(max(site.Sigma, m.Finest/3)/2))
		}
	}
}
