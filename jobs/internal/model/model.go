// Package model builds the model that a job names, and settles its units.
package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/polydisperse"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/manybody"
	"github.com/binodal/binodal/domain/molecule"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/keys"
)

// A Model is a checked [model] table.
type Model struct {
	domain.Model
	*domain.Traits
	Name, Summary string
	Units         units.System

	Sigma   float64 // the size of a particle, or of the largest
	Finest  float64 // that of the smallest in a mixture, or of a soft core that is pressed in
	liquid  float64 // the density of a warm liquid, in σ⁻³, if that is not the usual
	OnSites bool    // its truncation needs every particle to have a site

	Species  []string
	Shape    *polydisperse.Shape // of the diameters, or nil
	elements []string            // by species, or one for all particles; empty if there is none
	Masses   []float64           // likewise, in daltons

	Molecules *molecule.Model    // the same model if it is of those, or nil
	Atoms     *manybody.Model    // the same model if its tables can be left, or nil
	Partial   []domain.Substance // its parts that are made up at short distances
	Warnings  []string
	builder   Builder // that made it
}

// A Builder makes a model of the keys of [model].
type Builder struct {
	*keys.Model
	Source           *Source // nil unless the potential is a user's
	units            units.System
	kernel           domain.Kernel
	potential        potential
	Hottest, Coldest float64 // k_B·T in the job, or 0
	Pressure         float64 // in [state], or 0
	Saved            bool    // the job has run before, so it is not to be refused now
}

// A potential is one choice of model.potential.
type potential struct {
	name, title string
	// read, if not nil, takes the source from a file.
	read func(k *Builder, path string, data []byte) error
	// build makes the model of one species.
	build func(k *Builder) (Model, error)
	mixes bool   // it takes species and diameters
	units string // those of a file that declares none, if its kind has any
}

// potentials lists them all. To add one, give it a file and a line here.
func potentials() []potential {
	return []potential{
		{name: "lennard-jones", title: "Lennard-Jones", build: formula(readLennardJones), mixes: true},
		{name: "hard-sphere", title: "hard spheres", build: formula(readHardSphere), mixes: true},
		{name: "square-well", title: "square well", build: formula(readSquareWell), mixes: true},
		{name: "soft-sphere", title: "soft spheres", build: formula(readSoftSphere), mixes: true},
		{name: "yukawa", title: "Yukawa", build: formula((*Builder).yukawa), mixes: true},
		{name: "morse", title: "Morse", build: byMinimum((*Builder).morse), mixes: true},
		{name: "mie", title: "Mie", build: formula(readMie), mixes: true},
		{name: "gaussian", title: "Gaussian core", build: formula(readGaussian), mixes: true},
		{name: "buckingham", title: "Buckingham", build: byMinimum(readBuckingham), mixes: true},
		{name: "ideal-gas", title: "ideal gas", build: formula(readIdealGas), mixes: true},
		{name: "ising", build: readIsing},
		{name: "potts", build: readPotts},
		{name: "table", title: "table", read: (*Builder).readSections, build: (*Builder).table, mixes: true},
		{name: "eam/alloy", read: readElement(false), build: (*Builder).embedded, units: units.Metal},
		{name: "eam/fs", read: readElement(true), build: (*Builder).embedded, units: units.Metal},
		{name: "custom", build: (*Builder).table, mixes: true},
	}
}

// Names lists the choices of model.potential.
func Names() (names []string) {
	for _, p := range potentials() {
		names = append(names, p.name)
	}
	return names
}

// NewBuilder checks the name of the potential. The source is for a job that has read its file.
func NewBuilder(k *keys.Model, s *Source, kernel domain.Kernel) (*Builder, error) {
	b := &Builder{Model: k, Source: s, kernel: kernel, Saved: s != nil, potential: potential{name: molecular}}
	switch molecules, err := b.moleculeKeys(); {
	case err != nil:
		return nil, err
	case len(molecules) > 0 && k.Potential.Given():
		return nil, k.Potential.Errorf("a molecule brings its own; remove it")
	case len(molecules) > 0:
		return b, nil
	}
	if _, err := k.Potential.Require(`name one, such as "lennard-jones", or give a molecule, such as "spc/e"`); err != nil {
		return nil, err
	}
	if err := jobfile.Choose(&k.Potential, Names()); err != nil {
		return nil, err
	}
	b.potential = potentials()[slices.Index(Names(), k.Potential.Peek())]
	return b, nil
}

// Fork returns a builder with keys of its own.
func (k Builder) Fork() *Builder {
	k.Model = new(*k.Model)
	return &k
}

