package domain

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain/internal/kernel"
)

// atoms is the [Fluid] of an [EmbeddedModel]. It keeps the density at each atom, as a
// whole number of grains, which makes that a function of the configuration alone.
type atoms struct {
	pairs  *particles // for the search
	model  *EmbeddedModel
	config *Configuration
	hosts  []host
	box    Box // in which those were found

	// What the last change that was tried would make of all hosts, or of a few.
	rescaled []host
	altered  []alteration
	own      host

	gains   []int64 // by atom; zero between trials
	touched []int32
	values  []float32
	visits  int64 // counted work
}

// A host is what an atom is embedded in.
type host struct {
	grains int64
	energy float64
}

type alteration struct {
	atom int32
	host
}

// NewSystem implements [Model]. The system is a [Fluid].
func (m *EmbeddedModel) NewSystem(c *Configuration) System { return m.newSystem(c) }

func (m *EmbeddedModel) newSystem(c *Configuration) *atoms {
	s := &atoms{pairs: m.pairs.newSystem(c), model: m, config: c, gains: make([]int64, len(c.Positions))}
	s.pairs.neighbors.numbered = true
	s.pairs.neighbors.rebuild()
	s.Prepare()
	return s
}

func (s *atoms) Prepare() {
	s.pairs.Prepare()
	if s.box != s.config.Box {
		s.box = s.config.Box
		s.hosts, _ = s.survey(s.hosts, s.box)
	}
}

func (s *atoms) Work() float64 { return s.pairs.Work() + 4*float64(s.visits) }

func (s *atoms) Crystalline() bool { return s.pairs.Crystalline() }

func (s *atoms) hostOf(grains int64) host { return host{grains, s.model.embedGrains(grains)} }

// lookUp returns the values of a curve at the distances that the last search found, and their slots.
func (s *atoms) lookUp(c *kernel.Curve, squares []float32) (values []float32, slots []int32) {
	s.values = slices.Grow(s.values[:0], len(squares)+kernel.Padding)[:len(squares)]
	s.model.pairs.path.LookUp(&c.Table, squares, s.values)
	s.visits += int64(len(squares))
	return s.values, s.pairs.neighbors.query.Slots[:len(squares)]
}

// survey finds every host afresh, in the box that the search is aimed at.
func (s *atoms) survey(room []host, box Box) ([]host, Macrostate) {
	n, count := &s.pairs.neighbors, len(s.config.Positions)
	hosts := slices.Grow(room[:0], count)[:count]
	clear(hosts)
	state := Macrostate{Particles: count, Volume: box.Volume(), Order: s.config.Order, Phase: s.config.Phase}
	n.eachPair(func(squares []float32) {
		state.Energy += s.model.pairs.energyOf(squares)
		shares, slots := s.lookUp(&s.model.shares, squares)
		var own int64
		for k, share := range shares {
			own += int64(share)
			hosts[n.particle[slots[k]]].grains += int64(share)
		}
		hosts[n.particle[n.origin]].grains += own
	})
	for i := range hosts {
		hosts[i] = s.hostOf(hosts[i].grains)
		state.Energy += hosts[i].energy
	}
	return hosts, state
}

func (s *atoms) Recompute() Macrostate {
	_, state := s.survey(nil, s.config.Box)
	return state
}

// visit notes what an atom at a point gives to all others but the one in a slot, times
// a sign. It returns their pair energy, and what they give to it.
func (s *atoms) visit(p Point, skip int32, sign int64) (energy float64, grains int64) {
	squares := s.pairs.neighbors.around(p, skip)
	shares, slots := s.lookUp(&s.model.shares, squares)
	particle, gains, touched := s.pairs.neighbors.particle, s.gains, s.touched
	for k, share := range shares {
		j := particle[slots[k]]
		if gains[j] == 0 {
			touched = append(touched, j)
		}
		gains[j] += sign * int64(share)
		grains += int64(share)
	}
	s.touched = touched
	return s.model.pairs.energyOf(squares), grains
}

