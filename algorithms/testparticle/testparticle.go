// Package testparticle finds the pressure at which a liquid and its vapor have the
// same chemical potential, which test particles measure in each at fixed pressure
// (Möller and Fischer's NPT and test particle method).
package testparticle

import (
	"fmt"
	"math"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/internal/isobar"
	"github.com/binodal/binodal/algorithms/internal/observe"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

const mostTries = 24

// Run is the state of the method, as plain data.
type Run struct {
	Phases [2]isobar.Phase `store:"phases"`
	Pair   isobar.Pair     `store:"pair"`
	Tries  []Try           `store:"tries"` // the pressures that were left behind
	// The highest pressure at which the liquid boiled, and the lowest at which the
	// vapor condensed; or 0.
	Boiled, Condensed float64 `store:"boiled,condensed"`
}

// Try is a pressure that was sampled, and βμ of the liquid less that of the vapor.
type Try struct {
	Pressure float64         `store:"pressure"`
	Gap      result.Estimate `store:"gap"`
}

// New starts a run at the pressure of the setups, with so many walkers in each phase.
func New(h *replica.Host, vapor, liquid replica.Setup, walkers int) (*Run, error) {
	r := &Run{Phases: [2]isobar.Phase{{Name: isobar.Vapor, Setup: vapor}, {Name: "liquid", Setup: liquid}}}
	return r, r.start(h, liquid.Fields, 2*walkers)
}

func (r *Run) start(h *replica.Host, f domain.Fields, walkers int) (err error) {
	r.Pair, err = isobar.Start(h, &r.Phases, f, walkers)
	r.Pair.Uneven = true
	return err
}

func tests() *observe.Observer { return &observe.Observer{TestParticles: true} }

// The values of an estimate, before those of the phases.
const (
	pressure = iota
	lnActivity
	shift
	gap
)

// Quantities lists the results.
func Quantities() []result.Quantity {
	list := coexist.LiquidVapor()
	return append([]result.Quantity{list[1], list[0]}, list[2:8]...)
}

// estimate takes Newton's step in ln P, along which βμ of each phase has the slope βP/ρ.
func (r *Run) estimate() block.Spread {
	p := &r.Pair
	return p.Sampler.Jackknife(func(sides [2]replica.Sums) []float64 {
		readings := [2]isobar.Reading{p.Read(sides[0]), p.Read(sides[1])}
		vapor, liquid := p.Compressibility(readings[0]), p.Compressibility(readings[1])
		difference := observe.LnActivity(sides[1], 0) - observe.LnActivity(sides[0], 0)
		x := difference / (vapor.Mean - liquid.Mean)
		if math.Abs(x) < 0.2 { // where the slopes at the midpoint can be trusted
			x = difference / (vapor.At(x/2) - liquid.At(x/2))
		}
		values := []float64{p.Fields.Pressure * math.Exp(x), observe.LnActivity(sides[0], 0) + x*vapor.At(x/2), x, difference}
		return append(values, isobar.Values(readings, values[pressure], x)...)
	})
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (r *Run) Advance(h *replica.Host, _ result.Precision) (bool, error) {
	defer h.Observing(tests().Observers()...)()
	p := &r.Pair
	fresh, err := p.Advance(h, &r.Phases)
	if !fresh || err != nil || len(r.Tries) >= mostTries {
		return fresh, err
	}
	f := p.Fields
	if p.Merged > 0 {
		r.Tries = append(r.Tries, Try{f.Pressure, result.Missing()})
		f.Pressure = r.retreat()
		if f.Pressure == 0 {
			return true, nil
		}
		return true, r.start(h, f, len(p.Sampler.Team.Walkers))
	}
	if _, ready := p.Begin(); !ready || observe.Effective(block.Sum(p.Sampler.Side(1)), 0) < observe.LeastEffective/10 {
		return true, nil
	}
	// Early errors are too small, and only a large step is worth taking on them.
	e, rough := r.estimate().Estimates, sampler.Independent(p.Sampler.Side(1)) < sampler.LeastIndependent/8
	if isobar.Astray(e[shift].Value, e[shift].Error) && (!rough || math.Abs(e[shift].Value) > 0.25) {
		r.Tries = append(r.Tries, Try{f.Pressure, e[gap]})
		f.Pressure = r.within(f.Pressure, f.Pressure*math.Exp(min(max(e[shift].Value, -3), 1)))
		*p = p.Next(h, &r.Phases, f)
	}
	return true, nil
}

// within keeps a step in the pressure to half of the way to where a phase was lost.
func (r *Run) within(from, to float64) float64 {
	if r.Condensed > 0 {
		to = min(to, math.Sqrt(from*r.Condensed))
	}
	return max(to, math.Sqrt(from*r.Boiled))
}

// retreat returns the next pressure after the phases have merged, or 0 if there
// is none at which both could last. What is left is a vapor if it is thin and its
// βP/ρ is above 0.3, which is about that at a critical point.
func (r *Run) retreat() float64 {
	f, liquid := r.Pair.Fields, &r.Phases[1].Setup
	next := f.Pressure / 2
	if density := r.Pair.Merged; f.Beta*f.Pressure > 0.3*density && density < 0.65*float64(liquid.Scatter)/liquid.Start.Volume {
		r.Boiled, next = f.Pressure, 2*f.Pressure
	} else {
		r.Condensed = f.Pressure
	}
	switch {
	case r.Boiled == 0 || r.Condensed == 0:
		return next
	case r.Condensed < 1.05*r.Boiled:
		return 0
	}
	return math.Sqrt(r.Boiled * r.Condensed)
}

// Assess returns the point of coexistence so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	p := &r.Pair
	a, ready := p.Begin()
	switch {
	case p.Merged > 0 || len(r.Tries) >= mostTries:
		a.Abandon(fmt.Sprintf("no pressure was found at which both the vapor and the liquid last, in %d tries, so there are no results: "+
			"T = %g is above or close to the critical point; use the method multicanonical", len(r.Tries), units.Temperature.Of(1/p.Fields.Beta)))
		return a
	case p.Lost != "":
		a.Abandon(fmt.Sprintf("at P = %.4g %s, so there are no results", units.Pressure.Of(p.Fields.Pressure), p.Lost))
	}
	if !ready {
		return a
	}
	spread := r.estimate()
	a.Results = result.Name(Quantities(), append(spread.Estimates[:shift:shift], spread.Estimates[gap+1:]...))
	var unseen []string
	if !p.Sampler.Supports("energy_vapor", false, sampler.Evidence{State: thermo.State{Sums: p.Sampler.SideSums()[0], Beta: p.Fields.Beta}}) {
		unseen = []string{"energy_vapor"}
		a.Omit(unseen[0])
	}
	a.Measure(goal)
	p.Sampler.LeaveOut(&a, unseen, goal)
	if tests().Judge(&a, block.Sum(p.Sampler.Side(1)), "_liquid", result.Precision{{Name: "ln_activity_liquid"}}) {
		a.Results = nil
		return a
	}
	p.Judge(&a, &r.Phases, sampler.LeastIndependent, spread.Correlations)
	sampler.JudgeRoom(&a, new(p.Sampler.Subtotal(1, 2)))
	return a
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	return "Liquid–vapor coexistence by test particles",
		"Independent walkers sampled the vapor and the liquid at one pressure, and test particles measured the chemical potential of each. " +
			"The pressure followed Newton's method until the last step was small enough to make from the fluctuations alone. " +
			"Each error is one standard error, from a jackknife over blocks of time through that step."
}

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	tries := r.Tries
	if len(f.Results) > 0 {
		tries = append(tries[:len(tries):len(tries)], Try{r.Pair.Fields.Pressure, r.estimate().Estimates[gap]})
	}
	if len(tries) == 0 {
		return
	}
	gaps := make([]result.Estimate, len(tries))
	x := result.ExactColumn("sampled_pressure", len(tries), func(i int) float64 { gaps[i] = tries[i].Gap; return tries[i].Pressure }).Of(units.Pressure)
	y := result.NewColumn("ln_activity_gap", gaps)
	f.Tables = append(f.Tables, result.Table{Name: "iterations", Title: "The pressures that were tried", Columns: []result.Column{x, y}})
	if p := f.Result("pressure"); p.Valid() {
		f.Plots = append(f.Plots, result.Plot{
			Name: "iterations", Title: "Approach to equal chemical potentials", XLabel: "pressure P", XDimension: units.Pressure, YLabel: "βμ of the liquid − βμ of the vapor",
			Caption: "The gap at each pressure that was sampled, and the pressure at which it closes.",
			Series: []result.Series{
				{Label: "sampled", X: x.Values, Y: y.Values, YError: y.Errors},
				{Label: "coexistence", Color: 1, X: []float64{p.Value}, Y: []float64{0}, XError: []float64{p.Error}},
			},
		})
		f.Tables = append(f.Tables, r.Pair.Sampler.MoveTable())
	}
}
