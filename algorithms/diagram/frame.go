package diagram

import (
	"math"

	"github.com/binodal/binodal/algorithms/internal/kriging"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/root"
)

// A frame has the coordinates in which the free energy of a phase is smooth, and the forms that it may take.
type frame struct {
	*phase
	scales    *scales
	reference float64         // 1/N of the system that is asked for
	phonons   result.Estimate // see [solid.PhononTerm]
	// The trend is about the middle of the nodes, and as large as their slopes.
	middle state // whose X is stretched
	height float64
}

func newFrame(p *phase, s *scales, particles int) frame {
	f := frame{phase: p, scales: s, height: 1}
	if particles > 0 {
		f.reference = 1 / float64(particles)
	}
	held := 0.0
	for _, n := range p.Nodes {
		if n.held() {
			held++
			f.middle = state{f.middle.X + (f.stretched(n.At.X)-f.middle.X)/held, f.middle.Y + (n.At.Y-f.middle.Y)/held}
			f.height = max(f.height, math.Abs(n.Slopes[0]), math.Abs(n.Slopes[1]))
			f.phonons = solid.PhononTerm(p.Lattice, n.Box)
		}
	}
	return f
}

// inverse is 1/N less that of the system that is asked for. No particles stand for that system.
func (f *frame) inverse(particles int) float64 {
	if particles == 0 {
		return 0
	}
	return 1/float64(particles) - f.reference
}

// stretched is ln ρ, drawn out where cores close up and, for the fluid, drawn in toward the ideal gas.
func (f *frame) stretched(x float64) float64 {
	density := math.Exp(x)
	if f.fluid() {
		x = math.Log(density + f.scales.Freezing/2)
	}
	return x - math.Log1p(-min(density/f.Packed, 0.999))/2
}

// A place is a state in units of the usual spacing of nodes.
type place [2]float64

const densityStep, temperatureStep = 0.15, 0.28

func (p place) distance(to place) float64 {
	return math.Sqrt((p[0]-to[0])*(p[0]-to[0]) + (p[1]-to[1])*(p[1]-to[1]))
}

func (f *frame) place(at state) place {
	x := f.stretched(at.X)
	if f.fluid() {
		crowding, _ := f.scales.crowding(at)
		x += crowding / (1 + crowding) / 2
	}
	if !f.scales.Thermal {
		at.Y = 0
	}
	return place{x / densityStep, at.Y / temperatureStep}
}

// fromIdeal is the distance from the ideal gas, which is +Inf for a crystal.
func (f *frame) fromIdeal(at state) float64 {
	if !f.fluid() {
		return math.Inf(1)
	}
	return f.place(at).distance(f.place(state{math.Inf(-1), at.Y}))
}

// moved is the state that lies some steps denser at the same temperature, or else is as thin or dense as can be.
func (f *frame) moved(at state, steps float64) state {
	goal := f.place(at)[0] + steps
	at.X = root.Rising(min(at.X, math.Log(f.scales.Freezing))-30, min(at.X+10, math.Log(f.Packed)), func(x float64) float64 { return f.place(state{x, at.Y})[0] - goal })
	return at
}

// families returns what is expected of each process before there are data, in the order of [frame.terms].
func (f *frame) families(which int) []kriging.Family {
	size := [...]float64{freeEnergy: 0.3, remainder: 1e-3, sizeTerm: 0.2}[which]

	list := []kriging.Family{kriging.Scales(size, 5), kriging.Scales(size/3, 3), kriging.Scales(size, 5)}
	if f.fluid() {
		list = append(list, kriging.Scales(size, 3))
	}
	if which == freeEnergy {
		list = append(list, kriging.Family{Variances: []float64{1}, Fixed: true})
	}
	return list
}

// terms returns the weight of each process at a state, with its coordinates there, and the terms of the trend.
func (f *frame) terms(which int, at state, particles int) (probes []kriging.Probe, trend []float64) {
	if !f.scales.Thermal {
		at.Y = f.middle.Y
	}
	x, y := f.stretched(at.X)-f.middle.X, at.Y-f.middle.Y
	beta, dense := math.Exp(-y), 1.0
	if density := at.density(); f.fluid() {
		dense = density / (density + f.scales.Freezing/2)
	}
	probes, trend = make([]kriging.Probe, 0, 5), make([]float64, 0, 20)
	add := func(weight, x, y float64) {
		probes = append(probes, kriging.Probe{At: [2]float64{x, y}, Value: weight})
	}
	add(dense, x/0.8, y/2.4)      // an entropy
	add(dense, x/0.8, y/0.8)      // whatever changes faster with the temperature
	add(dense*beta, x/0.8, y/6.4) // an energy
	powers := func(term float64, count int) {
		for k := range count {
			trend, term = append(trend, term), term*3*x/float64(k+1)
		}
	}
	scale := [...]float64{freeEnergy: 1, remainder: 0.01, sizeTerm: 1}[which]
	if which == freeEnergy {
		powers(10*dense, 4)
		powers(3*f.height*dense*beta, 8)
	} else {
		powers(10*scale*dense, 2)
		powers(scale*dense*beta, 2)
	}
	powers(2*scale*dense*y, 2)
	if f.fluid() { // a cold gas, whose scale of density is 1/b
		crowding, share := f.scales.crowding(at)
		thin := crowding / (1 + crowding) * (1 - dense) * (1 - dense)
		add(thin, math.Log1p(crowding)/1.6, y/0.8)
		trend = append(trend, scale*thin*share)
	}
	switch inverse := f.inverse(particles); {
	case which != freeEnergy:
	case f.fluid(): // a dense fluid feels its periodic images
		add(solid.Images(inverse*(inverse+2*f.reference))*(1.5*dense)*(1.5*dense), x/0.8, y/2.4)
	default:
		add(f.phonons.Error*inverse, x/2.4, y/4.8)
	}
	return probes, trend
}

// reading is that of a gauge.
func (f *frame) reading(which int, at state, g gauge, particles int) kriging.Reading {
	return g.Read([2]float64{at.X, at.Y}, func(p [2]float64) (r kriging.Reading) {
		r.Probes, r.Trend = f.terms(which, state{p[0], p[1]}, particles)
		return r
	})
}
