// Package forcefield reads the file of a molecule, and holds a library of such files. docs/molecules.md describes them.
package forcefield

import (
	"cmp"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/binodal/binodal/domain/molecule"
	"github.com/binodal/binodal/domain/topology"
	"github.com/binodal/binodal/internal/element"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/jobs/internal/jobfile"
)

// A Molecule is what a file says of one.
type Molecule struct {
	molecule.Species
	Rules
	Bonded
	Exceptions      []Exception
	Title, Citation string
	Text            string // of the file
}

// Rules are those of a force field. The last three are defaults for a job, and may be absent.
type Rules struct {
	Units, Potential   string
	Truncation, Mixing string
	Cutoff             float64
}

// An Exception replaces the rule of mixing between two types of site.
type Exception struct {
	Types          [2]string
	Sigma, Epsilon float64
}

// MaxSites is a limit because each two cores take a pass of their own.
const MaxSites = topology.MaxSites

// Rounding is the largest net charge that is taken for that of the decimals in a file.
const Rounding = 0.005

type fileKeys struct {
	Molecule moleculeKeys `key:"molecule"`
}

type moleculeKeys struct {
	Name       jobfile.Option[string]         `key:"name"`
	Title      jobfile.Option[string]         `key:"title"`
	Citation   jobfile.Option[string]         `key:"citation"`
	Units      jobfile.Option[string]         `key:"units" oneof:"molecular real metal reduced"`
	Potential  jobfile.Option[string]         `key:"potential" oneof:"lennard-jones mie buckingham"`
	Cutoff     jobfile.Option[float64]        `key:"cutoff" unit:"length" above:"0" max:"1e6"`
	Truncation jobfile.Option[string]         `key:"truncation" oneof:"none tail cut shift force-shift"`
	Mixing     jobfile.Option[string]         `key:"mixing" oneof:"lorentz-berthelot geometric"`
	Sites      jobfile.Option[jobfile.Tables] `key:"sites"`
	Exceptions jobfile.Option[jobfile.Tables] `key:"exceptions"`

	Bonds         jobfile.Option[jobfile.Tables] `key:"bonds"`
	Springs       jobfile.Option[jobfile.Tables] `key:"springs"`
	Bends         jobfile.Option[jobfile.Tables] `key:"bends"`
	Torsions      jobfile.Option[jobfile.Tables] `key:"torsions"`
	VirtualSites  jobfile.Option[jobfile.Tables] `key:"virtual_sites"`
	ExcludedBonds jobfile.Option[int64]          `key:"excluded_bonds" min:"0" max:"63"`
	Dispersion14  jobfile.Option[float64]        `key:"dispersion_14" min:"0" max:"10"`
	Coulomb14     jobfile.Option[float64]        `key:"coulomb_14" min:"0" max:"10"`
	Exclusions    jobfile.Option[jobfile.Tables] `key:"exclusions"`
	Pairs         jobfile.Option[jobfile.Tables] `key:"pairs"`
}

type exceptionKeys struct {
	Types   jobfile.Option[[]string] `key:"types"`
	Sigma   jobfile.Option[float64]  `key:"sigma" unit:"length" min:"1e-3" max:"1e3"`
	Epsilon jobfile.Option[float64]  `key:"epsilon" unit:"energy" min:"0" max:"1e6"`
}

type siteKeys struct {
	Name     jobfile.Option[string]    `key:"name"`
	Type     jobfile.Option[string]    `key:"type"`
	Element  jobfile.Option[string]    `key:"element"`
	Mass     jobfile.Option[float64]   `key:"mass" unit:"mass" min:"0" max:"1e15"`
	Position jobfile.Option[[]float64] `key:"position" unit:"length" min:"-1e6" max:"1e6"`
	Charge   jobfile.Option[float64]   `key:"charge" min:"-1e3" max:"1e3"`
	Sigma    jobfile.Option[float64]   `key:"sigma" unit:"length" min:"0" max:"1e3"`
	Epsilon  jobfile.Option[float64]   `key:"epsilon" unit:"energy" min:"0" max:"1e6"`
	Exponent jobfile.Option[float64]   `key:"exponent" above:"6.01" max:"200"`
	Alpha    jobfile.Option[float64]   `key:"alpha" unit:"1/length" above:"0"`
}

