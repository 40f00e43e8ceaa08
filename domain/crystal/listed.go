package crystal

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
	"github.com/binodal/binodal/domain/pair"
)

// lists holds the neighbors of every site, which never change.
type lists struct {
	sites   *Structure
	entries []uint32 // padded; see [kernel.Listing]
	starts  []int    // by site, with one more for the end
	owned   []int    // by site: its first entries, for the pairs that it counts in a total
	longest int
	far     *latticeSum // the energy of all other pairs, or nil
}

func newLists(s *Structure, distance float64) *lists {
	l, bonds := &lists{sites: s, starts: make([]int, 1, len(s.Sites)+1)}, s.Bonds(distance)
	for i := range s.Sites {
		var others []uint32
		for _, j := range bonds(i) {
			// A site owns the half of the others that follow it, in a circle.
			if n := len(s.Sites); 0 < j-i && 2*(j-i) <= n || 2*(i-j) > n {
				l.entries = append(l.entries, uint32(j)*kernel.SlotSize)
			} else {
				others = append(others, uint32(j)*kernel.SlotSize)
			}
		}
		l.owned, l.entries = append(l.owned, len(l.entries)-l.starts[i]), append(l.entries, others...)
		l.starts, l.longest = append(l.starts, len(l.entries)), max(l.longest, len(l.entries)-l.starts[i])
	}
	l.entries = append(l.entries, make([]uint32, kernel.Padding)...)
	return l
}

func (l *lists) of(site int) []uint32 { return l.entries[l.starts[site]:l.starts[site+1]] }

// neighbors returns the numbers of the sites on a list.
func (l *lists) neighbors(site int) []int {
	var numbers []int
	for _, entry := range l.of(site) {
		numbers = append(numbers, int(entry/kernel.SlotSize))
	}
	return numbers
}

// uniform reports whether every site has so many neighbors.
func (l *lists) uniform(neighbors int) bool {
	sites := len(l.starts) - 1
	return l.longest == neighbors && l.starts[sites] == neighbors*sites
}

// listed is a [domain.Hamiltonian] that can translate and rescale, over fixed lists. The
// "energy" of hard spheres is the number of pairs that overlap.
type listed struct {
	model  *pair.Model
	lists  *lists
	config *domain.Configuration
	query  kernel.Listing // its slots are the positions
	spare  []kernel.Slot  // those that the last rescaling with a swell would leave
	counts bool           // of overlaps
	work   int64
}

func (l *lists) newSystem(m *pair.Model, c *domain.Configuration) *listed {
	s := &listed{model: m, lists: l, config: c, counts: !m.Traits().Thermal}
	s.query.Slots, s.query.Core2 = make([]kernel.Slot, len(c.Positions)), float32(m.Traits().Core*m.Traits().Core)
	for k := range s.query.Out {
		s.query.Out[k] = make([]float32, l.longest+kernel.Padding)
	}
	s.Prepare()
	return s
}

func slotOf(p domain.Point) kernel.Slot { return kernel.Slot{p[0], p[1], p[2]} }

func (s *listed) Prepare() {
	for i, p := range s.config.Positions {
		s.query.Slots[i] = slotOf(p)
	}
	s.query.Metric = s.config.Box.Upright()
}

func (s *listed) Work() float64 { return float64(s.work) }

// energy is that of the last list from one of the two points, given its overlaps.
func (s *listed) energy(point, overlaps int) float64 {
	switch {
	case s.counts:
		return float64(overlaps)
	case overlaps > 0:
		return math.Inf(1)
	}
	s.work += 5 + int64(len(s.query.List))/4
	return s.model.EnergyOf(s.query.Out[point][:len(s.query.List)])
}

// look finds the distances to some neighbors of a particle, from a point and from where it is.
func (s *listed) look(i int, at *kernel.Slot, list []uint32) (there, here int) {
	q := &s.query
	q.List, q.Points[0], q.Points[1] = list, *at, q.Slots[i]
	if len(q.List) == 0 {
		return 0, 0
	}
	s.work += 5 + int64(len(q.List))/2
	return s.model.Path.List(q)
}

