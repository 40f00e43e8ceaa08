package pair

import (
	"cmp"
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/neighbor"
)

// blend is the [domain.System] of a [Mixture].
type blend struct {
	model  *Mixture
	config *domain.Configuration
	groups []group
	place  []int32 // by particle: its number in its group

	athermal     bool
	tally, trial tally
	// screens holds each pair's screening distance for the last ceiling seen.
	ceiling float64
	screens [][]float64

	// The particle that was last tried, if any, has this energy. It would have the other after that change.
	last        int
	here, there float64
}

// A group is the particles that share a search.
type group struct {
	neighbor.Search
	own     domain.Configuration
	members []int32 // their numbers in the whole
}

// NewSystem implements [domain.Model].
func (m *Mixture) NewSystem(c *domain.Configuration) domain.System { return m.newSystem(c) }

func (m *Mixture) newSystem(c *domain.Configuration) *blend {
	s := &blend{model: m, config: c, groups: make([]group, len(m.pairs)), tally: m.newTally(), trial: m.newTally()}
	for k := range s.groups {
		g := &s.groups[k]
		g.Path, g.Config, g.Largest = m.pairs[0][0].Path, &g.own, m.largest
		s.screens = append(s.screens, make([]float64, len(m.pairs)))
	}
	s.athermal = !m.traits.Thermal
	s.screen(0)
	s.Prepare()
	return s
}

// Prepare sorts the particles into their groups afresh, since moves leave them in
// an order that depends on history.
func (s *blend) Prepare() {
	for k := range s.groups {
		g := &s.groups[k]
		g.own.Box, g.own.Positions, g.own.Labels, g.members = s.config.Box, g.own.Positions[:0], g.own.Labels[:0], g.members[:0]
	}
	clear(s.tally)
	s.place, s.last = s.place[:0], -1
	for i, label := range s.config.Labels {
		g := &s.groups[s.model.group(label)]
		s.place, g.members = append(s.place, int32(len(g.members))), append(g.members, int32(i))
		g.own.Positions, g.own.Labels = append(g.own.Positions, s.config.Positions[i]), append(g.own.Labels, label)
		s.model.count(s.tally, label, 1)
	}
	for k := range s.groups {
		g := &s.groups[k]
		g.Shape = neighbor.GridFor(g.own.Box, len(g.members), s.reach(k))
		g.Rebuild()
	}
	s.aim(s.config.Box)
}

// reach is the greatest distance from which a group is searched.
func (s *blend) reach(k int) (distance float64) {
	for _, pair := range s.model.pairs[k] {
		distance = max(distance, pair.reach())
	}
	return distance * cmp.Or(s.model.largest, 1)
}

func (s *blend) aim(box domain.Box) {
	for k := range s.groups {
		s.groups[k].Aim(box, s.reach(k))
	}
}

// screen allows for the deepest well, and for how many more neighbors a large
// particle has among small ones.
func (s *blend) screen(ceiling float64) {
	s.ceiling = ceiling
	deepest, least, most := 0.0, math.Inf(1), 0.0
	for _, pair := range slices.Concat(s.model.pairs...) {
		deepest, least, most = max(deepest, pair.potential.depth), min(least, pair.potential.sigma), max(most, pair.potential.sigma)
	}
	if s.model.sized() {
		least, most = s.model.smallest, s.model.largest
	}
	deepest *= most * most * most / (least * least * least)
	for a, row := range s.model.pairs {
		for b, pair := range row {
			s.screens[a][b] = pair.potential.core
			if ceiling > 0 {
				s.screens[a][b] = pair.screen(ceiling + 100*(deepest-pair.potential.depth))
			}
		}
	}
}

func (s *blend) Work() (work float64) {
	for k := range s.groups {
		work += s.groups[k].Work()
	}
	return work
}

