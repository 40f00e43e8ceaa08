package binary

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/root"
	"github.com/binodal/binodal/mpi"
	"github.com/binodal/binodal/replica"
)

// A margules is a liquid with βG/N = A·x(1 − x) in excess, and no volume, under an ideal gas.
type margules struct {
	a         float64
	pressures [2]float64 // of the pure liquids at T = 1
}

const latent = 6 // in kT, at T = 1

// partial is the pressure of one species over a liquid.
func (m margules) partial(species int, x, temperature float64) float64 {
	own := [2]float64{x, 1 - x}[species]
	return own * m.pressures[species] * math.Exp(m.a*(1-own)*(1-own)+latent*(1-1/temperature))
}

func (m margules) bubble(x, temperature float64) float64 {
	return m.partial(0, x, temperature) + m.partial(1, x, temperature)
}

// run has nodes at some liquids and their vapors, whose data have some noise.
func (m margules) run(q Request, random *rand.Rand, liquids ...float64) *Run {
	const noise = 0.004
	q.Species = []string{"A", "B"}
	r := &Run{Request: q, Volumes: [2]float64{1.4, 1.4}, Criticals: [2]float64{1.5, 1.5}, Whole: true}
	add := func(p phase, at state, readings [3]float64, lnDensity float64) {
		n := &node{aim: aim{Phase: p, At: at}, Particles: 4000, Opening: 1, Sound: true, measured: &measurement{at: at}}
		n.Sampler.Producing, n.Sampler.Series.Blocks = true, make([][]sampler.Record, block.Least)
		for k, exact := range readings {
			d := datum{value: exact + noise*random.NormFloat64(), variance: noise * noise, tested: k == 0}
			d.gauge[k] = 1
			n.measured.data[gibbsEnergy] = append(n.measured.data[gibbsEnergy], d)
		}
		n.measured.data[density], r.Nodes = []datum{{gauge: value(), value: lnDensity, variance: 1e-8}}, append(r.Nodes, n)
	}
	for _, x := range liquids {
		t, pressure := q.Temperature, q.Pressure
		y, slopes := math.Log(m.bubble(x, t)), [phases]float64{1, 0}
		if pressure == 0 {
			pressure = math.Exp(y)
		} else {
			t = root.Rising(0.5, 2, func(t float64) float64 { return m.bubble(x, t) - pressure })
			y, slopes = math.Log(t), [phases]float64{-1, latent/t - 1}
		}
		ratio := math.Log(m.pressures[0] / m.pressures[1])
		g := math.Log(m.pressures[1]/t) + x*ratio + m.a*x*(1-x) + latent*(1-1/t)
		add(liquid, state{x, y}, [3]float64{g, ratio + m.a*(1-2*x), slopes[liquid]}, -math.Log(1.4))
		add(vapor, state{m.partial(0, x, t) / pressure, y}, [3]float64{math.Log(pressure / t), 0, slopes[vapor]}, math.Log(pressure/t))
	}
	r.learn(liquid)
	r.learn(vapor)
	return r
}

func everywhere() []float64 { return floats.Span(make([]float64, 6), 0, 1) }

func TestAnAzeotropeHasTrueErrors(t *testing.T) {
	const draws = 24
	m, random := margules{1.2, [2]float64{0.003, 0.002}}, rand.New(rand.NewPCG(1, 2))
	x := (1 + math.Log(1.5)/m.a) / 2
	var misses []float64
	for range draws {
		a := m.run(Request{Temperature: 1, Fractions: []float64{0.3}}, random, everywhere()...).Assess(nil)
		row := a.Table("vapor_liquid").Row(0)
		for e, want := range map[result.Estimate]float64{
			a.Result("azeotrope_mole_fraction_a"): x, a.Result("azeotrope_pressure"): m.bubble(x, 1), a.Result("henry_constant_b"): 0.002 * math.Exp(m.a),
			row("pressure"): m.bubble(0.3, 1), row("mole_fraction_a_vapor"): m.partial(0, 0.3, 1) / m.bubble(0.3, 1), row("density_vapor"): m.bubble(0.3, 1),
		} {
			misses = append(misses, (e.Value-want)/e.Error)
		}
	}
	if scatter := math.Sqrt(stat.MomentAbout(2, misses, 0, nil)); !(0.5 < scatter && scatter < 1.3) {
		t.Errorf("the results scatter by %.2f times their errors", scatter)
	}
}

func TestAnIsobarBoilsAtItsPressure(t *testing.T) {
	m := margules{0.5, [2]float64{0.006, 0.001}}
	a := m.run(Request{Pressure: 0.002, Fractions: []float64{0, 0.25, 0.9}}, rand.New(rand.NewPCG(1, 2)), floats.Span(make([]float64, 9), 0, 1)...).Assess(nil)
	rows := a.Table("vapor_liquid").Rows()
	for _, row := range rows {
		x := row("mole_fraction_a_liquid").Value
		want := root.Rising(0.5, 2, func(t float64) float64 { return m.bubble(x, t) - 0.002 })
		drive.Agree(t, "the temperature", row("temperature"), result.Estimate{Value: want})
		drive.Agree(t, "the vapor", row("mole_fraction_a_vapor"), result.Estimate{Value: m.partial(0, x, want) / 0.002})
	}
	if len(rows) != 3 || a.Result("azeotrope_temperature").Valid() {
		t.Errorf("there are %d rows, with the results %v and the warnings %q", len(rows), a.Results, a.Warnings)
	}
}

