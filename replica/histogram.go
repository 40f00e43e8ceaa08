package replica

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
)

// Histogram is the joint histogram of an order parameter and the energy. A
// walker fills it in double precision, and finished ones are kept in single.
//
// Cells are T·√N/4 wide, about a quarter of the energy's spread. Each also keeps
// the mean energy of its samples, so that the width enters reweighting only at
// second order: ln Π is off by (Δβ·width)²/24, or 6×10⁻⁵ per particle when β
// changes by 15%.
type Histogram[T float32 | float64] struct {
	Temperature float64  `store:"temperature"`
	First       int      `store:"first"` // the bin of the first row
	Rows        []Row[T] `store:"rows"`
}

// Row is the energy histogram of one bin. Cell k covers the energies from
// (First + k)·Width to (First + k + 1)·Width.
type Row[T float32 | float64] struct {
	Width float64   `store:"width"`
	First int       `store:"first"`
	Cells []Cell[T] `store:"cells"`
}

// Cell counts samples, and adds up their positions within it, from 0 to 1.
type Cell[T float32 | float64] struct {
	Count, Offsets T `store:"count,offsets"`
}

// Energy is the mean energy of the samples in cell k.
func (r *Row[T]) Energy(k int) float64 {
	return (float64(r.First+k) + float64(r.Cells[k].Offsets)/float64(r.Cells[k].Count)) * r.Width
}

// cellWidth is the width in energy of the cells for a number of particles.
func cellWidth(temperature float64, particles int) float64 {
	return temperature * math.Sqrt(float64(max(particles, 1))) / 4
}

// widest keeps a wild energy, such as that of a bad start, from using all memory.
const widest = 1 << 12

// cover grows the row to hold the cells from low up to, but not including, high.
func (r *Row[T]) cover(low, high int) {
	if len(r.Cells) == 0 {
		r.First = low
	}
	if low < r.First {
		r.Cells, r.First = slices.Insert(r.Cells, 0, make([]Cell[T], r.First-low)...), low
	}
	if missing := high - r.First - len(r.Cells); missing > 0 {
		r.Cells = append(r.Cells, make([]Cell[T], missing)...)
	}
}

func (h *Histogram[T]) add(row int, m *domain.Macrostate) {
	r := &h.Rows[row]
	if r.Width == 0 {
		r.Width = cellWidth(h.Temperature, m.Particles)
	}
	x := m.Energy / r.Width
	k := int(math.Floor(x))
	if len(r.Cells) > 0 {
		k = min(max(k, r.First+len(r.Cells)-widest), r.First+widest-1)
	}
	if k < r.First || k >= r.First+len(r.Cells) {
		r.cover(k, k+1)
	}
	r.Cells[k-r.First].Count++
	r.Cells[k-r.First].Offsets += T(x - float64(k))
}

func (h *Histogram[T]) compact() Histogram[float32] {
	out := Histogram[float32]{Temperature: h.Temperature, First: h.First, Rows: make([]Row[float32], len(h.Rows))}
	for i, r := range h.Rows {
		out.Rows[i] = Row[float32]{Width: r.Width, First: r.First, Cells: make([]Cell[float32], len(r.Cells))}
		for k, cell := range r.Cells {
			out.Rows[i].Cells[k] = Cell[float32]{float32(cell.Count), float32(cell.Offsets)}
		}
	}
	return out
}

// SumHistograms adds up histograms over a number of bins, counted from zero.
func SumHistograms(bins int, parts ...Histogram[float32]) Histogram[float32] {
	sum := Histogram[float32]{Temperature: parts[len(parts)-1].Temperature, Rows: make([]Row[float32], bins)}
	for bin := range sum.Rows {
		total := &sum.Rows[bin]
		for _, part := range parts {
			i := bin - part.First
			if i < 0 || i >= len(part.Rows) || len(part.Rows[i].Cells) == 0 {
				continue
			}
			r := &part.Rows[i]
			total.Width = r.Width
			total.cover(r.First, r.First+len(r.Cells))
			for k, cell := range r.Cells {
				into := &total.Cells[r.First-total.First+k]
				into.Count += cell.Count
				into.Offsets += cell.Offsets
			}
		}
		total.Cells = slices.Clone(total.Cells) // without the spare room that growing left
	}
	return sum
}
