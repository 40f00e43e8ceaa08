package freezing

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/result"
)

// rods is the exact state of n particles that each exclude a volume: V less all of that
// has a gamma distribution, so βG = (n + 1)·ln βP + βP·n·excluded and Z(V) = (V − n·excluded)ⁿ/n!.
func rods(n, excluded, work float64) state {
	k := [4]float64{n*excluded + (n+1)/work, (n + 1) / (work * work), 2 * (n + 1) / (work * work * work), 6 * (n + 1) / math.Pow(work, 4)}
	return state{particles: n, work: work, field: work, cumulants: k, conjugate: k, volumes: k}
}

func TestStatesFollowAnExactEquationOfState(t *testing.T) {
	const n, work = 100, 3
	for _, excluded := range []float64{0, 0.7} {
		gibbs := func(work float64) float64 { return (n+1)*math.Log(work)/n + work*excluded }
		s, far := rods(n, excluded, work), rods(n, excluded, 1.15*work)
		step := reach / s.spread()
		near, volume := rods(n, excluded, work+step), s.cumulants[0]+s.spread()/2
		lnFactorial, _ := math.Lgamma(n + 1)
		for name, pair := range map[string][2]float64{
			"reweighted βG":     {s.rise(step), gibbs(work+step) - gibbs(work)},
			"reweighted volume": {s.volume(step), near.volume(0)},
			"integrated βG":     {s.riseTo(&far, excluded == 0), gibbs(far.work) - gibbs(work)},
			"βG from βF":        {s.fromHelmholtz(lnFactorial/n-math.Log(volume-n*excluded), volume), gibbs(work)},
		} {
			if !scalar.EqualWithinAbs(pair[0], pair[1], 1e-4) {
				t.Errorf("excluding %g, the %s is %.6f, want %.6f", excluded, name, pair[0], pair[1])
			}
		}
	}
}

// Two such phases, of which the denser has the higher free energy, coexist at a known
// pressure. A crystal's logarithm, added to that, must be what the form takes out.
func TestSolutionAndItsLogarithm(t *testing.T) {
	const n, work, gap = 400.0, 3.0, 0.1
	for solid := range 2 {
		find := func(extra float64) (*Run, *result.Findings) {
			r := &Run{System: System{Fields: domain.Fields{Beta: 1}}}
			r.Phases[solid].Setup.Crystal = true
			s := &solution{Run: r, states: make([][2]state, 2), remainders: make([][2]remainder, 2), tied: make([]float64, 2)}
			for side := range 2 {
				excluded := 0.7
				if side == solid {
					excluded, s.tied[side] = excluded-gap, work*gap+extra
				}
				s.states[0][side], s.states[1][side] = rods(n, excluded, 2.7), rods(n, excluded, 2.95)
				r.Volumes[side] = s.states[0][side].cumulants[0]
			}
			s.values = s.evaluate()
			f := &result.Findings{Tables: []result.Table{s.slopes()}}
			for k, q := range r.quantities() {
				q.Value = s.values[k]
				f.Results = append(f.Results, q)
			}
			return r, f
		}
		_, bulk := find(0)
		if got := bulk.Result("pressure").Value; math.Abs(got-work) > 1e-6 {
			t.Errorf("the pressure is %v, want %v", got, work)
		}
		r, finite := find(-math.Log(n) / n)
		size, shift := scaling.Size{Amount: n}, finite.Result("pressure").Value-work
		if known := r.Form("pressure", size).Known(size, finite); math.Abs(known/shift-1) > 1e-3 {
			t.Errorf("the pressure shifts by %v, and the form takes out %v", shift, known)
		}
	}
}

func TestGuessesAreNearTheKnownPoints(t *testing.T) {
	for name, known := range map[string]struct {
		model                 *pair.Model
		temperature, pressure float64
	}{
		"hard spheres":  {drive.Pairs(pair.HardSphere(1), 0), 1, 11.57},
		"soft spheres":  {drive.Pairs(pair.SoftSphere(1, 1, 12), 2.5), 1, 23.336},
		"Lennard-Jones": {drive.Pairs(pair.LennardJones(1, 1), 2.5), 2, 20.734},
	} {
		if _, got := Guess(known.model, crystal.FCC, known.temperature, false); math.Abs(got/known.pressure-1) > 0.15 {
			t.Errorf("%s melt at P = %v, and the guess is %v", name, known.pressure, got)
		}
	}
}
