// Package observe measures what a macrostate does not hold: the composition of a
// mixture, and the activities that test particles find.
package observe

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// Observer says what to measure, as plain data. The zero value is nothing.
type Observer struct {
	Species       []string  `store:"species"` // their names; none in a pure fluid
	Masses        []float64 `store:"masses"`  // of the species, if they are known
	Diameters     Diameters `store:"diameters"`
	Shifting      bool      `store:"shifting"` // the composition fluctuates
	TestParticles bool      `store:"test_particles"`
	// Thrift is how often the number of test particles has been halved, from two for each trial.
	Thrift int `store:"thrift"`
	// At a fixed Pressure, each activity gains its control times that less the measured one.
	Pressure float64   `store:"pressure"`
	Controls []float64 `store:"controls"`
}

// The sums for each species, or for a pure fluid.
const (
	number = iota
	density
	present // observations with any
	tests
	insertions // V/(N+1)·exp(−βΔU), averaged over each batch
	squares    // of the terms in that
	perSpecies
)

func (c *Observer) kinds() int { return max(1, len(c.Species)) }

// Observers returns those that measure it.
func (c *Observer) Observers() []replica.Observer {
	switch {
	case c.Diameters.Largest > 0:
		return []replica.Observer{{Sums: DiameterSums, Observe: func(w *replica.Walker, sums []float64) { c.Diameters.Add(&w.Config, sums) }}}
	case len(c.Species) == 0 && !c.TestParticles:
		return nil
	}
	list := make([]replica.Observer, c.kinds())
	for kind := range list {
		list[kind] = replica.Observer{Sums: perSpecies, Observe: func(w *replica.Walker, sums []float64) { c.observe(w, kind, sums) }}
	}
	return list
}

func (c *Observer) observe(w *replica.Walker, kind int, sums []float64) {
	config := &w.Config
	n := float64(config.Particles)
	for _, label := range config.Labels {
		if label != float32(kind) {
			n--
		}
	}
	sums[number], sums[density] = sums[number]+n, sums[density]+n/config.Volume
	if n > 0 || !c.Shifting {
		sums[present]++
	}
	if c.TestParticles {
		batch := max(config.Particles/c.kinds()>>c.Thrift, 4)
		sum, square := w.TestParticles(float32(kind), batch)
		factor := config.Volume / (n + 1) / float64(batch)
		sums[tests] += float64(batch)
		sums[insertions] += factor * sum
		sums[squares] += factor * factor * square
	}
}

func watched(s replica.Sums, kind, sum int) float64 { return s.Watched()[perSpecies*kind+sum] }

// Density is the mean number density of a species.
func Density(s replica.Sums, kind int) float64 { return watched(s, kind, density) / s[replica.Count] }

// Fraction is the mole fraction of a species.
func Fraction(s replica.Sums, kind int) float64 { return watched(s, kind, number) / s[replica.N] }

// LnActivity is βμ of a species by Widom's formula. The ratio of the partition
// functions with and without one more is ⟨V/(N+1)·exp(−βΔU)⟩ = 1/z, whether the
// volume is fixed or not. If the number can shift, that sum misses the states of the
// larger system that have none of the species here, so it is taken over those with any.
func LnActivity(s replica.Sums, kind int) float64 {
	return -math.Log(watched(s, kind, insertions) / watched(s, kind, present))
}

// Absence is the share of the observations without a species whose number can shift.
func Absence(s replica.Sums, kind int) float64 { return 1 - watched(s, kind, present)/s[replica.Count] }

// Name ends the name of a quantity in that of a species, if there are several.
func (c *Observer) Name(quantity string, kind int) string {
	if len(c.Species) == 0 {
		return quantity
	}
	return quantity + "_" + strings.ToLower(c.Species[kind])
}

func (c *Observer) each(quantity string, d units.Dimension, meaning string, value func(replica.Sums, int) float64) (list thermo.Formulas) {
	for kind := range c.kinds() {
		list = list.With(c.Name(quantity, kind), d, meaning, func(s thermo.State) float64 { return value(s.Sums, kind) })
		if len(c.Species) > 0 {
			list[kind].Meaning = c.Species[kind] + ": " + meaning
		}
	}
	return list
}

// Marks are the quantities that say what a mixture is made of.
func (c *Observer) Marks() thermo.Formulas {
	switch {
	case c.Diameters.Largest > 0:
		return c.Diameters.formulas()
	case len(c.Species) > 0:
		return c.each("mole_fraction", units.None, "share of the particles", Fraction)
	}
	return nil
}

// Activities are the quantities that test particles give.
func (c *Observer) Activities() thermo.Formulas {
	if !c.TestParticles {
		return nil
	}
	return c.each("ln_activity", units.None, "βμ by test particles", c.steady)
}