// Parse reads the file at some path. Its numbers stay in its own units.
func Parse(path string, data []byte) (m Molecule, err error) {
	var file fileKeys
	k := &file.Molecule
	if err := jobfile.Decode(&file, path, data, nil); err != nil {
		return m, err
	}
	m.Units, m.Potential = k.Units.Or(units.Molecular), k.Potential.Or("lennard-jones")
	if err := jobfile.Convert(units.New(m.Units, m.Units), nil, k); err != nil {
		return m, err
	}
	m.Name, m.Text = k.Name.Or(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))), string(data)
	m.Title, m.Citation = k.Title.Or(m.Name), k.Citation.Peek()
	m.Cutoff, m.Truncation, m.Mixing = k.Cutoff.Peek(), k.Truncation.Peek(), k.Mixing.Or("lorentz-berthelot")
	sites, err := jobfile.Records[siteKeys](&k.Sites)
	switch {
	case err != nil:
		return m, err
	case len(sites) == 0 || len(sites) > MaxSites:
		return m, k.Sites.Errorf(`has %d; list from 1 to %d, as in [{ element = "Ar", position = [0, 0, 0], sigma = 3.4, epsilon = "120 K" }]`, len(sites), MaxSites)
	}
	for _, own := range sites {
		site, err := own.site(&m.Rules, k.Bonds.Given())
		if err != nil {
			return m, err
		}
		if !k.Bonds.Given() && slices.ContainsFunc(m.Sites, func(other molecule.Site) bool { return other == site }) {
			return m, own.Position.Errorf("another site is the same, and in the same place; correct or remove one")
		}
		m.Sites = append(m.Sites, site)
	}
	if m.Bonded, err = k.bonded(m.Sites); err != nil {
		return m, err
	}
	if m.Exceptions, err = k.exceptions(&m); err != nil {
		return m, err
	}
	switch charge := m.Charge(); {
	case !slices.ContainsFunc(m.Sites, func(s molecule.Site) bool { return s.HasCore() }):
		err = k.Sites.Errorf("none has a core, so nothing would keep two molecules apart; give one a sigma and an epsilon")
	case math.Abs(charge) > Rounding && math.Abs(charge) < 0.05:
		err = k.Sites.Errorf("the charges add up to %g; correct them, so that the molecule is neutral", charge)
	}
	return m, err
}

func (k *moleculeKeys) exceptions(m *Molecule) (list []Exception, err error) {
	records, err := jobfile.Records[exceptionKeys](&k.Exceptions)
	for _, own := range records {
		types := own.Types.Peek()
		switch {
		case len(types) != 2 || !own.Sigma.Given() || !own.Epsilon.Given():
			return nil, own.Types.Errorf(`an exception has two types, a sigma and an epsilon, as in { types = ["A", "B"], sigma = 3, epsilon = 0.5 }`)
		case slices.ContainsFunc(m.Sites, func(s molecule.Site) bool { return slices.Contains(types, s.Type) && !s.HasCore() }):
			return nil, own.Types.Errorf("a site of one of those has no core, so the exception could not act; give it a sigma and an epsilon")
		}
		list = append(list, Exception{[2]string(types), own.Sigma.Peek(), own.Epsilon.Peek()})
	}
	return list, err
}

func (k *siteKeys) site(r *Rules, bonded bool) (s molecule.Site, err error) {
	position := k.Position.Or([]float64{0, 0, 0})
	switch {
	case bonded && k.Position.Given():
		return s, k.Position.Errorf("a molecule with bonds takes its shape from those; remove it")
	case len(position) != 3:
		return s, k.Position.Errorf("expected x, y and z, such as [0, 0, 0]")
	case !bonded && !k.Position.Given():
		return s, k.Position.Errorf("missing; give x, y and z, such as [0, 0, 0], or give the molecule bonds")
	}
	symbol, mass := element.Find(k.Element.Peek())
	s = molecule.Site{
		Name: k.Name.Or(cmp.Or(symbol, "X")), Type: k.Type.Peek(), Element: symbol, Position: [3]float64(position), Mass: k.Mass.Or(mass),
		Charge: k.Charge.Peek(), Sigma: k.Sigma.Peek(), Epsilon: k.Epsilon.Peek(),
	}
	switch {
	case k.Element.Given() && symbol == "":
		return s, k.Element.Errorf(`%s is not a chemical symbol, such as "O"; for any other site, give its name and its mass`, text.Quote(k.Element.Peek()))
	case s.Mass == 0 && !k.Mass.Given() && r.Units != units.Reduced:
		return s, k.Mass.Errorf("missing; give the site an element or a mass, which may be 0")
	case k.Sigma.Given() && !k.Epsilon.Given():
		return s, k.Epsilon.Errorf("missing; a site with a sigma needs one, which may be 0")
	case s.HasCore() && s.Sigma < 1e-3:
		return s, k.Sigma.Errorf("must be at least 0.001 for a site with an epsilon")
	}
	s.Steepness, err = k.steepness(r.Potential, &s)
	return s, err
}

// steepness reads the key that only one potential has.
func (k *siteKeys) steepness(potential string, s *molecule.Site) (value float64, err error) {
	const softest, steepest = 10, 30 // ασ, as for spheres
	for _, own := range []struct {
		potential string
		key       *jobfile.Option[float64]
	}{{"mie", &k.Exponent}, {"buckingham", &k.Alpha}} {
		var fault error
		if own.potential == potential && s.HasCore() {
			value, fault = own.key.Require("the " + potential + " potential needs one for each core")
		} else if own.key.Given() {
			fault = own.key.Errorf("is only for a core of the %s potential; remove it", own.potential)
		}
		err = errors.Join(err, fault)
	}
	if product := value * s.Sigma; err == nil && k.Alpha.Given() && (product < softest || product > steepest) {
		err = k.Alpha.Errorf("alpha·sigma is %.4g, and must be from %d to %d; alpha is an inverse length", product, softest, steepest)
	}
	return value, err
}
