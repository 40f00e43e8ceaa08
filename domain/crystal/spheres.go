package crystal

import (
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
)

// Spheres is a system of close-packed hard spheres in two phases. A translation
// changes its overlaps in so few ways that a table can decide it, as for spins.
type Spheres interface {
	// Translate makes a translation with each two random words, and returns how many
	// it accepted. It takes the sites in order, which keeps a large crystal in the cache.
	//
	// A row of the table stands for the Gap in phase 1, and for minus that in phase 0. Its
	// columns are for the jumps from −ShakeReach to ShakeReach, and then one for the
	// moves that are refused, longer jumps among them.
	Translate(t *domain.TrialTable, halfWidth float64, draws []uint64) int64
	// Slide is as Translate, with a better move and one random word for a trial. It takes a
	// sphere along an axis, to any point of the stretch on which it is free. That needs no
	// step, never meets a neighbor, and relaxes the overlaps of the image in under half as
	// many trials. The Site of the table counts turns, of which each sphere has three.
	Slide(t *domain.TrialTable, draws []uint64) int64
	// Settle brings up the positions of the configuration, which both of those leave
	// behind. Until then the system can rescale and switch, but not try a translation.
	Settle()
}

// Reach is the most overlaps that one translation of a [Spheres] may add or remove.
const Reach = kernel.Reach

type sphereEngine struct {
	*twins
	translating kernel.Translating
	halfWidth   float64        // for which shaking is set up, or 0
	sliding     kernel.Sliding // whose Sign is 0 until it is set up
}

func (s *sphereEngine) Prepare() {
	s.twins.Prepare()
	s.halfWidth, s.sliding.Sign = 0, 0
}

func (s *sphereEngine) Apply(c *domain.Change) {
	s.twins.Apply(c)
	s.halfWidth, s.sliding.Sign = 0, 0
}

func (s *sphereEngine) aim(halfWidth float64) {
	q, now := &s.translating, s.config.Phase
	for k, phase := range [2]int{now, 1 - now} {
		l := s.images[phase].(*listed)
		m := &l.query.Metric
		q.Slots[k], q.Lists[k], q.Metric[k], q.Core2 = l.query.Slots, l.lists.entries[:l.lists.longest*len(l.query.Slots)], [3]float32{m[0], m[3], m[5]}, l.query.Core2
	}
	for k, width := range s.config.Box.Widths() {
		q.Step[k] = float32(min(halfWidth/width, 0.5) * domain.Span / (1 << 15))
	}
	q.Sign, s.halfWidth = 2*now-1, halfWidth
}

func (s *sphereEngine) Translate(t *domain.TrialTable, halfWidth float64, draws []uint64) int64 {
	if halfWidth != s.halfWidth {
		s.aim(halfWidth)
	}
	q := &s.translating
	q.Cells, q.Row, q.Site = t.Cells, t.Row, t.Site
	path := s.model.pairs.Path
	if s.model.turns.neighbors != kernel.Shell {
		path = kernel.Scalar
	}
	accepted := path.Translate(q, draws)
	s.follow(t, q.Row, q.Site)
	return int64(accepted)
}

// follow brings the overlaps and the table up to where a kernel has got.
func (s *sphereEngine) follow(t *domain.TrialTable, row, site int) {
	s.config.Gap += float64(s.translating.Sign * (row - t.Row) / kernel.Columns)
	s.configs[1-s.config.Phase].Energy, t.Row, t.Site = s.config.Gap, row, site
}

func (s *sphereEngine) Settle() {
	for _, image := range s.images {
		image.(*listed).settle()
	}
}
