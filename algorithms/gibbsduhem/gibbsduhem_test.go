package gibbsduhem

import (
	"math"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/internal/isobar"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// The line y′ = y·cos x through y(0) = 1 is exp(sin x). Its nodes are uneven, on both
// sides of the origin, and sampled off the line.
func TestCorrectorAndTheErrorOfItsSteps(t *testing.T) {
	var last float64
	for _, n := range []int{5, 10, 20} {
		l := &line{Course: &Course{Origin: Origin{Pressure: result.Estimate{Value: math.E}}}, origin: n / 5}
		for k := range n + 1 {
			u := float64(k-l.origin) / float64(n)
			x := 2*u + u*u
			y := math.Exp(math.Sin(x)) + 0.1*math.Sin(7*x)
			l.points = append(l.points, point{Node: &Node{X: x}, sampled: y, atSampled: isobar.Response{Mean: y * math.Cos(x), Slope: math.Cos(x)}})
		}
		l.correct()
		worst := 0.0
		for k, p := range l.points {
			miss := math.Abs(l.lnP[k] - math.Exp(math.Sin(p.X)))
			worst = max(worst, miss)
			if miss > 2*l.step[k]+1e-12 || math.Abs(l.inheritance[k]-l.lnP[k]) > 1e-9 {
				t.Errorf("with %d steps, at %.3f it misses by %.2g and claims %.2g; the origin counts %.4f times", n, p.X, miss, l.step[k], l.inheritance[k])
			}
		}
		if last > 0 && worst > last/8 {
			t.Errorf("with %d steps the error is %.2g, and with half as many %.2g", n, worst, last)
		}
		last = worst
	}
}

func liquidAndVapor(n int) [2]Phase {
	liquid := drive.Fluid(replica.NPT, domain.Fields{}, math.Cbrt(float64(n)/0.7), n)
	return [2]Phase{{Name: "vapor", Setup: liquid.Resized(7 * liquid.Start.Volume)}, {Name: "liquid", Setup: liquid}}
}

func settle(t *testing.T, c Course, cutoff float64) result.Assessment {
	t.Helper()
	_, a := drive.Run(t, drive.Pairs(pair.LennardJones(1, 1), cutoff), result.Precision{{Name: "pressure", Value: 1}}, 2e8, func(h *replica.Host) (*Run, error) {
		h.Vary = func(epsilon float64) (domain.Model, error) {
			return drive.Pairs(pair.LennardJones(epsilon, 1), cutoff), nil
		}
		return New(h, c, 2)
	})
	return a
}

// A deeper well at one temperature is a lower temperature, with P scaled as ε. NIST's
// values are for a box of 512, and the errors given here allow for the sizes.
func TestInTheTemperatureAndInEpsilon(t *testing.T) {
	long.Test(t)
	origin := Origin{Temperature: result.Estimate{Value: 1.1}, Pressure: result.Estimate{Value: 0.0460204}}
	for name, c := range map[string]Course{
		"temperature": {Values: []float64{1}},
		"epsilon":     {Values: []float64{1.1}, Parameter: Parameter{Name: "epsilon", Start: 1}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c.Phases, c.Origin = liquidAndVapor(190), origin
			a := settle(t, c, 3)
			row, epsilon := a.Table("coexistence"), c.Values[0]
			if len(row.Columns) == 1 {
				t.Fatalf("there is no point: %q", a.Warnings)
			}
			drive.Agree(t, "the pressure", row.Column("pressure").At(0), result.Estimate{Value: 0.024958 * epsilon, Error: 0.00005})
			drive.Agree(t, "the liquid", row.Column("density_liquid").At(0), result.Estimate{Value: 0.7010, Error: 0.002})
		})
	}
}

func TestALineEndsWhereAPhaseIsLost(t *testing.T) {
	t.Parallel()
	a := settle(t, Course{Phases: liquidAndVapor(60), Origin: Origin{Temperature: result.Estimate{Value: 0.9}, Pressure: result.Estimate{Value: 0.012}}, Values: []float64{1.6}}, 1.9)
	drive.Refuses(t, a, "the vapor and the liquid became one phase")
	if len(a.Table("coexistence").Columns[0].Values) > 0 {
		t.Error("there is a point above the critical one")
	}
}

func TestALineEndsWhereTheWalkersOfAPhaseDiffer(t *testing.T) {
	t.Parallel()
	c := Course{Phases: liquidAndVapor(60), Origin: Origin{Temperature: result.Estimate{Value: 0.9}, Pressure: result.Estimate{Value: 0.012}}, Values: []float64{0.8}}
	_, a := drive.Run(t, drive.Pairs(pair.LennardJones(1, 1), 1.9), result.Precision{{Name: "pressure", Value: 1}}, 2e8, func(h *replica.Host) (*Run, error) {
		r, err := New(h, c, 4)
		r.Nodes[0].Pair.Sampler.Team.Walkers[0].Fields.Pressure /= 100
		return r, err
	})
	drive.Refuses(t, a, "the walkers of the vapor came to differ")
}

func TestAFluidThatFreezesAtTheFirstPointGetsAnotherTry(t *testing.T) {
	t.Parallel()
	m, sites := drive.Pairs(pair.SoftSphere(1, 1, 12), 2), drive.Cube(crystal.FCC, 3, 1.18)
	crystal, fluid := drive.Crystal(replica.NPT, domain.Fields{}, &sites), drive.Fluid(replica.NPT, domain.Fields{}, math.Cbrt(108/0.9), 108)
	crystal.Start.Positions = sites.Sites
	domain.Measure(m, &crystal.Start)
	c := Course{
		Phases: [2]Phase{{Name: "fluid", Setup: fluid}, {Name: "fcc", Setup: crystal}},
		Origin: Origin{Temperature: result.Estimate{Value: 1}, Pressure: result.Estimate{Value: 21.7}}, Values: []float64{1},
	}
	r, a := drive.Run(t, m, result.Precision{{Name: "density_fluid", Value: 1}}, 5e7, func(h *replica.Host) (*Run, error) {
		r, err := New(h, c, 2)
		walkers := r.Nodes[0].Pair.Sampler.Team.Walkers
		walkers[0].Place(walkers[1].Config.Clone())
		return r, err
	})
	if r.Nodes[0].Retries == 0 || !a.Settled() {
		t.Fatalf("after %d more tries the warnings are %q", r.Nodes[0].Retries, a.Warnings)
	}
	drive.Agree(t, "the fluid", a.Table("coexistence").Column("density_fluid").At(0), result.Estimate{Value: 1.142, Error: 0.002}) // by phase-switch
}