// Build checks the keys and makes the model.
func (k *Builder) Build() (m Model, err error) {
	p := k.potential
	switch mixed := k.Species.Given() || k.Diameters.Given(); {
	case p.name == molecular:
		m, err = k.molecules()
	case mixed && !p.mixes:
		err = k.Potential.Errorf("%s takes one kind of particle; remove the species or diameters", p.name)
	case k.Species.Given() && k.Diameters.Given():
		err = k.Diameters.Errorf("a model has species or diameters; drop one of the two")
	case k.Species.Given() && p.name == "custom":
		err = k.Species.Errorf(`a custom potential is of one species; use "table", with a section for each pair`)
	case k.Species.Given():
		m, err = k.mixture()
	case k.Diameters.Given():
		m, err = k.polydisperse()
	default:
		m, err = k.pure()
	}
	if err != nil {
		return m, err
	}
	m.Traits, m.Units, m.builder = m.Model.Traits(), k.units, *k
	if m.Spins == nil {
		m.elements, m.Masses, err = k.particles()
	}
	return m, err
}

// pure builds a model of one species.
func (k *Builder) pure() (Model, error) {
	m, err := k.potential.build(k)
	if err == nil {
		m.Name, m.Traits = k.Potential.Peek(), m.Model.Traits()
	}
	return m, err
}

// Varied returns the model with another value of one of its keys, on behalf of some other key.
func (m *Model) Varied(key func(*keys.Model) *jobfile.Option[float64], value float64, by *jobfile.Option[[]float64]) (domain.Model, error) {
	k := m.builder.Fork()
	jobfile.Lend(key(k.Model), value, by)
	other, err := k.Build()
	return other.Model, err
}

// Mass is that of every particle, or 0.
func (m *Model) Mass() float64 {
	if len(m.Masses) != 1 {
		return 0
	}
	return m.Masses[0]
}

// HasPhases reports whether the model is a pure substance whose particles interact.
func (m *Model) HasPhases() bool { return m.Substance != nil && m.Size > 0 }

// Volume is σ³.
func (m *Model) Volume() float64 { return m.Sigma * m.Sigma * m.Sigma }

// CheckBox refuses a box that is too narrow for the interactions, or so wide
// that its 32-bit coordinates would be coarse.
func (m *Model) CheckBox(box domain.Box, blame Blame) error {
	const widest = 1e5 // in units of σ
	w := box.Widths()
	if !(max(w[0], w[1], w[2]) <= widest*m.Sigma) {
		return blame("the box is wider than the limit of %.0f sigma", widest)
	}
	narrowest := min(w[0], w[1], w[2])
	if !box.Fits(m.Model) {
		return blame("the box is %.6g wide and must be at least %.6g, twice the range of the interactions; "+
			"make the system larger or the range shorter", narrowest, m.MinWidth)
	}
	if narrowest < m.Sigma/widest {
		return blame("the box is narrower than the limit of %g sigma", 1/widest)
	}
	return nil
}

// LiquidDensity is that of a warm liquid, to start from.
func (m *Model) LiquidDensity(labels []float32) float64 {
	cube := m.Volume()
	if len(labels) > 0 {
		sum := 0.0
		for _, label := range labels {
			sum += math.Pow(m.SizeOf(label), 3)
		}
		cube = max(sum/float64(len(labels)), cube/4)
	}
	return cmp.Or(m.liquid, 0.7) / cube
}

// Blame makes an error that names the place and the key to blame.
type Blame func(format string, args ...any) error

// NeedsSites is a refusal of model.truncation.
const NeedsSites = "a lattice sum needs a site for each particle, as in the methods integration, lattice-switch and fast-growth; choose another"

// Untruncated reports whether the job asks for no truncation at all.
func (m *Model) Untruncated() bool { return m.truncation() == pair.None }

// HasTail reports whether what is sampled has a tail correction.
func (m *Model) HasTail() bool { return m.truncation() == pair.Tail || m.Untruncated() }

func (m *Model) truncation() pair.Truncation {
	if m.Molecules != nil { // whose force field may have given it
		return m.Molecules.Truncation
	}
	return pair.Truncation(m.builder.Truncation.Peek())
}

// NeedsTruncation is a refusal of model.truncation.
const NeedsTruncation = `"none" is for the methods integration, phase-switch and phase-diagram, for track along a melting line, and for the coexistence of fluids in the bulk; ` +
	`the nearest that others take is "tail", with a long cutoff, or "lattice" for crystals`

// Tabulated reports whether the potential is a user's.
func (m *Model) Tabulated() bool { return m.builder.Source != nil }