func TestALiquidThatSplitsHasNoRow(t *testing.T) {
	m := margules{3, [2]float64{0.003, 0.002}}
	poor := root.Rising(0.01, 0.3, func(x float64) float64 { return logit(x) + m.a*(1-2*x) })
	r := m.run(Request{Temperature: 1, Fractions: []float64{0.05, 0.1, 0.5}}, rand.New(rand.NewPCG(1, 2)), 0, 0.02, poor, 1-poor, 0.98, 1)
	a := r.Assess(nil)
	drive.Agree(t, "the poor liquid", a.Result("three_phase_mole_fraction_a_poor"), result.Estimate{Value: poor})
	drive.Agree(t, "the rich one", a.Result("three_phase_mole_fraction_a_rich"), result.Estimate{Value: 1 - poor})
	drive.Agree(t, "their vapor", a.Result("three_phase_mole_fraction_a_vapor"), result.Estimate{Value: 0.6})
	drive.Agree(t, "the pressure", a.Result("three_phase_pressure"), result.Estimate{Value: m.bubble(poor, 1)})
	drive.Warns(t, a, "= 0.1, 0.5, since no liquid of that composition is stable")
	for pressure, want := range map[float64]int{0.001: 0, 0.0025: 1, 0.004: 2, 0.006: 1} {
		if lines, all := r.TieLines(pressure); len(lines) != want || want == 0 && !all {
			t.Errorf("at P = %v the tie lines are %v, and that is all: %v; want %d", pressure, lines, all, want)
		}
	}
}

func TestWhatWasNotReachedIsNotDenied(t *testing.T) {
	r := margules{1, [2]float64{0.003, 0.002}}.run(Request{Temperature: 1, Fractions: []float64{0.1, 0.9}}, rand.New(rand.NewPCG(1, 2)), 0, 0.2)
	a := r.Assess(result.Precision{{Name: "pressure", Value: 1}})
	drive.Warns(t, a, "= 0.9, since the search did not get there")
	if _, all := r.TieLines(1e-4); all || a.Verdict != result.Hopeless || len(a.Table("vapor_liquid").Rows()) != 1 {
		t.Errorf("the verdict is %v, and all tie lines are known: %v", a.Verdict, all)
	}
}

func TestTestParticlesThatBreakGibbsDuhemLeaveNoResults(t *testing.T) {
	r := margules{1, [2]float64{0.003, 0.002}}.run(Request{Temperature: 1, Fractions: []float64{0.5}}, rand.New(rand.NewPCG(1, 2)), everywhere()...)
	r.Nodes[4].measured.data[gibbsEnergy][0].value += 0.1
	a := r.Assess(result.Precision{{Name: "pressure", Value: 1}})
	drive.Refuses(t, a, "two routes to an activity in the liquid differ")
}

// Where only unlike spheres repel, a thin gas has βG/N = ln βP + 2B·βP·x(1 − x), besides ideal mixing.
func TestANodeFindsTheSecondVirial(t *testing.T) {
	const pressure, work = 0.01, 4 * math.Pi / 3 * 0.01
	ideal, hard := drive.Pairs(pair.IdealGas(), 0), drive.Pairs(pair.HardSphere(1), 0)
	m := pair.NewMixture([][]*pair.Model{{ideal, hard}, {hard, ideal}})
	r := New(m, Request{Temperature: 1}, 2)
	n := r.add(m, aim{vapor, state{0.2, math.Log(pressure)}, pressure, 1}, 120)
	if err := mpi.Run(1, func(c *mpi.Comm) (err error) {
		for h := (&replica.Host{Comm: c, Model: m, Ledger: &replica.Ledger{Seed: 1}}); n.busy() && err == nil; {
			err = r.sample(h, n)
		}
		return err
	}); err != nil || !n.held() {
		t.Fatalf("the node was lost: %q, %v", n.Lost, err)
	}
	found := r.measure(n)
	x := found.at.X
	exact := []float64{math.Log(pressure) + work*x*(1-x), work * (1 - 2*x), 1 + work*x*(1-x)}
	for _, d := range found.data[gibbsEnergy] { // whose next term is a fiftieth as large
		drive.Agree(t, "a reading", result.Estimate{Value: d.value, Error: math.Sqrt(d.variance)}, result.Estimate{Value: floats.Dot(d.gauge[:], exact), Error: work / 200})
	}
	if math.Abs(x-0.2) > 0.02 || len(found.data[gibbsEnergy]) != 4 || found.data[gibbsEnergy][3].variance > 1e-5 {
		t.Errorf("the node came to x = %v, with the data %v", x, found.data[gibbsEnergy])
	}
}

// The values are NIST's, for a cutoff of 3 with a tail correction.
func TestIdenticalSpeciesAreThePureFluid(t *testing.T) {
	long.Test(t)
	own := drive.Pairs(pair.LennardJones(1, 1), 3)
	var m domain.Model = pair.NewMixture([][]*pair.Model{{own, own}, {own, own}})
	q := Request{Species: []string{"A", "B"}, Temperature: 1, Fractions: []float64{0, 0.3, 0.5, 1}}
	_, a := drive.Run(t, m, q.Precision(), 4e8, func(*replica.Host) (*Run, error) { return New(m, q, 1), nil })
	rows := a.Table("vapor_liquid").Rows()
	for _, row := range rows {
		drive.Agree(t, "the pressure", row("pressure"), result.Estimate{Value: 0.02496, Error: 2e-5})
		drive.Agree(t, "the liquid", row("density_liquid"), result.Estimate{Value: 0.7010, Error: 2e-4})
		drive.Agree(t, "the relative volatility", row("relative_volatility"), result.Estimate{Value: 1})
	}
	if len(rows) != len(q.Fractions) || slices.ContainsFunc(a.Results, func(q result.Quantity) bool { return q.Name == "azeotrope_pressure" }) {
		t.Errorf("there are %d rows, with the results %v and the warnings %q", len(rows), a.Results, a.Warnings)
	}
}
