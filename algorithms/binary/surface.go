package binary

import (
	"math"

	"github.com/binodal/binodal/algorithms/internal/kriging"
	"github.com/binodal/binodal/algorithms/internal/solid"
)

// A surface has two functions of the state of one phase, by all of its nodes.
type surface struct {
	*Run
	phase  phase
	held   []*node
	fits   [fits]*kriging.Fit // which are nil without nodes
	middle float64            // in ln of the field
	tested map[int]*node      // by the numbers of the data that rest on test particles
}

// The fits of a surface.
const (
	gibbsEnergy = iota // βG/N, less that of ideal mixing
	density            // its ln
	fits
)

// A gauge takes a linear measurement of a fit: it has the weights of its value, and of its slopes in the two parts of a [state].
type gauge = kriging.Gauge

func value() gauge { return gauge{1, 0, 0} }

// potential is the gauge of ln z of a species, less ln of its mole fraction.
func potential(species int, x float64) gauge { return gauge{1, float64(1-species) - x, 0} }

// volume is that of a particle in a warm liquid.
func (r *Run) volume(x float64) float64 { return x*r.Volumes[0] + (1-x)*r.Volumes[1] }

// share lies between the mole fraction and the volume fraction, and is smoother than either where the sizes differ.
func (r *Run) share(x float64) float64 {
	first := x * math.Sqrt(r.Volumes[0])
	return first / (first + (1-x)*math.Sqrt(r.Volumes[1]))
}

// fractionAt is the inverse of that.
func (r *Run) fractionAt(share float64) float64 {
	return logistic(logit(share) - math.Log(r.Volumes[0]/r.Volumes[1])/2)
}

// load is about what the pressure adds to βG/N of a liquid, and what the interactions add to that of a vapor. The latter goes by corresponding states.
func (s *surface) load(at state) float64 {
	f := s.fields(at.Y)
	if s.phase == liquid {
		return f.Beta * f.Pressure * s.volume(at.X)
	}
	root := 0.0
	for i, x := range []float64{at.X, 1 - at.X} {
		cold := f.Beta * s.Criticals[i]
		root += x * math.Sqrt(s.Volumes[i]*(1.3+3.8*cold*cold))
	}
	return f.Beta * f.Pressure * root * root
}

const shareStep = 0.25

// distance is that between two states, in units of the usual spacing of nodes. All thin vapors are near each other.
func (s *surface) distance(a, b state) float64 {
	x, first, second := (s.share(a.X)-s.share(b.X))/shareStep, s.load(a), s.load(b)
	var y float64
	if s.isobaric() {
		y = (a.Y - b.Y) / 0.08
	}
	if s.phase == vapor {
		return math.Hypot((first-second)/0.15, math.Hypot(x, y)*min((first+second)/0.2, 1))
	}
	return math.Hypot(math.Hypot(x, y), math.Log((0.05+first)/(0.05+second))/0.35)
}

// ideal is the part of both fits that is known: ln ρ of an ideal gas, or of liquids whose volumes add.
func (s *surface) ideal(at state, g gauge) float64 {
	if s.phase == liquid {
		return -g[0]*math.Log(s.volume(at.X)) - g[1]*(s.Volumes[0]-s.Volumes[1])/s.volume(at.X)
	}
	f := s.fields(at.Y)
	return g[0]*math.Log(f.Beta*f.Pressure) + g[2]*math.Copysign(1, s.condensing())
}

// families returns what is expected of each process before there are data, in the order of [surface.terms].
func (s *surface) families(fit int) []kriging.Family {
	if s.phase == vapor {
		return []kriging.Family{kriging.Scales(0.5, 4)}
	}
	return []kriging.Family{kriging.Scales(0.3, 4), kriging.Scales([fits]float64{0.3, 0.1}[fit], 5), {Variances: []float64{1}, Fixed: true}}
}

