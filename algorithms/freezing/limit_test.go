package freezing

import (
	"math"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"gonum.org/v1/gonum/floats"
)

// A solid of n harmonic modes with an energy of n·floor has βG = n·(ln β + β·floor), and H has a gamma distribution.
func harmonic(n, floor, beta float64) state {
	k := [4]float64{n*floor + n/beta, n / (beta * beta), 2 * n / (beta * beta * beta), 6 * n / (beta * beta * beta * beta)}
	return state{particles: n, field: beta, cumulants: [4]float64{n, 1e-9}, conjugate: k, volumes: [4]float64{n}, energies: [3]float64(k[:3])}
}

func TestStopsCarryAFreeEnergyToAnotherTemperature(t *testing.T) {
	const n, gap, melting = 400, 1.0, 1.07
	r := &Run{System: System{ByTemperature: true, Leap: true}}
	r.Phases[1].Setup.Crystal = true
	s := &solution{Run: r, remainders: make([][2]remainder, 2), tied: []float64{n * gap * (melting - 1)}}
	for _, beta := range []float64{1, 1.06} {
		s.states = append(s.states, [2]state{harmonic(n, gap, beta), harmonic(n, 0, beta)})
	}
	want := []float64{1 / melting, 1, 1, gap + 1/melting, 1 / melting, -gap, 0}
	if got := s.evaluate()[:len(want)]; !floats.EqualApprox(got, want, 1e-5) {
		t.Errorf("the results are %v, want %v", got, want)
	}
}

func budgeted(value, sampling, size float64) *result.Assessment {
	parts := result.Parts{Quantity: result.Declare("temperature", units.Temperature, ""), Sampling: sampling, Size: size}
	a := &result.Assessment{Verdict: result.Sound, Progress: 1}
	a.Results = []result.Quantity{parts.Is(result.Estimate{Value: value, Error: parts.Total()})}
	a.Tables = []result.Table{result.BudgetTable([]result.Parts{parts})}
	return a
}

func limitOf(particles int) *Limit {
	r := new(Run)
	r.Phases[0].Setup.Scatter, r.Phases[1].Setup.Start.Particles = particles, particles
	r.Phases[1].Name, r.Phases[1].Setup.Crystal, r.Phases[1].Setup.Start.Box = "fcc", true, domain.Cuboid(1, 1, 1)
	return &Limit{Sizes: []*Run{r}}
}

func TestTheNextSizeLeavesRoomForSampling(t *testing.T) {
	l, a := limitOf(256), budgeted(1, 0.01, 0.004)
	if n := l.nextSize(a, result.Precision{{Name: "temperature", Value: 0.01}}); n != 0 {
		t.Errorf("a size that will do is followed by %d", n)
	}
	for _, target := range []float64{0.005, 0.001, 0.0003} {
		n := l.nextSize(a, result.Precision{{Name: "temperature", Value: target}})
		if share := 0.004 * l.last().sizeErrorAt(float64(n)) / l.last().sizeErrorAt(256) / target; share > sizeShare || share < 0.8*sizeShare {
			t.Errorf("%d particles would take %.2f of a precision of %v", n, share, target)
		}
	}
}

func TestSizesThatDisagreeWidenTheError(t *testing.T) {
	goal := result.Precision{{Name: "temperature", Value: 0.002}}
	for smaller, want := range map[float64]float64{1.005: math.Hypot(0.001, 0.001), 1.03: math.Hypot(0.001, 0.01)} {
		a := budgeted(1, 0.001, 0.001)
		limitOf(1000).compare(a, budgeted(smaller, 0.002, 0.004), goal)
		got, widened := a.Result("temperature").Error, want > 0.002
		if math.Abs(got-want) > 1e-9 || result.BudgetOf(&a.Findings)[0].Total() != got || (a.Verdict == result.Hopeless) != widened || (len(a.Warnings) > 0) != widened {
			t.Errorf("beside %v the assessment is %+v, want an error of %v", smaller, a, want)
		}
	}
}
