package replica

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/replica/move"
)

// A plain volume move is the independent route.
func TestGradualRescalingSamplesWhatPlainRescalingDoes(t *testing.T) {
	for _, c := range []struct {
		name      string
		potential pair.Potential
		particles int
		fields    domain.Fields
	}{
		{"hard spheres", pair.HardSphere(1), 10, domain.Fields{Beta: 1, Pressure: 1.5}},
		{"square wells", pair.SquareWell(1, 1, 1.3), 10, domain.Fields{Beta: 0.6, Pressure: 1.1}},
	} {
		m := pair.New(c.potential, 0, "", fastestKernel())
		var means, errors [2][2]float64
		for k, hard := range []bool{false, true} {
			s := Setup{Ensemble: NPT, Fields: c.fields, Sigma: 1, Scatter: c.particles, Moves: move.Mix{Translate: move.Translate{Short: hard}}}
			s.Start.Box = domain.Cuboid(4, 4, 4)
			w, _ := alone(t, m, s, 1)
			if w.Moves.Rescale.Gradual != hard {
				t.Fatalf("%s: the moves are %+v", c.name, w.Moves)
			}
			for range 30 {
				w.sample(100 * int64(c.particles))
				w.Tune()
			}
			const blocks, sweeps = 40, 5000
			sums := [2][]float64{make([]float64, blocks), make([]float64, blocks)}
			for i := range blocks * sweeps {
				w.sample(int64(c.particles))
				sums[0][i/sweeps] += w.Config.Volume / sweeps
				sums[1][i/sweeps] += w.Config.Energy / sweeps
			}
			for o, values := range sums {
				means[o][k], errors[o][k] = stat.Mean(values, nil), stat.StdErr(stat.StdDev(values, nil), blocks)
			}
			if fresh := w.chain.System.Recompute(); fresh != w.Config.Macrostate {
				t.Errorf("%s: the macrostate is %+v, and afresh %+v", c.name, w.Config.Macrostate, fresh)
			}
		}
		for o, mean := range means {
			if bound := 4 * math.Hypot(errors[o][0], errors[o][1]); math.Abs(mean[0]-mean[1]) > bound || bound > 0.03*math.Abs(mean[0]) {
				t.Errorf("%s: the means are %.4g ± %.2g", c.name, mean, errors[o])
			}
		}
	}
}