// terms returns the weight of each process at a state, with its coordinates there, and the terms of the trend.
func (s *surface) terms(fit int, at state, particles int) (r kriging.Reading) {
	x, y, load := s.share(at.X), 0.0, s.load(at)
	across := load
	if s.isobaric() {
		y = at.Y - s.middle
		across = y / 0.6
	}
	r.Probes, r.Trend = append(make([]kriging.Probe, 0, 3), kriging.Probe{At: [2]float64{x / 0.8, across}, Value: load}), make([]float64, 0, 16)
	// The pure liquids may differ by far more than their mixtures depart from a straight line, and those are mostly near a parabola.
	powers := func(term float64, count int) {
		for _, size := range []float64{1, 1, 0.15, 0.02}[:count] {
			r.Trend, term = append(r.Trend, size*term), term*(2*x-1)
		}
	}
	powers(4*load, 3)
	powers(2*load*load, 2)
	powers(3*load*y, 2)
	if s.phase == vapor {
		return r
	}
	scale, images := [fits]float64{gibbsEnergy: 10, density: 0.5}[fit], 0.0
	powers(scale, 4)
	powers(3*scale*math.Expm1(-y), 3)
	powers(scale*(math.Expm1(-y)+y), 2)
	if particles > 0 { // a dense fluid feels its periodic images
		images = scale / 10 * solid.Images(1/float64(particles*particles))
	}
	place := [2]float64{x / 0.8, y / 0.6}
	r.Probes = append(r.Probes, kriging.Probe{At: place, Value: 1}, kriging.Probe{At: place, Value: images})
	return r
}

// reading is that of a gauge, in a system of so many particles or, for 0, in the bulk.
func (s *surface) reading(fit int, at state, g gauge, particles int) kriging.Reading {
	return g.Read([2]float64{at.X, at.Y}, func(p [2]float64) kriging.Reading { return s.terms(fit, state{p[0], p[1]}, particles) })
}

// at is the best estimate of a reading.
func (s *surface) at(fit int, at state, g gauge) float64 {
	if s.fits[fit] == nil {
		return s.ideal(at, g)
	}
	return s.ideal(at, g) + s.fits[fit].Mean(s.reading(fit, at, g, 0))
}

// data are those of a measurement for one fit, had it been made at some state with so many particles.
func (s *surface) data(fit int, m *measurement, at state, particles int) (list []kriging.Datum) {
	for _, d := range m.data[fit] {
		list = append(list, kriging.Datum{Reading: s.reading(fit, at, d.gauge, particles), Value: d.value - s.ideal(at, d.gauge), Variance: d.variance, Rough: true})
	}
	return list
}

// fit returns the surface of a phase, and takes some steps toward better priors on the way.
func (r *Run) fit(p phase, steps int) *surface {
	s := &surface{Run: r, phase: p, tested: map[int]*node{}}
	for _, n := range r.Nodes {
		if n.Phase == p && n.held() {
			s.held = append(s.held, n)
			s.middle += (n.At.Y - s.middle) / float64(len(s.held))
		}
	}
	for fit := 0; fit < fits && len(s.held) > 0; fit++ {
		var data []kriging.Datum
		for _, n := range s.held {
			m := r.measure(n)
			for i, d := range m.data[fit] {
				if d.tested {
					s.tested[len(data)+i] = n
				}
			}
			data = append(data, s.data(fit, m, m.at, n.Particles)...)
		}
		s.fits[fit] = r.Priors[p][fit].Fit(s.families(fit), data, steps)
	}
	return s
}

// learn lets the priors of a phase hear of its new samples.
func (r *Run) learn(p phase) { r.fit(p, 4) }

// nearest returns the node that is held nearest to a state, if there is any, and its distance.
func (s *surface) nearest(at state) (found *node, least float64) {
	least = math.Inf(1)
	for _, n := range s.held {
		if d := s.distance(s.measure(n).at, at); d < least {
			found, least = n, d
		}
	}
	return found, least
}

// barrier returns a node that was lost near a state, and speaks against the phase there. One that became
// the other phase says nothing of states that lie further from that.
func (s *surface) barrier(at state, within float64) *node {
	for _, n := range s.Nodes {
		safer := float64(2*s.phase-1) * (at.Y - n.At.Y) / s.condensing()
		if n.Phase == s.phase && n.Lost != "" && s.distance(n.At, at) < within && (n.Lost != flipped || safer < 0.1) {
			return n
		}
	}
	return nil
}

// supports reports whether a result may rest on a state.
func (s *surface) supports(at state) bool {
	const furthest = 0.75
	_, distance := s.nearest(at)
	return distance < furthest && s.barrier(at, distance) == nil
}

// vacancy is the distance to the nearest state that has been tried, or 0 if none is worth trying.
func (s *surface) vacancy(at state) float64 {
	_, least := s.nearest(at)
	for _, n := range s.held {
		least = min(least, s.distance(n.At, at))
	}
	if s.barrier(at, 0.3) != nil {
		return 0
	}
	return least
}