// settle returns the change in the embedding energy of the atoms that were visited.
func (s *atoms) settle() (change float64) {
	altered, gains, hosts := s.altered[:0], s.gains, s.hosts
	for _, j := range s.touched {
		if gains[j] != 0 {
			grains := hosts[j].grains + gains[j]
			energy := s.model.embedGrains(grains)
			change += energy - hosts[j].energy
			altered, gains[j] = append(altered, alteration{j, host{grains, energy}}), 0
		}
	}
	s.altered, s.touched = altered, s.touched[:0]
	return change
}

func (s *atoms) Try(c *Change) {
	n, skip := &s.pairs.neighbors, int32(noSlot)
	if c.Kind == Rescale {
		box := s.config.Box.Stretched(c.Scale)
		n.aim(box, s.model.pairs.cutoff)
		s.rescaled, c.Next = s.survey(s.rescaled, box)
		n.aim(s.config.Box, s.model.pairs.cutoff)
		return
	}
	c.Next = s.config.Macrostate
	if c.Kind != Insert { // the atom leaves
		skip = n.slot(c.Index)
		energy, _ := s.visit(s.config.Positions[c.Index], skip, -1)
		c.Next.Energy -= energy + s.hosts[c.Index].energy
		c.Next.Particles--
	}
	if c.Kind != Remove { // and arrives
		energy, grains := s.visit(c.To, skip, 1)
		s.own = s.hostOf(grains)
		c.Next.Energy += energy + s.own.energy
		c.Next.Particles++
	}
	c.Next.Energy += s.settle()
	if c.Next.Particles == 0 {
		c.Next.Energy = 0
	}
}

func (s *atoms) Apply(c *Change) {
	s.pairs.Apply(c)
	if c.Kind == Rescale {
		s.hosts, s.rescaled, s.box = s.rescaled, s.hosts, s.config.Box
		return
	}
	for _, a := range s.altered {
		s.hosts[a.atom] = a.host
	}
	switch last := len(s.hosts) - 1; c.Kind {
	case Translate:
		s.hosts[c.Index] = s.own
	case Insert:
		s.hosts, s.gains = append(s.hosts, s.own), append(s.gains, 0)
	case Remove:
		s.hosts[c.Index] = s.hosts[last]
		s.hosts, s.gains = s.hosts[:last], s.gains[:last]
	}
}

// virial returns −Σ r·∂U/∂r over the pairs, and what any step at the cutoff adds to
// that. The step is as for a [gauge], but depends on the hosts of each pair.
func (s *atoms) virial(temperature float64) (smooth, impulse float64) {
	m, n := s.model, &s.pairs.neighbors
	slopes, steps := make([]float64, len(s.hosts)), make([]float64, len(s.hosts))
	last, stepped := m.density.value(m.pairs.cutoff), false
	for i, h := range s.hosts {
		density := float64(h.grains) * m.grain
		energy, slope := m.embed(density)
		slopes[i], steps[i] = slope*m.grain, m.pairs.jump/2+energy-profile(m.embed).value(density-last)
		stepped = stepped || math.Abs(steps[i]) > 1e-9*temperature
	}
	edge := newShell(m.pairs.cutoff, -shellWidth*m.Sigma())
	inner := float32(m.pairs.cutoff + edge.width)
	n.eachPair(func(squares []float32) {
		smooth += m.pairs.virialOf(squares)
		virials, slots := s.lookUp(&m.shareVirials, squares)
		for k, virial := range virials {
			i, j := n.particle[n.origin], n.particle[slots[k]]
			smooth += (slopes[i] + slopes[j]) * float64(virial)
			if stepped && squares[k] >= inner*inner {
				impulse += edge.weight(squares[k]) * math.Expm1((steps[i]+steps[j])/temperature)
			}
		}
	})
	return smooth, temperature * m.pairs.cutoff * impulse
}

// Pressure implements [Fluid].
func (s *atoms) Pressure(temperature float64) Pressure {
	smooth, impulse := s.virial(temperature)
	virial := (float64(s.config.Particles)*temperature + smooth/3) / s.config.Volume
	return Pressure{Total: virial + impulse/(3*s.config.Volume), Virial: virial}
}