func (s *blend) Try(c *domain.Change) {
	c.Next = s.config.Macrostate
	var gain float64 // of the particle that arrives
	switch c.Kind {
	case domain.Translate:
		gain = s.energyAt(&c.To, s.config.Labels[c.Index], c.Index, false)
	case domain.Relabel:
		gain = s.energyAt(&s.config.Positions[c.Index], c.Label, c.Index, false)
	case domain.Insert:
		if c.Ceiling != s.ceiling {
			s.screen(c.Ceiling)
		}
		c.Next.Particles++
		gain = s.energyAt(&c.To, c.Label, neighbor.NoSlot, true)
	case domain.Remove:
		c.Next.Particles--
	case domain.Rescale:
		box := s.config.Box.Stretched(c.Scale)
		if s.athermal && swells(s.config.Box, c.Scale) {
			c.Next.Volume = box.Volume()
			return
		}
		s.aim(box)
		c.Next = s.macrostateIn(box)
		s.aim(s.config.Box)
		return
	}
	if gain < math.Inf(1) {
		if s.there = gain; c.Kind != domain.Insert && !s.athermal {
			gain -= s.recall(c.Index)
		}
		gain += s.tailChange(c)
	}
	c.Next.Energy += gain
	if c.Next.Particles == 0 {
		c.Next.Energy = 0
	}
}

// recall returns the energy of a particle. If that is remembered, it is the very number that a pass would give.
func (s *blend) recall(i int) float64 {
	if i != s.last {
		s.last, s.here = i, s.energyAt(&s.config.Positions[i], s.config.Labels[i], i, false)
	}
	return s.here
}

func (s *blend) tailChange(c *domain.Change) float64 {
	if c.Kind == domain.Translate {
		return 0
	}
	m := s.model
	copy(s.trial, s.tally)
	if c.Kind != domain.Insert {
		m.count(s.trial, s.config.Labels[c.Index], -1)
	}
	if c.Kind != domain.Remove {
		m.count(s.trial, c.Label, 1)
	}
	return m.tailEnergy(s.trial, s.config.Volume) - m.tailEnergy(s.tally, s.config.Volume)
}

func (s *blend) Apply(c *domain.Change) {
	config := s.config
	if s.here = s.there; c.Kind != domain.Translate {
		s.last = -1
	}
	switch last := len(config.Labels) - 1; c.Kind {
	case domain.Translate:
		config.Positions[c.Index] = c.To
		s.groupOf(c.Index).Move(int(s.place[c.Index]), c.To)
	case domain.Relabel:
		s.leave(c.Index)
		config.Labels[c.Index] = c.Label
		s.join(c.Index)
	case domain.Insert:
		config.Positions, config.Labels, s.place = append(config.Positions, c.To), append(config.Labels, c.Label), append(s.place, 0)
		s.join(last + 1)
	case domain.Remove:
		s.leave(c.Index)
		if c.Index != last {
			config.Positions[c.Index], config.Labels[c.Index], s.place[c.Index] = config.Positions[last], config.Labels[last], s.place[last]
			s.groupOf(c.Index).members[s.place[c.Index]] = int32(c.Index)
		}
		config.Positions, config.Labels, s.place = config.Positions[:last], config.Labels[:last], s.place[:last]
	case domain.Rescale:
		config.Box = config.Box.Stretched(c.Scale)
		s.aim(config.Box)
	}
	config.Macrostate = c.Next
}

func (s *blend) groupOf(i int) *group { return &s.groups[s.model.group(s.config.Labels[i])] }

// join files particle i in the group of its label.
func (s *blend) join(i int) {
	g, label := s.groupOf(i), s.config.Labels[i]
	s.place[i], g.members, g.own.Labels = int32(len(g.members)), append(g.members, int32(i)), append(g.own.Labels, label)
	g.Add(s.config.Positions[i])
	s.model.count(s.tally, label, 1)
}

// leave takes particle i out of its group, whose last one takes its place.
func (s *blend) leave(i int) {
	g, place := s.groupOf(i), s.place[i]
	last := len(g.members) - 1
	g.members[place], g.own.Labels[place], s.place[g.members[last]] = g.members[last], g.own.Labels[last], place
	g.Remove(int(place))
	g.members, g.own.Labels = g.members[:last], g.own.Labels[:last]
	s.model.count(s.tally, s.config.Labels[i], -1)
}

func (s *blend) Recompute() domain.Macrostate { return s.macrostateIn(s.config.Box) }

