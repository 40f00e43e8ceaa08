package critical

import (
	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica"
)

// LongestCutoff is half the edge of a cube.
//
// A tail is a force of infinite range, so with one cutoff for all boxes the bulk would have
// a mean-field critical point, which the Ising forms miss. With a cutoff in proportion to the
// edge L, the tail shifts the match as L^−(1/ν + 1 + η). That is a little faster than the leading
// correction to scaling, so the forms hold, and their limit is that of the untruncated potential.
func LongestCutoff(cube domain.Box) float64 { return cube.Edges[0][0] / 2 }

// enter gives the host the model of this box, until what it returns is called.
func (r *Run) enter(h *replica.Host) (leave func(), err error) {
	if r.Cutoff == 0 {
		return func() {}, nil
	}
	if r.model == nil {
		r.model, err = h.Vary(r.Cutoff)
	}
	if err != nil {
		return nil, err
	}
	return h.Use(r.model), nil
}

// meanField reports whether the boxes of a series have a tail correction beyond one cutoff.
func (r *Run) meanField(s scaling.Size) bool { return !s.Local && r.Cutoff == 0 }

// NoLimit says why boxes with a tail correction beyond one cutoff are not extrapolated.
const NoLimit = "there is no critical point at infinite size, since these boxes have a tail correction beyond one cutoff, and the Ising forms " +
	"do not hold for that: start the job again in another folder, and the cutoff will grow with the box"

// Caveat is what a reader must know of the limits of a series, or is empty.
func (r *Run) Caveat(s scaling.Size) string {
	switch {
	case r.meanField(s):
		return NoLimit
	case r.Cutoff > 0:
		return "the limit is that of the untruncated potential: each box has its cutoff at half its edge, in place of model.cutoff, and the tail correction beyond"
	}
	return ""
}

// whose ends the title, and the meaning of each result.
func (r *Run) whose() string {
	if r.Cutoff > 0 {
		return ", for the untruncated potential"
	}
	return ""
}

// Edges are those of the three cubes that lead to the bulk.
func Edges(smallest float64) []float64 { return []float64{smallest, 1.25 * smallest, 1.6 * smallest} }

// SmallestEdge is the first of those for a model, with or without a tail correction, and the model that needs no more room than that.
// The time to a result grows as the sixth power of the edge, and a trial of a molecule is costly. So molecules start from a cube that is a fifth smaller.
func SmallestEdge(m domain.Substance, tail bool) (float64, domain.Substance) {
	usual := max(7*m.Scales().Sigma, 1.05*m.Traits().MinWidth)
	for edge := 5.6 * m.Scales().Sigma; tail && m.Traits().Oriented() && edge < usual; edge *= 1.1 {
		if shorter, err := m.WithTailFrom(0.49 * edge); err == nil && shorter.Traits().MinWidth < 0.99*edge {
			return edge, shorter
		}
	}
	return usual, m
}
