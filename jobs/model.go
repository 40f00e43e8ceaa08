package jobs

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/binodal/binodal/algorithms/polydisperse"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/domain/spin"
)

// model is a checked [model] table.
type model struct {
	domain.Model
	spins         *spin.Model      // the same model if it is a lattice, or nil
	substance     domain.Substance // the same model if it is a pure fluid, or nil
	pairs         *pair.Model      // the same again if its energy is a sum over pairs, or nil
	mixture       *pair.Mixture    // the same model if it is a mixture, or nil
	species       []string
	element       string              // as an embedded-atom file names it, or empty
	shape         *polydisperse.Shape // of the diameters, or nil
	name, summary string
	sigma         float64 // the size of a particle, or of the largest
	finest        float64 // that of the smallest in a mixture, or of a soft core that is pressed in
	athermal      bool    // every energy is zero or infinite
	cohesive      bool    // it can hold together without pressure
	onSites       bool    // its truncation needs every particle to have a site

	units    units
	partial  []domain.Substance // its parts that are made up at short distances
	warnings []string
}

// maxSteepness bounds κσ and ασ, whose exponentials must fit in single precision.
const maxSteepness = 30

// plan checks the keys and builds the model.
func (k *modelKeys) plan(kernel domain.Kernel) (m model, err error) {
	name, err := k.Potential.Require(`name one, such as "lennard-jones"`)
	if err != nil {
		return model{}, err
	}
	build := k.pure
	switch {
	case name == "ising" || name == "potts":
		return k.lattice(name)
	case k.Species.Given() && k.Diameters.Given():
		return m, k.Diameters.Errorf("a model has species or diameters; drop one of the two")
	case manyBody(name) && (k.Species.Given() || k.Diameters.Given()):
		return m, k.Potential.Errorf("%s takes one element, which model.element names; remove the species or diameters", name)
	case manyBody(name):
		build = k.embedded
	case k.Species.Given() && name == "custom":
		return m, k.Species.Errorf(`a custom potential is of one species; use "table", with a section for each pair`)
	case k.Species.Given():
		build = k.mixture
	case k.Diameters.Given():
		build = k.polydisperse
	}
	units, err := k.units(name)
	if err != nil {
		return m, err
	}
	m, err = build(name, kernel)
	m.units = units
	if manyBody(name) {
		m.element = k.source.Element.Name
	}
	return m, err
}

// pure builds a model of one species.
func (k *modelKeys) pure(name string, kernel domain.Kernel) (model, error) {
	if tabulated(name) {
		return k.table(name, kernel)
	}
	m := model{name: name, summary: properName(name), sigma: 1}
	potential, err := k.potential(&m)
	if err != nil {
		return model{}, err
	}
	if !potential.NeedsCutoff() {
		m.pairs = pair.New(potential, 0, "", kernel)
		m.Model, m.substance = m.pairs, m.pairs
		return m, nil
	}

	cutoff, truncation, err := k.ending()
	if err != nil {
		return model{}, err
	}
	pairs := pair.New(potential, cutoff, truncation, kernel)
	if cutoff < m.sigma || cutoff <= pairs.Traits().Core {
		return model{}, k.Cutoff.Errorf("%g does not reach beyond sigma = %g; the cutoff is a length, not a multiple of sigma", cutoff, m.sigma)
	}
	m.adopt(pairs, cutoff, truncation)
	return m, nil
}

const giveCutoff = "give the distance at which the potential ends"

// ending reads where and how a potential ends.
func (k *modelKeys) ending() (float64, pair.Truncation, error) {
	cutoff, noCutoff := k.Cutoff.Require(giveCutoff)
	truncation, noTruncation := k.Truncation.Require(`choose "tail", "cut", "shift" or "force-shift": each is a different model`)
	return cutoff, pair.Truncation(truncation), errors.Join(noCutoff, noTruncation)
}

