package canonical

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/replica"
)

func TestDistributionOfAnIdealGasIsPoisson(t *testing.T) {
	const volume = 27
	r, a := job{model: model(pair.IdealGas(), 0), setup: fluid(replica.MuVT, domain.Fields{Beta: 1, LnActivity: -1}, 3, 0), budget: 2e6}.run(t)
	r.Illustrate(&a.Findings)
	s, checked := a.Plots[0].Series[1], 0
	for i, density := range s.X {
		want := volume * distuv.Poisson{Lambda: volume / math.E}.Prob(math.Round(volume*density))
		if want < 0.1 {
			continue
		}
		checked++
		if math.Abs(s.Y[i]-want) > tolerance*s.YError[i] {
			t.Errorf("at the density %.3f got %.3f ± %.3f, want %.3f", density, s.Y[i], s.YError[i], want)
		}
	}
	if checked < 10 {
		t.Errorf("only %d bins lie under the peak", checked)
	}
}
