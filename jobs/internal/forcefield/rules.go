package forcefield

import (
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/molecule"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/domain/topology"
	"github.com/binodal/binodal/internal/units"
)

// ForceField is that of some molecules under the rules, with a cutoff and a truncation.
func (r Rules) ForceField(list []Molecule, tolerance float64, k domain.Kernel) (molecule.ForceField, error) {
	f := molecule.ForceField{Cutoff: r.Cutoff, Truncation: pair.Truncation(r.Truncation), Tolerance: tolerance, Kernel: k}
	f.Coulomb = units.New(r.Units, r.Units).Coulomb()
	f.Between = func(a, b *molecule.Site) pair.Potential {
		for _, m := range list {
			for _, e := range m.Exceptions {
				if e.Types == [2]string{a.Type, b.Type} || e.Types == [2]string{b.Type, a.Type} {
					return r.potential(a, b, &e)
				}
			}
		}
		return r.potential(a, b, nil)
	}
	for _, m := range list {
		s, err := r.species(&m, &f)
		if err != nil {
			return f, fmt.Errorf("%s: %w", m.Name, err)
		}
		f.Species = append(f.Species, s)
	}
	return f, nil
}

// potential is that of two cores, by the rule of mixing unless they have an exception.
func (r Rules) potential(a, b *molecule.Site, own *Exception) pair.Potential {
	epsilon, sigma := math.Sqrt(a.Epsilon*b.Epsilon), (a.Sigma+b.Sigma)/2
	switch {
	case own != nil:
		epsilon, sigma = own.Epsilon, own.Sigma
	case r.Mixing == "geometric":
		sigma = math.Sqrt(a.Sigma * b.Sigma)
	}
	switch {
	case !a.HasCore() || !b.HasCore():
	case r.Potential == "mie":
		return pair.Mie(epsilon, sigma, (a.Steepness+b.Steepness)/2, 6)
	case r.Potential == "buckingham":
		return pair.Buckingham(epsilon, sigma, math.Sqrt(a.Steepness*a.Sigma*b.Steepness*b.Sigma)/sigma)
	}
	return pair.LennardJones(epsilon, sigma)
}

// species builds a molecule from its bonds, if it has any. One that they leave neither freedom nor energy is rigid.
func (r Rules) species(m *Molecule, f *molecule.ForceField) (s molecule.Species, err error) {
	s = molecule.Species{Name: m.Name, Sites: neutral(m.Species)}
	if len(m.Bonds) == 0 {
		return s, nil
	}
	terms := m.Terms
	for _, w := range m.Within {
		if p := r.within(&w, &m.Sites[w.Sites[0]], &m.Sites[w.Sites[1]], f); p.Charge != 0 || p.Dispersion != nil {
			terms.Pairs = append(terms.Pairs, p)
		}
	}
	var kinds []string
	for _, site := range m.Sites {
		kinds = append(kinds, fmt.Sprintf("%s %g", site.Element, site.Mass))
	}
	if s.Topology, err = topology.New(kinds, terms, m.Virtuals); err != nil {
		return s, err
	}
	for i, p := range s.Topology.Reference {
		s.Sites[i].Position = [3]float64{p.X, p.Y, p.Z}
	}
	if s.Topology.Rigid() && len(terms.Braces)+len(terms.Bends)+len(terms.Torsions)+len(terms.Pairs) == 0 {
		s.Topology = nil
	}
	return s, nil
}

// within returns the term of two sites of one molecule. It ends at the cutoff only if the potential does, so not under a tail correction.
func (r Rules) within(w *Within, a, b *molecule.Site, f *molecule.ForceField) topology.Pair {
	p := topology.Pair{Sites: w.Sites, Charge: w.Coulomb * f.Coulomb * a.Charge * b.Charge, Scaled: w.Listed}
	var potential pair.Potential
	switch {
	case w.Own != nil:
		potential = r.potential(a, b, w.Own)
	case a.HasCore() && b.HasCore():
		potential = f.Between(a, b)
	}
	share, energy := w.Dispersion, potential.Energy
	if share*potential.Depth() == 0 {
		return p
	}
	if !w.Listed && f.Truncation != pair.Tail && f.Truncation != pair.None {
		energy = pair.New(potential, f.Cutoff, f.Truncation, f.Kernel).PairEnergy
	}
	p.Dispersion = func(distance float64) float64 { return share * energy(distance) }
	return p
}

// neutral returns the sites of a species, among whose charges it spreads what rounding has left over.
func neutral(s molecule.Species) []molecule.Site {
	sites, excess := slices.Clone(s.Sites), Excess(&s)
	charged := len(slices.DeleteFunc(slices.Clone(sites), func(site molecule.Site) bool { return site.Charge == 0 }))
	for i := range sites {
		if sites[i].Charge != 0 {
			sites[i].Charge -= excess / float64(charged)
		}
	}
	return sites
}

// Excess is the net charge of a species beyond a whole number, if that is only rounding.
func Excess(s *molecule.Species) float64 {
	if excess := math.Remainder(s.Charge(), 1); math.Abs(excess) <= Rounding {
		return excess
	}
	return 0
}
