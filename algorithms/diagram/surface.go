package diagram

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/kriging"
)

// A surface is βF/N of one phase as a function of the state, by all of its samples.
//
// Each sample is first corrected to the system that is asked for, by two smooth functions that are fitted to the nodes. One is
// the remainder of an untruncated potential. The other is the known part of the term in 1/N: ½·ln S(0) of a fluid, and
// [solid.PhononTerm] of a crystal. What is not known of that term is a process of its own in the main fit, which anchors of
// several sizes narrow down.
type surface struct {
	frame
	fits [3]*kriging.Fit // of which any may be nil
	// The nodes that held and those that did not, by their places. The free energy is known at the first if they are tied.
	held, failed []landmark
	// first has, for each anchor that held, its number among the data.
	first   map[*anchor]int
	tested  map[*node]int // the same for the nodes whose test particles are sound
	checked []check
}

// The fits of a surface.
const (
	freeEnergy = iota
	remainder
	sizeTerm
)

type landmark struct {
	*node
	place place
	tied  bool
}

// A gauge takes a linear measurement of a surface: it has the weights of its value, and of its slopes in ln ρ and ln T.
type gauge = kriging.Gauge

func value() gauge { return gauge{1, 0, 0} }

func slope(axis int) (g gauge) {
	g[1+axis] = 1
	return g
}

// mostCompressible is the greatest S(0) at which a few hundred particles stand for the bulk.
const mostCompressible = 6

// surface returns that of a phase.
func (r *Run) surface(p *phase) *surface {
	if p.surface == nil {
		p.surface = r.fit(p, 0)
	}
	return p.surface
}

// learn lets the priors of a phase hear of its new samples.
func (r *Run) learn(p *phase) {
	const steps = 3
	if p.Changed {
		r.fit(p, steps)
		p.surface, p.Changed = nil, false
	}
}

// fit takes some steps toward better priors on the way.
func (r *Run) fit(p *phase, steps int) *surface {
	s := &surface{frame: newFrame(p, &r.Scales, r.Particles), first: map[*anchor]int{}, tested: map[*node]int{}}
	for _, n := range p.Nodes {
		if mark := (landmark{node: n, place: s.place(n.At)}); n.held() {
			s.held = append(s.held, mark)
		} else if n.Lost != "" {
			s.failed = append(s.failed, mark)
		}
	}
	if len(s.held) == 0 {
		return s
	}
	fit := func(which int, data []kriging.Datum, steps int) {
		if len(data) > 0 {
			s.fits[which] = p.Priors[which].Fit(s.families(which), data, steps)
		}
	}
	fit(remainder, s.remainders(), steps)
	if p.fluid() { // whose term in 1/N comes from the surface itself
		fit(freeEnergy, s.data(), 0)
	}
	fit(sizeTerm, s.sizeTerms(), steps)
	fit(freeEnergy, s.data(), steps)
	s.tie()
	return s
}

// tie marks the nodes that a chain of neighbors joins to an anchor, to test particles, or to the ideal gas.
func (s *surface) tie() {
	const link = 1.5
	var reached []place
	for _, a := range s.Anchors {
		if a.held() {
			reached = append(reached, s.place(a.At))
		}
	}
	for more := true; more; {
		more = false
		for i, n := range s.held {
			if !n.tied && (s.fromIdeal(n.At) < link || n.Insertions.sound() || slices.ContainsFunc(reached, func(p place) bool { return p.distance(n.place) < link })) {
				s.held[i].tied, reached, more = true, append(reached, n.place), true
			}
		}
	}
}

func (s *surface) remainders() (data []kriging.Datum) {
	for _, n := range s.held {
		if len(n.Remainders) > 1 {
			d := kriging.Datum{Reading: s.reading(remainder, n.At, value(), 0), Rough: true}
			d.Value, d.Variance = n.remainder()
			data = append(data, d)
		}
	}
	return data
}

func (s *surface) sizeTerms() (data []kriging.Datum) {
	for _, n := range s.held {
		d := kriging.Datum{Reading: s.reading(sizeTerm, n.At, value(), 0), Value: 1.5 * math.Log(n.Spread), Variance: 0.05 * 0.05, Rough: true}
		if s.fluid() {
			d.Value = -math.Log(max(s.stiffness(n.At), 1.0/mostCompressible)) / 2
		}
		if n.Spread > 0 || s.fluid() {
			data = append(data, d)
		}
	}
	return data
}

// correction is what a reading from so many particles lacks.
func (s *surface) correction(at state, g gauge, particles int) (sum float64) {
	if fit := s.fits[remainder]; fit != nil {
		sum = fit.Mean(s.reading(remainder, at, g, 0))
	}
	if fit := s.fits[sizeTerm]; fit != nil {
		sum -= s.inverse(particles) * fit.Mean(s.reading(sizeTerm, at, g, 0))
	}
	return sum
}

