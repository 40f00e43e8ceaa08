package ewald

import (
	"cmp"
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
)

// waves are those of a box, by their numbers along its edges. They depend only on its shape in units of the range.
//
// Their amplitudes are real, as in Hartley's transform: H(k) = Σ q·cas(k·r) with cas = cos + sin, over k and −k alike. A row has
// one number along the first edge, and a column one along each of the others. If the first edge is at right angles to those, the
// waves of opposite rows weigh the same, and Σ q·cas(a)·cas(b) for the phases of row and column gives the same sum of squares.
// A charge then costs one multiplication for each wave. Otherwise it takes two, as cas(a + b) = cos a·cas b + sin a·cas(−b).
type waves struct {
	path          kernel.Path
	shape         [3][3]float32
	skewed        bool
	rows, columns kernel.Harmonics
	product       kernel.Product
	weights       []float32 // of each squared amplitude
}

func shapeOf(box domain.Box, distance float64) (shape [3][3]float32) {
	for i, edge := range box.Edges {
		for k, x := range edge {
			shape[i][k] = float32(x / distance)
		}
	}
	return shape
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }

// newWaves has room for so many charges in a molecule.
func newWaves(s *split, shape [3][3]float32, path kernel.Path, charges int) *waves {
	var box domain.Box
	var most [3]int
	for i, edge := range shape {
		box.Edges[i] = [3]float64{float64(edge[0]), float64(edge[1]), float64(edge[2])}
		most[i] = int(s.bandwidth * domain.Length(box.Edges[i]) / (2 * math.Pi))
	}
	metric, inverse, volume, lanes := box.Upright(), box.Inverse(), box.Volume(), path.Lanes()
	square := func(row int, column [2]int) (k2 float64) {
		for axis := range 3 {
			k := 2 * math.Pi * (float64(row)*inverse[0][axis] + float64(column[0])*inverse[1][axis] + float64(column[1])*inverse[2][axis])
			k2 += k * k
		}
		return k2
	}
	// The shortest columns come first, so that a row needs only some of them.
	var columns [][2]int
	for m := -most[1]; m <= most[1]; m++ {
		for n := -most[2]; n <= most[2]; n++ {
			columns = append(columns, [2]int{m, n})
		}
	}
	slices.SortStableFunc(columns, func(a, b [2]int) int { return cmp.Compare(square(0, a), square(0, b)) })

	w, longest := &waves{path: path, shape: shape, skewed: metric[1] != 0 || metric[2] != 0}, 0
	for row := -most[0]; row <= most[0]; row++ {
		weights, length := make([]float32, roundUp(len(columns), lanes)), 0
		for i, column := range columns {
			if k2 := square(row, column); 0 < k2 && k2 < s.bandwidth*s.bandwidth {
				weights[i], length = float32(s.transform(k2)/(2*volume)), roundUp(i+1, lanes)
			}
		}
		if length > 0 {
			w.rows.First, w.product.Lengths = append(w.rows.First, uint32(row)), append(w.product.Lengths, length)
			w.weights, longest = append(w.weights, weights[:length]...), max(longest, length)
		}
	}
	w.weights = append(w.weights, make([]float32, len(w.weights)%(2*lanes))...)
	w.rows.First = append(w.rows.First, make([]uint32, roundUp(len(w.rows.First), lanes)-len(w.rows.First))...)
	w.rows.Second, w.columns = w.rows.First, kernel.Harmonics{First: make([]uint32, longest), Second: make([]uint32, longest)}
	for i, column := range columns[:min(longest, len(columns))] {
		w.columns.First[i], w.columns.Second[i] = uint32(column[0]), uint32(column[1])
	}
	w.product.Rows, w.product.Stride = longest, longest+len(w.rows.First)
	w.product.Factors = make([]float32, 2*charges*w.product.Stride+kernel.Unrolled*lanes)
	return w
}

// fit returns a list with room for the amplitudes, in place of an old one.
func (w *waves) fit(old []int32) []int32 {
	return slices.Grow(old[:0], len(w.weights)+kernel.Unrolled*w.path.Lanes())[:len(w.weights)]
}

// amplitudes writes those of some charges, times a scale.
func (w *waves) amplitudes(charges []kernel.Charge, scale float32, out []int32) {
	const eighth, quarter = 1 << 29, 1 << 30 // of a turn: cas θ = √2·cos(θ − π/4)
	p := &w.product
	p.Terms = 0
	term := func(column, row kernel.Wave) {
		factors := p.Factors[p.Terms*p.Stride:]
		column.Shift, column.Amplitude, row.Shift = 7*eighth, math.Sqrt2, -row.Shift
		w.path.Cosines(&w.columns, &column, factors)
		w.path.Cosines(&w.rows, &row, factors[p.Rows:])
		p.Terms++
	}
	for i := range charges {
		x, y, z, q := charges[i].At[0], charges[i].At[1], charges[i].At[2], scale*charges[i].Value
		if w.skewed {
			term(kernel.Wave{First: y, Second: z}, kernel.Wave{First: x, Amplitude: q})
			term(kernel.Wave{First: -y, Second: -z}, kernel.Wave{First: x, Shift: quarter, Amplitude: q})
		} else {
			term(kernel.Wave{First: y, Second: z}, kernel.Wave{First: x, Shift: eighth, Amplitude: math.Sqrt2 * q})
		}
	}
	if p.Terms == 0 {
		clear(out)
		return
	}
	w.path.Multiply(p, out)
}
