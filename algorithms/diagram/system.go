package diagram

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"

	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/algorithms/freezing"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
)

// Request is what to map.
type Request struct {
	// Rows are wanted at these, in ascending order. There may be no temperatures.
	Temperatures, Pressures []float64         `store:"temperatures,pressures"`
	Crystals                []crystal.Lattice `store:"crystals"`    // in order of preference
	Particles               int               `store:"particles"`   // whose diagram it is, or 0 for the bulk
	MaxDensity              float64           `store:"max_density"` // or 0 to search until nothing more changes
	Tail                    bool              `store:"tail"`        // the model has a tail correction, or is untruncated
}

// MostParticles is the limit on those that the cutoff may need at one state.
const MostParticles = 100_000

// scales are all that the estimates know of the model.
type scales struct {
	Core    float64 `store:"core"`
	Lone    float64 `store:"lone"`
	Thermal bool    `store:"thermal"`
	Costly  bool    `store:"costly"` // its critical point and its integrations would take far longer than the rest
	Sites   int     `store:"sites"`  // of a flexible molecule, or 0
	// Internal covers the temperatures of the samples.
	Internal domain.Internal `store:"internal"`
	// Jump is the energy at a cutoff that is no part of the model which the user means.
	Jump float64 `store:"jump"`
	// Critical is a guess at that temperature, or 0 if nothing attracts. Freezing is one at the least density of a crystal.
	Critical, Freezing float64 `store:"critical,freezing"`
	// Bulks has ln b at some ln T, where b is the sum of the repulsive and the attractive parts of B₂. Cores has the share of the first.
	LnTemperatures, Bulks, Cores []float64 `store:"ln_temperatures,bulks,cores"`

	bulk, core *interp.NaturalCubic
}

func newScales(m domain.Substance, q *Request, within *Limits) scales {
	t := m.Traits()
	s := scales{Core: t.Core, Lone: m.Scales().Lone, Thermal: t.Thermal, Costly: t.Flexible()}
	if t.Flexible() {
		s.Sites = len(t.Conformations[0][0])
	}
	if q.Tail && t.Longer == nil {
		s.Jump = math.Abs(m.PairEnergy(0.4999 * t.MinWidth))
	}
	if guess, attracts := critical.FirstGuess(m); attracts {
		s.Critical = guess
	}
	s.Freezing = within.Melting[0]
	s.LnTemperatures = floats.Span(make([]float64, 80), math.Log(within.Coldest/4), math.Log(max(within.Hottest, s.Critical)*4))
	for _, y := range s.LnTemperatures {
		whole, repulsive := m.SecondVirial(math.Exp(y))
		bulk := min(repulsive+math.Abs(repulsive-whole), 1e200)
		s.Bulks, s.Cores = append(s.Bulks, math.Log(bulk)), append(s.Cores, repulsive/bulk)
	}
	return s
}

// crowding is ρb, which tells how far a gas is from ideal. The share is B₂/b.
func (s *scales) crowding(at state) (crowding, share float64) {
	if s.bulk == nil {
		s.bulk, s.core = new(interp.NaturalCubic), new(interp.NaturalCubic)
		_, _ = s.bulk.Fit(s.LnTemperatures, s.Bulks), s.core.Fit(s.LnTemperatures, s.Cores) // which fail only if singular
	}
	return math.Exp(at.X + s.bulk.Predict(at.Y)), 2*s.core.Predict(at.Y) - 1
}

// Limits are those of the search. They grow as it goes.
type Limits struct {
	Coldest, Hottest float64 `store:"coldest,hottest"`
	Ceiling          float64 `store:"ceiling"` // a density
	// Melting has guesses at the least density of a crystal, at the first coldest and hottest.
	Melting [2]float64 `store:"melting"`
}

// FirstLimits are those that the temperatures or the pressures seem to need.
func (q *Request) FirstLimits(m domain.Substance) (l Limits) {
	if len(q.Temperatures) > 0 {
		l.Coldest, l.Hottest = q.Temperatures[0], slices.Max(q.Temperatures)
	} else {
		l.Coldest, l.Hottest = 0.85*q.transition(m, q.Pressures[0]), 1.1*q.transition(m, slices.Max(q.Pressures))
	}
	// The rows near the critical point need the liquid from further down.
	if guess, attracts := critical.FirstGuess(m); attracts && l.Coldest < 1.15*guess && l.Hottest > 0.8*guess {
		l.Coldest, l.Hottest = min(l.Coldest, 0.7*guess), max(l.Hottest, guess)
	}
	for k, t := range []float64{l.Coldest, l.Hottest} {
		l.Melting[k], _ = freezing.Guess(m, crystal.FCC, t, false)
	}
	l.Ceiling = cmp.Or(q.MaxDensity, 1.1*max(l.Melting[0], l.Melting[1]))
	if len(q.Crystals) == 0 && q.MaxDensity == 0 { // where the liquid would freeze
		l.Ceiling = 0.9 * l.Melting[0]
	}
	densest := densest(m.Traits().Core)
	if l.Ceiling > densest || m.Traits().Stepwise && q.MaxDensity == 0 && len(q.Crystals) > 0 { // steps in the energy give no warning
		l.Ceiling = densest
	}
	return l
}

// transition is a guess at the temperature at which the substance melts or, with no crystals, boils.
func (q *Request) transition(m domain.Substance, pressure float64) float64 {
	g := freezing.Guesses{Names: [2]string{liquid, string(crystal.FCC)}, ByTemperature: true, Fields: domain.Fields{Pressure: pressure}}
	if len(q.Crystals) == 0 {
		g.Names = [2]string{vapor, liquid}
	}
	g.Fill(m)
	if guess, attracts := critical.FirstGuess(m); attracts && m.Traits().Core > 0 { // cell theory sees no triple point past a hard core
		return max(1/g.Fields.Beta, guess/2)
	}
	return 1 / g.Fields.Beta
}

// closePacked is the density at which the cores of fcc touch, which is +Inf if there are none.
func closePacked(core float64) float64 { return math.Sqrt2 / (core * core * core) }

// densest is as near to that as the search goes.
func densest(core float64) float64 { return 0.96 * closePacked(core) }

// Needed is the number of particles that fill the least box of a model at the ceiling.
func (l *Limits) Needed(m domain.Substance) float64 {
	return l.Ceiling * math.Pow(m.Traits().MinWidth, 3)
}

// temperatures spans the range in equal steps of ln T that are no longer than one.
func (l *Limits) temperatures(step float64) []float64 {
	steps := max(math.Ceil(math.Log(l.Hottest/l.Coldest)/step), 1)
	list := floats.LogSpan(make([]float64, int(steps)+1), l.Coldest, l.Hottest)
	list[0], list[len(list)-1] = l.Coldest, l.Hottest
	return list
}