// data are the slopes at the nodes and the values by any test particles and at the anchors.
func (s *surface) data() (data []kriging.Datum) {
	for _, n := range s.held {
		for axis, d := range n.noise(n.Sweeps) {
			d.Reading = s.reading(freeEnergy, n.At, slope(axis), n.Particles)
			d.Value = n.Slopes[axis] + s.correction(n.At, slope(axis), n.Particles) - s.ideal(n.At, slope(axis))
			data = append(data, d)
		}
		if n.Insertions.sound() {
			s.tested[n.node], data = len(data), append(data, s.inserted(n.node, 1))
		}
	}
	for _, a := range s.Anchors {
		if a.held() {
			s.first[a] = len(data)
			d := kriging.Datum{Reading: s.reading(freeEnergy, a.At, value(), a.Particles), Variance: a.Free.Error * a.Free.Error}
			if a.cooled() {
				d = s.cooled(a, d.Variance)
			}
			d.Value = s.corrected(a) - s.ideal(a.At, value())
			data = append(data, d)
		}
	}
	return append(data, s.secondVirials()...)
}

// secondVirials stand in for the vapor until a thin fluid has been sampled. Without them it would be extrapolated from the liquid.
func (s *surface) secondVirials() (data []kriging.Datum) {
	const crowding, doubt = 0.02, 0.15 // ρb, and the error of B₂ as a share of b
	thin := func(n landmark) bool { return n.At.density() < s.scales.Freezing/4 }
	if !s.fluid() || s.scales.Critical == 0 || slices.ContainsFunc(s.held, thin) {
		return nil
	}
	for k, y := range s.scales.LnTemperatures {
		if k%3 == 0 && slices.ContainsFunc(s.held, func(n landmark) bool { return math.Abs(n.At.Y-y) < temperatureStep }) {
			at := state{math.Log(crowding) - s.scales.Bulks[k], y}
			data = append(data, kriging.Datum{Reading: s.reading(freeEnergy, at, slope(0), 0), Value: crowding * (2*s.scales.Cores[k] - 1), Variance: doubt * crowding * doubt * crowding, Rough: true})
		}
	}
	return data
}

// cooled is the datum of such an anchor, but for its value. Only what is not harmonic leaves its term in 1/N in doubt.
func (s *surface) cooled(a *anchor, variance float64) kriging.Datum {
	d := kriging.Datum{Reading: s.reading(freeEnergy, a.At, value(), a.Particles), Variance: variance}
	d.Probes[len(d.Probes)-1].Value = (0.1 + 0.6*math.Abs(a.Softening)) / float64(a.Particles)
	return d
}

// corrected is βF/N by an anchor.
func (s *surface) corrected(a *anchor) float64 {
	free, n := a.Free.Value+s.correction(a.At, value(), a.Particles), float64(a.Particles)
	if a.cooled() { // whose harmonic part has no terms in N
		return a.Free.Value + s.correction(a.At, value(), 0) - 1.5*a.Softening/n
	}
	if s.fluid() {
		return free + a.At.X - 1 + s.scales.Internal.At(1/a.At.temperature())
	}
	return free + math.Log(n)/(2*n) - s.inverse(a.Particles)*s.phonons.Value
}

// ideal is the part that is not fitted: that of a lone particle and, of a fluid, the ideal gas.
func (s *surface) ideal(at state, g gauge) float64 {
	sum := (g[0] - g[2]) * s.scales.Lone / at.temperature()
	if s.fluid() {
		beta := 1 / at.temperature()
		sum += g[0]*(at.X-1+s.scales.Internal.At(beta)) + g[1] + g[2]*s.scales.Internal.Slope(beta)
	}
	return sum
}

// at is the best estimate of a reading.
func (s *surface) at(at state, g gauge) float64 {
	if s.fits[freeEnergy] == nil {
		return s.ideal(at, g)
	}
	return s.ideal(at, g) + s.fits[freeEnergy].Mean(s.reading(freeEnergy, at, g, 0))
}

// curvature is the derivative of a reading in ln ρ.
func (s *surface) curvature(at state, g gauge) float64 {
	const step = 2e-3
	return (s.at(state{at.X + step, at.Y}, g) - s.at(state{at.X - step, at.Y}, g)) / (2 * step)
}

// stiffness is ∂βP/∂ρ = 1/S(0).
func (s *surface) stiffness(at state) float64 { return s.at(at, slope(0)) + s.curvature(at, slope(0)) }

// nearest returns the landmark that is nearest to a place, if there is any, and its distance.
func nearest(marks []landmark, to place) (mark *landmark, distance float64) {
	distance = math.Inf(1)
	for i := range marks {
		if d := marks[i].place.distance(to); d < distance {
			mark, distance = &marks[i], d
		}
	}
	return mark, distance
}

// support is the distance to the nearest state at which the free energy is known, or +Inf if one where it is not
// is nearer. For the fluid that may be the ideal gas.
func (s *surface) support(at state) float64 {
	here := s.place(at)
	mark, distance := nearest(s.held, here)
	if mark != nil && !mark.tied {
		distance = math.Inf(1)
	}
	distance = min(distance, s.fromIdeal(at))
	if _, lost := nearest(s.failed, here); lost < distance {
		return math.Inf(1)
	}
	return distance
}

// vacancy is the distance to the nearest state that has been tried, or is about to be.
func (s *surface) vacancy(at state) float64 {
	here, distance := s.place(at), s.fromIdeal(at)
	for _, marks := range [][]landmark{s.held, s.failed} {
		_, d := nearest(marks, here)
		distance = min(distance, d)
	}
	for _, n := range slices.Backward(s.Nodes) {
		if n.pending() {
			distance = min(distance, s.place(n.At).distance(here))
		}
	}
	return distance
}