func (c *Observer) steady(s replica.Sums, kind int) float64 {
	if len(c.Controls) == 0 {
		return LnActivity(s, kind)
	}
	return LnActivity(s, kind) + c.Controls[kind]*(c.Pressure-s.Mean(replica.Pressure))
}

// Steady sets the controls for some blocks at a fixed pressure. The measured
// pressure has that mean, so no control can bias an activity. But both follow the
// slow wandering of the volume, and the slope of one against the other takes it out.
func (c *Observer) Steady(blocks [][]float64, pressure float64) {
	c.Pressure, c.Controls = pressure, nil
	for kind := range c.Activities() {
		x, y := make([]float64, len(blocks)), make([]float64, len(blocks))
		for b, sums := range blocks {
			x[b], y[b] = replica.Sums(sums).Mean(replica.Pressure), LnActivity(sums, kind)
		}
		_, slope := stat.LinearRegression(x, y, nil, false)
		if !(stat.Correlation(x, y, nil) > 0.4) { // it would be fitted to noise
			slope = 0
		}
		c.Controls = append(c.Controls, slope)
	}
}

// Formulas are all the quantities.
func (c *Observer) Formulas() thermo.Formulas {
	list := slices.Concat(c.Activities(), c.Marks())
	if len(c.Species) > 0 {
		list = append(list, c.each("density", units.Density, "number density", Density)...)
	}
	return append(list, c.MassDensities()...)
}

// MassDensities are that of a mixture whose masses are known, and then those of its species.
func (c *Observer) MassDensities() thermo.Formulas {
	if len(c.Masses) == 0 {
		return nil
	}
	parts := c.each("mass_density", units.MassDensity, "mass per volume", func(s replica.Sums, kind int) float64 { return c.Masses[kind] * Density(s, kind) })
	whole := func(s thermo.State) float64 { return floats.Sum(parts.Values(s)) }
	return append(thermo.Formulas{}.With("mass_density", units.MassDensity, "mass per volume", whole), parts...)
}

// LeastEffective is the number of equal terms to which Widom's sum must amount. It
// rests on its few largest, and its scatter does not show those that are missing.
const LeastEffective = 400

// FewestEffective are of some use beside other data, if their variance is multiplied by [Doubt].
const FewestEffective = LeastEffective / 20

// Doubt makes a sum of few effective terms count for little.
func Doubt(effective float64) float64 { return 1 + LeastEffective/effective }

// Effective is the number of equal terms that would make a sum as steady as Widom's.
func Effective(s replica.Sums, kind int) float64 {
	if sum := watched(s, kind, insertions); sum > 0 {
		return sum * sum / watched(s, kind, squares)
	}
	return 0
}

// Economize sets the number of test particles, given the latest blocks. The error is
// least when their share of the work is their share of the variance, of which the
// rest comes from the configurations.
func (c *Observer) Economize(blocks [][]float64) {
	const cost, mostThrift = 0.6, 7 // at a thrift of 0, over that of the trials
	if !c.TestParticles {
		return
	}
	total, odds := block.Sum(blocks), 0.0
	for kind := range c.kinds() {
		e := block.Jackknife(blocks, func(sums []float64) []float64 { return []float64{c.steady(sums, kind)} }).Estimates[0]
		effective := Effective(total, kind)
		if !e.Valid() || effective < LeastEffective {
			c.Thrift = max(c.Thrift-1, 0)
			return
		}
		share := min(1/(effective*e.Error*e.Error), 0.9)
		odds = max(odds, share/(1-share))
	}
	best := math.Sqrt(odds * math.Ldexp(cost, -c.Thrift))
	c.Thrift = min(max(int(math.Round(math.Log2(cost/best))), 0), mostThrift)
}

// Judge withdraws each activity that too few test particles support, and reports
// whether there was one. Its name ends in a suffix. If sampling cannot be expected
// to help, it is left at a warning, unless the goal needs it.
func (c *Observer) Judge(a *result.Assessment, s replica.Sums, suffix string, goal result.Precision) (lacking bool) {
	const patience, reach = 2e8, 1e11 // test particles
	for kind, f := range c.Activities() {
		effective, tried, name := Effective(s, kind), watched(s, kind, tests), f.Name+suffix
		if effective >= LeastEffective {
			continue
		}
		lacking = true
		a.Omit(name)
		warning := fmt.Sprintf("%s is left out, since %.2g test particles amount to only %.0f that found room, and it needs %d: ",
			name, tried, effective, LeastEffective)
		if tried < patience || tried*LeastEffective/effective < reach && goal.Has(name) {
			a.Progress = min(a.Progress, max(effective, 1)/LeastEffective)
			a.Doubt(warning + "run longer")
			continue
		}
		a.Warnings = append(a.Warnings, warning+"the fluid is too dense for them; use the method integration")
		if goal.Has(name) {
			a.Verdict = result.Hopeless
		}
	}
	return lacking
}
