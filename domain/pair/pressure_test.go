package pair

import (
	"math"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
)

// Near close packing a shell is only some thousand roundings of a distance wide.
func TestShellFindsAnEvenDensityOfPairs(t *testing.T) {
	const pairs = 100_000 // in the shell, and a fifth as many beyond it
	for _, edge := range []float64{1, 1.1, 3} {
		for _, width := range []float64{0.1, -0.1, 2e-4 * edge} {
			start := math.Sqrt(float64(float32(edge * edge))) // where the kernels put a core or a cutoff
			squares := make([]float32, 1.2*pairs, 1.2*pairs+kernel.Padding)
			for i := range squares {
				r := start + width*(float64(i)+0.5)/pairs
				squares[i] = float32(r * r)
			}
			for _, k := range domain.Kernels() {
				s := NewShell(edge, width)
				s.add(kernel.Path(k), squares)
				// Single precision places the edge to one rounding, and no better.
				if got := s.pairsPerStep * math.Abs(width) / pairs; math.Abs(got-1) > 1e-4+0x1p-23*edge/math.Abs(width) {
					t.Errorf("%v: a shell of width %g at %g finds %v of the density", k, width, edge, got)
				}
			}
		}
	}
}