func (s *listed) Try(c *domain.Change) { s.tryBelow(c, math.Inf(1)) }

// tryBelow is Try, but a rescaling may stop as soon as the overlaps exceed a limit.
func (s *listed) tryBelow(c *domain.Change, limit float64) {
	if c.Kind == domain.Rescale {
		metric, slots, box := s.query.Metric, s.query.Slots, s.config.Box.Stretched(c.Scale)
		s.query.Metric = box.Upright()
		if c.Swell != 0 {
			s.query.Slots = s.swell(c)
		}
		c.Next, s.query.Metric, s.query.Slots = s.macrostateIn(box, limit), metric, slots
		return
	}
	there, here := s.look(c.Index, new(slotOf(c.To)), s.lists.of(c.Index))
	c.Next = s.config.Macrostate
	c.Next.Energy += s.energy(0, there) - s.energy(1, here)
}

// swell returns the slots with their displacements scaled about their mean.
func (s *listed) swell(c *domain.Change) []kernel.Slot {
	slots, sites := s.query.Slots, s.lists.sites.Sites[:len(s.query.Slots)]
	s.spare = append(s.spare[:0], slots...)
	for k, scale := range c.Scale {
		if scale == 1 {
			continue
		}
		first, sum := slots[0][k]-sites[0][k], int64(0)
		for i := range slots {
			sum += int64(int32(slots[i][k] - sites[i][k] - first))
		}
		mean, growth := first+uint32(sum/int64(len(slots))), math.Pow(scale, c.Swell)-1
		for i := range slots {
			s.spare[i][k] += uint32(int64(growth * float64(int32(slots[i][k]-sites[i][k]-mean))))
		}
		s.work += int64(len(slots))
	}
	return s.spare
}

func (s *listed) Apply(c *domain.Change) {
	s.config.Macrostate = c.Next
	if c.Kind == domain.Rescale {
		s.config.Box = s.config.Box.Stretched(c.Scale)
		s.query.Metric = s.config.Box.Upright()
		if c.Swell != 0 {
			copy(s.query.Slots, s.spare)
			s.settle()
		}
		return
	}
	s.config.Positions[c.Index], s.query.Slots[c.Index] = c.To, slotOf(c.To)
}

// settle brings the positions of the configuration up to the slots.
func (s *listed) settle() {
	for i := range s.query.Slots {
		s.config.Positions[i] = domain.Point(s.query.Slots[i][:3])
	}
}

func (s *listed) Recompute() domain.Macrostate { return s.macrostateIn(s.config.Box, math.Inf(1)) }

func (s *listed) macrostateIn(box domain.Box, limit float64) domain.Macrostate {
	state := s.config.Macrostate
	state.Particles, state.Volume, state.Energy = len(s.query.Slots), box.Volume(), 0
	for i := 0; i < len(s.query.Slots) && state.Energy <= limit; i++ {
		overlaps, _ := s.look(i, &s.query.Slots[i], s.lists.of(i)[:s.lists.owned[i]])
		state.Energy += s.energy(0, overlaps)
	}
	if far := s.lists.far; far != nil {
		state.Energy += far.energy(box)
		s.work += 8 * int64(len(far.terms))
	}
	return state
}

// spheres is a listed system of hard spheres that may not overlap.
type spheres struct{ *listed }

func (s spheres) Try(c *domain.Change) {
	s.tryBelow(c, 0)
	if c.Next.Energy > 0 {
		c.Next.Energy = math.Inf(1)
	} else {
		c.Next.Energy = 0 // also if it ends an overlap, which a checkpoint from shorter lists may hold
	}
}

func (s spheres) Recompute() domain.Macrostate {
	state := s.listed.Recompute()
	if state.Energy > 0 {
		state.Energy = math.Inf(1)
	}
	return state
}