// energyAt is the energy of a particle at p with all but particle skip, if any.
func (s *blend) energyAt(p *domain.Point, label float32, skip int, screened bool) (energy float64) {
	a := s.model.group(label)
	for b, pair := range s.model.pairs[a] {
		g, slot, core := &s.groups[b], int32(neighbor.NoSlot), pair.potential.core
		if pair.Cutoff == 0 {
			continue
		}
		if skip != neighbor.NoSlot && g == s.groupOf(skip) {
			slot = g.Slot(int(s.place[skip]))
		}
		if screened {
			core = s.screens[a][b]
		}
		g.Query.Range2, g.Query.Radius = float32(pair.Cutoff*pair.Cutoff), label/2
		energy += pair.EnergyAt(&g.Search, p, slot, neighbor.AllSlots, core)
		if math.IsInf(energy, 1) {
			break
		}
	}
	return energy
}

// facing returns the positions of the smaller of two groups, and the search of the other, aimed at a distance.
func (s *blend) facing(a, b int, distance float64) ([]domain.Point, *neighbor.Search) {
	if len(s.groups[a].members) > len(s.groups[b].members) {
		a, b = b, a
	}
	s.groups[b].Query.Range2 = float32(distance * distance)
	return s.groups[a].own.Positions, &s.groups[b].Search
}

// eachPair is [neighbor.Search.EachPair] between two groups, or within one.
func (s *blend) eachPair(a, b int, distance float64, visit func(squares []float32)) {
	points, n := s.facing(a, b, distance)
	if a == b {
		n.EachPair(visit)
		return
	}
	for _, p := range points {
		visit(n.Around(p, neighbor.NoSlot))
	}
}

// between is [Model.Total] between two groups, or within one.
func (s *blend) between(a, b int, core float64) (sum float64) {
	pair := s.model.pairs[a][b]
	points, n := s.facing(a, b, pair.Cutoff)
	if a == b {
		return pair.Total(n, core)
	}
	for _, p := range points {
		sum += pair.EnergyAt(n, &p, neighbor.NoSlot, neighbor.AllSlots, core)
		if math.IsInf(sum, 1) {
			break
		}
	}
	return sum
}

// macrostateIn sums over all pairs, in the box that the searches are aimed at.
func (s *blend) macrostateIn(box domain.Box) domain.Macrostate {
	state := s.config.Macrostate
	state.Particles, state.Volume = len(s.config.Positions), box.Volume()
	state.Energy = s.model.tailEnergy(s.tally, state.Volume)
	for a, row := range s.model.pairs {
		for b, pair := range row[:a+1] {
			state.Energy += s.between(a, b, pair.potential.core)
			if math.IsInf(state.Energy, 1) {
				return state
			}
		}
	}
	return state
}

// Pressure implements [domain.System]. The smallest particles set the scale of the structure.
func (s *blend) Pressure(temperature float64) (domain.Pressure, bool) {
	m, volume := s.model, s.config.Volume
	cubes, fine := 0.0, math.Inf(1)
	if m.sized() {
		cubes, fine = 8*s.tally[3], max(m.smallest/m.largest, 0.3)
	} else {
		for a, n := range s.tally {
			if sigma := m.traits.SizeOf(float32(a)); sigma > 0 {
				cubes, fine = cubes+n*sigma*sigma*sigma, min(fine, sigma)
			}
		}
	}
	// Unequal spheres can pack more closely than equal ones.
	looseness := max(math.Cbrt(math.Sqrt2*volume/max(cubes, 0)), 1.02)
	var virial, impulse float64
	for a, row := range m.pairs {
		for b, pair := range row[:a+1] {
			g := newGauge(pair, temperature, looseness*pair.potential.sigma, fine)
			s.eachPair(a, b, g.reach(), g.add)
			virial += g.virial()
			if pair.potential.well > 0 {
				virial += g.impulse()
			} else {
				impulse += g.impulse()
			}
		}
	}
	common := (float64(s.config.Particles)*temperature + virial/3 + m.tailEnergy(s.tally, volume)) / volume
	return domain.Pressure{Total: common + impulse/(3*volume), Virial: common + m.overPairs(s.tally, (*Model).beyond)/(volume*volume)}, true
}

// Crystalline implements [domain.System], by the bonds of all species together.
func (s *blend) Crystalline() bool { return neighbor.Orderliness(s.config.Box, s.config.Positions) > 1 }

func (s *blend) Admits(box domain.Box) bool { return box.Fits(s.model) }
