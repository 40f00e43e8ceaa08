package diagram

import (
	"math"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
)

func TestAWellThatCanTakeInTheSecondShellHasADenseForm(t *testing.T) {
	melting := guess(2, 20, 0.95, 1.03)
	melting.Values[4].Value = -6.6
	for width, want := range map[float64]float64{1.2: 0, 1.5: 4 / (1.5 * 1.5 * 1.5)} {
		m := pair.New(pair.SquareWell(1, 1, width), 0, "", domain.Kernels()[0])
		r := &Run{System: NewSystem(m, false, []float64{0.5, 2}, []crystal.Lattice{crystal.FCC}, 256)}
		r.seekDenseForm(m, 0, melting)
		dense := phasePair{fluid, "dense_fcc"}
		if fence, p := r.Crystals[0].Fence, r.find(first, dense); math.Abs(fence-want) > 0.01 || (p != nil) != (want > 0) {
			t.Errorf("a width of %g has the fence %g, want %g, and the piece %v", width, fence, want, p)
		}
	}
}