// adopt makes a truncated potential the model.
func (m *model) adopt(pairs *pair.Model, cutoff float64, truncation pair.Truncation) {
	m.Model, m.substance, m.pairs, m.onSites = pairs, pairs, pairs, truncation == pair.LatticeSum
	m.summary = fmt.Sprintf("%s, cutoff %g (%s)", m.summary, cutoff, truncation)
}

// properName words a potential for a reader.
func properName(potential string) string {
	switch potential {
	case "lennard-jones":
		return "Lennard-Jones"
	case "yukawa":
		return "Yukawa"
	case "morse":
		return "Morse"
	case "hard-sphere", "soft-sphere":
		potential += "s"
	}
	return strings.ReplaceAll(potential, "-", " ")
}

// potential reads the parameters of the potential that m names, and notes its
// character in m.
func (k *modelKeys) potential(m *model) (p pair.Potential, err error) {
	if m.name == "ideal-gas" {
		m.athermal = true
		return pair.IdealGas(), nil
	}
	m.sigma = k.Sigma.Or(1)
	if m.name == "hard-sphere" {
		m.athermal = true
		return pair.HardSphere(m.sigma), nil
	}
	epsilon := k.Epsilon.Or(1)
	if m.name == "yukawa" {
		m.cohesive = epsilon < 0
		return k.yukawa(epsilon, m.sigma)
	}
	if epsilon <= 0 {
		return p, k.Epsilon.Errorf("must be above 0 for %s", m.name)
	}
	m.cohesive = m.name != "soft-sphere"
	switch m.name {
	case "square-well":
		width, err := k.Width.Require("give the outer edge of the well in units of sigma, such as 1.5")
		return pair.SquareWell(epsilon, m.sigma, width), err
	case "soft-sphere":
		exponent, err := k.Exponent.Require("give n in ε(σ/r)ⁿ, such as 12")
		return pair.SoftSphere(epsilon, m.sigma, exponent), err
	case "morse":
		return k.morse(epsilon, m.sigma)
	}
	return pair.LennardJones(epsilon, m.sigma), nil
}

func (k *modelKeys) yukawa(epsilon, sigma float64) (pair.Potential, error) {
	kappa, err := k.Kappa.Require("give the inverse screening length, such as 1.8")
	core := k.HardCore.Or(epsilon < 0)
	switch {
	case err != nil:
	case epsilon == 0:
		err = k.Epsilon.Errorf("must not be 0: a positive one repels, and a negative one attracts")
	case epsilon < 0 && !core:
		err = k.HardCore.Errorf("an attractive Yukawa potential collapses without its hard core")
	case kappa*sigma < 1e-3 || kappa*sigma > 2*maxSteepness:
		err = k.Kappa.Errorf("kappa·sigma is %.4g, and must be from 0.001 to %d", kappa*sigma, 2*maxSteepness)
	}
	return pair.Yukawa(epsilon, sigma, kappa, core), err
}

// morse refuses a range so long that the energy per particle has no lower
// bound, which is when ∫ r²·u dr is negative.
func (k *modelKeys) morse(epsilon, sigma float64) (pair.Potential, error) {
	alpha, err := k.Alpha.Require("give the inverse range of the well, such as 6")
	switch {
	case err != nil:
	case alpha*sigma <= math.Log(16):
		err = k.Alpha.Errorf("alpha·sigma is %.4g, and must be above ln 16 = 2.773 or the particles collapse into one heap", alpha*sigma)
	case alpha*sigma > maxSteepness:
		err = k.Alpha.Errorf("alpha·sigma is %.4g, above the limit of %d", alpha*sigma, maxSteepness)
	}
	return pair.Morse(epsilon, sigma, alpha), err
}

func (m *model) stepwise() bool { return m.pairs != nil && m.pairs.Traits().Stepwise }

func (p *planner) hasTail() bool { return p.job.Model.Truncation.Peek() == "tail" }
