package crystal

import (
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
)

// turns is the order in which spheres slide: see [kernel.Sliding].
type turns struct {
	lists                      [2][]uint32
	neighbors, span, differing int
}

func newTurns(phases []phase) *turns {
	n := len(phases[0].Sites)
	adjacent := make([]bool, n) // by the difference of two numbers
	for _, p := range phases {
		for i := range n {
			for _, j := range p.lists.neighbors(i) {
				adjacent[(j-i+n)%n] = true
			}
		}
	}
	t, stride := &turns{neighbors: phases[0].lists.longest, span: 1, differing: 1}, 1
	for candidate := 2; candidate < n && t.span < kernel.Batch; candidate++ {
		span := 1
		for span < min(kernel.Batch, n) && !adjacent[span*candidate%n] {
			span++
		}
		if span > t.span && coprime(candidate, n) {
			t.span, stride = span, candidate
		}
	}
	shift := func(i int) domain.Point { return phases[1].Sites[i].Minus(phases[0].Sites[i]) }
	for k, p := range phases {
		t.lists[k] = make([]uint32, (1+t.neighbors)*(n+kernel.Batch))
		for turn := range n + kernel.Batch {
			i := turn * stride % n
			others := phases[1-k].lists.neighbors(i)
			var differing, same []int
			for _, j := range p.lists.neighbors(i) {
				if shift(i) == shift(j) && slices.Contains(others, j) {
					same = append(same, j)
				} else {
					differing = append(differing, j)
				}
			}
			t.differing = max(t.differing, len(differing))
			for row, j := range slices.Concat([]int{i}, differing, same) {
				t.lists[k][row*(n+kernel.Batch)+turn] = uint32(j) * kernel.SlotSize
			}
		}
	}
	return t
}

func coprime(a, b int) bool {
	for b > 0 {
		a, b = b, a%b
	}
	return a == 1
}

func (s *sphereEngine) Slide(t *domain.TrialTable, draws []uint64) int64 {
	q, order := &s.sliding, s.model.turns
	if q.Sign == 0 {
		s.aim(0)
		now, from := s.config.Phase, &s.translating
		q.Slots, q.Metric, q.Core2, q.Sign = from.Slots, from.Metric, from.Core2, from.Sign
		q.Lists, q.Stride = [2][]uint32{order.lists[now], order.lists[1-now]}, len(q.Slots[0])+kernel.Batch
		q.Neighbors, q.Span, q.Differing, q.Longest = order.neighbors, order.span, order.differing, float32(s.model.traits.Core)
		if q.Metric[0] != q.Metric[1] {
			q.Differing = order.neighbors
		}
	}
	q.Cells, q.Row, q.Turn = t.Cells, t.Row, t.Site
	accepted := s.model.pairs.Path.Slide(q, draws)
	s.follow(t, q.Row, q.Turn)
	return int64(accepted)
}
