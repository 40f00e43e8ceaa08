package diagram

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/result"
)

// A dense phase of a toy has a fixed energy, entropy and volume for each particle.
type dense struct{ energy, entropy, volume float64 }

// A toy is a substance whose diagram is known, which answers for the pieces in place of
// their methods. Its vapor is ideal, and a crystal that it lacks never holds.
type toy struct {
	liquid   dense
	crystals map[string]dense
	critical float64 // temperature, or 0
	drift    float64 // that a line gathers, relative to its pressure, for each unit of T
	lostAt   float64 // the temperature below which the lines of the fluid get no points
	tail     float64 // the cutoff of a tail correction, whose artifacts the toy is taken to have, or 0
}

// simple is much like Lennard-Jones, with its triple point near a temperature.
func simple(triple float64) toy {
	const entropy = -1.9
	return toy{liquid: dense{-5.5, entropy, 1.2}, critical: 1.3, crystals: map[string]dense{"fcc": {-6.7, entropy - 1.2/triple, 1.05}}}
}

// state returns the Gibbs energy, the density and the energy of a phase.
func (y *toy) state(phase string, t, pressure float64) (gibbs, density, energy float64) {
	gas := t * math.Log(pressure/t)
	d, solid := y.crystals[phase]
	if !solid {
		d = y.liquid
	}
	gibbs = d.energy - t*d.entropy + pressure*d.volume
	if phase == vapor || phase == fluid && gas < gibbs && y.critical > 0 && t > y.critical {
		return gas, pressure / t, 0
	}
	return gibbs, 1 / d.volume, d.energy
}

// pressure is that of coexistence. Two dense phases may meet under tension.
func (y *toy) pressure(p phasePair, t float64) float64 {
	gap := func(p phasePair, pressure float64) float64 {
		a, _, _ := y.state(p[0], t, pressure)
		b, _, _ := y.state(p[1], t, pressure)
		return a - b
	}
	if lowest := roots(-60, -1, func(ln float64) float64 { return gap(p, math.Exp(ln)) }); len(lowest) > 0 && (p[0] == vapor || p[0] == fluid && t > y.critical) {
		return math.Exp(lowest[0])
	}
	if p[0] == fluid {
		p[0] = liquid
	}
	return gap(p, 0) / (gap(p, 0) - gap(p, 1))
}

func (y *toy) point(p phasePair, t float64) point {
	at := point{Temperature: t}
	at.Values[0].Value = y.pressure(p, t)
	for side, phase := range p {
		if phase == fluid && t <= y.critical {
			phase = liquid
		}
		_, at.Values[1+side].Value, at.Values[3+side].Value = y.state(phase, t, at.Values[0].Value)
	}
	for k := range at.Values {
		at.Values[k].Error = 1e-3 * math.Abs(at.Values[k].Value)
	}
	at.Values[0].Error = at.shift(1e-3)
	return at
}

func (y *toy) answer(r *Run, p *piece) {
	t, report := p.From.Temperature, &p.Report
	report.Ended = true
	for _, phase := range p.Phases {
		if _, holds := y.crystals[phase]; r.rank(phase) >= 0 && !holds {
			report.Spent, report.Warnings = true, []string{"it melted"}
			return
		}
	}
	switch p.Role {
	case summit:
		report.Spent = y.critical == 0
		if !report.Spent {
			report.Results = result.Name([]result.Quantity{{Name: "temperature"}, {Name: "density"}, {Name: "pressure"}},
				[]result.Estimate{{Value: y.critical, Error: 1e-3}, {Value: 0.3, Error: 1e-3}, {Value: y.pressure(boiling(), y.critical), Error: 1e-3}})
		}
	case screen:
		gibbs, _, _ := y.state(p.Phases[0], t, p.From.pressure().Value)
		report.Results = []result.Quantity{{Name: freeEnergy, Estimate: result.Estimate{Value: gibbs / t, Error: 5e-4}}}
	case line:
		report.Points = nil
		for _, at := range p.Temperatures {
			found := y.point(p.Phases, at)
			found.Values[0].Value *= 1 + y.drift*(at-t)
			if p.Phases[0] == fluid && at < y.lostAt {
				report.Spent, report.Warnings = true, []string{"the fluid froze"}
				continue
			}
			report.Points = append(report.Points, found).sorted()
		}
	default:
		report.Points = curve{y.point(p.Phases, t)}
		report.Points[0].Rough = r.solid(p.Phases)
	}
}

// chart plans and answers until nothing is left to do, from T = 0.5 to 2.
func (y *toy) chart(t *testing.T) (*Run, result.Assessment) {
	t.Helper()
	temperatures := floats.Span(make([]float64, 16), 0.5, 2)
	for i, t := range temperatures {
		temperatures[i] = math.Round(10*t) / 10
	}
	m := drive.Pairs(pair.LennardJones(1, 1), 3)
	if y.tail > 0 {
		m = pair.New(pair.LennardJones(1, 1), y.tail, pair.Tail, 0)
	}
	r := &Run{System: NewSystem(m, y.tail > 0, temperatures, []crystal.Lattice{crystal.FCC, crystal.HCP, crystal.BCC}, 500)}
	if y.critical == 0 {
		r.Guess = 0
	}
	for range 1000 {
		r.plan(m)
		i := slices.IndexFunc(r.Pieces, (*piece).busy)
		if i < 0 {
			a := r.Assess(result.Precision{{Name: "pressure", Value: 1}})
			r.Illustrate(&a.Findings)
			return r, a
		}
		y.answer(r, r.Pieces[i])
	}
	t.Fatal("the plan has no end")
	return nil, result.Assessment{}
}
