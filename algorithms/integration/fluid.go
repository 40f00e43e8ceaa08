package integration

import (
	"cmp"
	"math"

	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// firstFluidPoints is enough for most legs, whose integrands are smooth.
const firstFluidPoints = 9

// Leg is one part of the route from a fluid, at t = 0, to the ideal gas, or that from a crystal to the harmonic one.
type Leg struct {
	Kind  legKind       `store:"kind"`
	Setup replica.Setup `store:"setup"` // at t = 0
	Drop  float64       `store:"drop"`  // the share of β, or of the density, that is gone at t = 1
	Alone float64       `store:"alone"` // the energy of a lone particle, if an expansion ends there
	// Internal is the rise in βF of a lone molecule over a heating, which is no part of the excess.
	Internal float64 `store:"internal"`
}

// legKind says what changes along a leg.
type legKind int

// The kinds of leg, in their order on a route.
const (
	heating   legKind = iota // at fixed volume
	expansion                // at fixed temperature
	emptying                 // of the box, at fixed temperature and volume
	cooling                  // of a crystal, which is a route by itself
)

// NewFluid starts a run on a fluid. With 0 points it chooses their number. The setup
// scatters its particles, and may have positions for them to start from instead.
//
// An isochore that ends in one phase lies in one phase all the way up, and so does
// an isotherm above the critical point. So the route heats the fluid until that is
// sure. It then expands it, by its pressure, until there is room for test particles,
// which are far more precise and take it the rest of the way.
func NewFluid(h *replica.Host, setup replica.Setup, points, walkers int) (*Run, error) {
	return NewFluidBy(h, setup, 0, points, walkers)
}

// NewFluidBy is NewFluid by way of some temperature or more, for a fluid that is denser than a crystal.
func NewFluidBy(h *replica.Host, setup replica.Setup, detour float64, points, walkers int) (*Run, error) {
	m := h.Model.Traits().Substance
	// Taking the sum over particles for an integral is wrong by about 1/N².
	const roomyPacking, fewest = 0.35, 200
	var legs []*Leg
	if beta := 1 / Supercritical(m, max(1/setup.Fields.Beta, detour)); beta < 0.99*setup.Fields.Beta {
		internal := m.Traits().InternalAt(beta) - m.Traits().InternalAt(setup.Fields.Beta)
		legs = append(legs, &Leg{Kind: heating, Setup: setup, Drop: 1 - beta/setup.Fields.Beta, Internal: internal})
		setup.Fields.Beta = beta
	}
	_, repulsive := m.SecondVirial(1 / setup.Fields.Beta)
	switch packing := repulsive / 4 * float64(setup.Scatter) / setup.Start.Volume; {
	case setup.Scatter < fewest:
		legs = append(legs, &Leg{Kind: expansion, Setup: setup, Drop: 1, Alone: m.Scales().Lone})
	case packing > 1.1*roomyPacking:
		legs = append(legs, &Leg{Kind: expansion, Setup: setup, Drop: 1 - roomyPacking/packing})
		setup = setup.Resized(setup.Start.Volume * packing / roomyPacking)
		fallthrough
	default:
		legs = append(legs, &Leg{Kind: emptying, Setup: setup, Drop: 1})
	}
	r := new(Run)
	for _, leg := range legs {
		p := &Phase{Leg: leg, Walkers: walkers, Points: cmp.Or(points, firstFluidPoints), Fixed: points > 0}
		if err := p.place(h); err != nil {
			return nil, err
		}
		r.Phases = append(r.Phases, p)
	}
	return r, nil
}

// Supercritical returns the first temperature, from one on, that is surely above
// the critical point. There B₂ is −1.5 times its repulsive part for a short range
// (Vliegenthart and Lekkerkerker), and lower for a long one, so −0.75 leaves room.
func Supercritical(m domain.Substance, temperature float64) float64 {
	for range 1000 {
		if whole, repulsive := m.SecondVirial(temperature); whole >= -0.75*repulsive {
			break
		}
		temperature *= 1.05
	}
	return temperature
}

func (l *Leg) name() string {
	return [...]string{heating: "the heating", expansion: "the expansion", emptying: "the emptying", cooling: "the cooling"}[l.Kind]
}

// at is the fluid at a point. Both β and the density fall in a straight line.
func (l *Leg) at(t float64) *replica.Setup {
	setup, left := l.Setup, 1-t*l.Drop
	switch {
	case l.Kind == heating:
		setup.Fields.Beta *= left
	case l.Kind == cooling:
		setup.Fields.Beta /= left
	case l.Kind == expansion:
		setup = setup.Resized(setup.Start.Volume / left)
	case t > 0:
		// The step from n to n + 1 stands for n + ½. A whole number of particles
		// gets the same density from a slightly larger box.
		n := max(left*float64(setup.Scatter)-0.5, 0.01)
		setup.Scatter = int(math.Ceil(n))
		setup = setup.Resized(setup.Start.Volume * math.Ceil(n) / n)
	}
	return &setup
}

// seat puts a walker at a point. It takes any positions that the setup has, since
// a dense fluid that starts from a lattice may stay a crystal.
func (l *Leg) seat(h *replica.Host, w *replica.Walker, t float64) error {
	setup := l.at(t)
	if len(setup.Start.Positions) == setup.Scatter {
		setup.Scatter = 0
		domain.Measure(h.Model, &setup.Start)
	}
	return setup.Seat(h, w)
}

// sample makes one epoch, measuring what the slope needs.
func (l *Leg) sample(h *replica.Host, p *Phase) (bool, error) {
	switch l.Kind {
	case expansion:
		return p.sample(h, result.Precision{{Name: "pressure"}})
	case cooling:
		defer h.Observing(l.mapping(h.Model))()
	case emptying:
		defer h.Observing(replica.Observer{Sums: 1, Observe: func(w *replica.Walker, sums []float64) {
			sum, _ := w.TestParticles(0, l.Setup.Scatter/2)
			sums[0] += sum / float64(l.Setup.Scatter/2)
		}})()
	}
	return p.sample(h, nil)
}

// slope is d(βF/N)/dt of the part in excess of the ideal gas. The derivatives of that
// βF are U in β, N·(βP/ρ − 1) in ln ρ, and −ln⟨exp(−βΔU)⟩ in N.
func (l *Leg) slope(t float64, s replica.Sums) float64 {
	beta := l.Setup.Fields.Beta
	switch l.Kind {
	case heating:
		return -l.Drop*beta*s.Mean(replica.E)/s.Mean(replica.N) - l.Internal
	case cooling:
		return beta * s.Watched()[anharmonicSum] / s.Watched()[mappings] / s.Mean(replica.N) / ((1 - t) * (1 - t))
	case expansion:
		return (1-beta*s.Mean(replica.Pressure)/s.Mean(replica.Density))*l.Drop/(1-t*l.Drop) - beta*l.Alone
	}
	return math.Log(s.Watched()[0] / s[replica.Count])
}

// FluidQuantities lists the results for a fluid.
func FluidQuantities() []result.Quantity {
	return []result.Quantity{
		{Name: solid.FreeEnergy, Meaning: "βF/N"},
		{Name: "excess_" + solid.FreeEnergy, Meaning: "the same less that of the ideal gas, (ln N!)/N − ln V"},
		thermo.Averages(replica.NVT)[0].Quantity,
		result.Declare("pressure", units.Pressure, "−∂F/∂V of the truncated model"),
	}
}

// reportLeg gives as the free energy what this leg adds to it.
func (p *Phase) reportLeg(a *result.Assessment, e *estimate) {
	part := result.Estimate{Value: -e.spectrum[0].Value, Error: math.Hypot(e.spectrum[0].Error, e.quadrature)}
	a.Results = result.Name(FluidQuantities(), []result.Estimate{part, part, e.energy, e.pressure})
	r := p.rule()
	a.Tables = []result.Table{{Name: "points", Title: "The integrand d(βF/N)/dt, in excess of the ideal gas", Columns: []result.Column{
		{Name: "t", Values: r.t},
		result.ExactColumn("temperature", p.Points, func(i int) float64 { return 1 / p.Leg.at(r.t[i]).Fields.Beta }).Of(units.Temperature),
		result.ExactColumn("density", p.Points, func(i int) float64 {
			at := p.Leg.at(r.t[i])
			return float64(at.Scatter) / at.Start.Volume
		}).Of(units.Density),
		{Name: "weight", Values: r.weights},
		result.ExactColumn("walkers", p.Points, func(i int) float64 { return p.walkersAt(i + 1) }),
		result.NewColumn("integrand", e.slopes),
	}}, e.errorTable()}
}

// join adds up the legs, and the ideal gas.
func (r *Run) join(legs []result.Assessment) result.Assessment {
	a, complete := r.summarize(legs)
	if !complete {
		return a
	}
	if p := r.Phases[0]; p.Leg.Kind == cooling {
		a.Results = []result.Quantity{{Name: Anharmonic, Estimate: legs[0].Result(solid.FreeEnergy)}, {Name: Softening, Estimate: p.softening()}}
		return a
	}
	var excess result.Estimate
	for _, leg := range legs {
		part := leg.Result(solid.FreeEnergy)
		excess = result.Estimate{Value: excess.Value + part.Value, Error: math.Hypot(excess.Error, part.Error)}
	}
	setup, pressure := &r.Phases[0].Leg.Setup, legs[0].Result("pressure")
	lnFactorial, _ := math.Lgamma(float64(setup.Scatter + 1))
	whole := result.Estimate{Value: excess.Value + lnFactorial/float64(setup.Scatter) - math.Log(setup.Start.Volume), Error: excess.Error}
	a.Results = result.Name(FluidQuantities(), []result.Estimate{whole, excess, legs[0].Result("energy"), pressure})
	a.Tables = stack(legs, "leg")
	return a
}

// fluidForm allows for Stirling's correction to ln N!.
func fluidForm(name string, s scaling.Size) scaling.Form {
	if name != solid.FreeEnergy {
		return scaling.Usual(name, s)
	}
	return scaling.Form{Text: "a + b/N + ln N/(2N)", Power: 3, Known: func(s scaling.Size, _ *result.Findings) float64 {
		return math.Log(s.Amount) / (2 * s.Amount)
	}}
}
