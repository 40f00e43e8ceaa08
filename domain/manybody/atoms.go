package manybody

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
	"github.com/binodal/binodal/domain/internal/neighbor"
	"github.com/binodal/binodal/domain/internal/spline"
	"github.com/binodal/binodal/domain/pair"
)

// atoms is the [domain.System] of an [Model]. It adds the embedding term to that of the pairs, in the same pass
// over the neighbors. It keeps the density at each atom, as a
// whole number of grains, which makes that a function of the configuration alone.
type atoms struct {
	pairs  *pair.System // for the search
	model  *Model
	config *domain.Configuration
	hosts  []host
	box    domain.Box // in which those were found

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

// NewSystem implements [domain.Model].
func (m *Model) NewSystem(c *domain.Configuration) domain.System { return m.newSystem(c) }

func (m *Model) newSystem(c *domain.Configuration) *atoms {
	s := &atoms{pairs: m.pairs.NewPlainSystem(c), model: m, config: c, gains: make([]int64, len(c.Positions))}
	s.pairs.Neighbors.Numbered = true
	s.pairs.Neighbors.Rebuild()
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

func (s *atoms) Admits(box domain.Box) bool { return s.pairs.Admits(box) }

func (s *atoms) hostOf(grains int64) host { return host{grains, s.model.embedGrains(grains)} }

// lookUp returns the values of a curve at the distances that the last search found, and their slots.
func (s *atoms) lookUp(c *kernel.Curve, squares []float32) (values []float32, slots []int32) {
	s.values = slices.Grow(s.values[:0], len(squares)+kernel.Padding)[:len(squares)]
	s.model.pairs.Path.LookUp(&c.Table, squares, s.values)
	s.visits += int64(len(squares))
	return s.values, s.pairs.Neighbors.Query.Slots[:len(squares)]
}

// survey finds every host afresh, in the box that the search is aimed at.
func (s *atoms) survey(room []host, box domain.Box) ([]host, domain.Macrostate) {
	n, count := &s.pairs.Neighbors, len(s.config.Positions)
	hosts := slices.Grow(room[:0], count)[:count]
	clear(hosts)
	state := s.config.Macrostate
	state.Particles, state.Volume, state.Energy = count, box.Volume(), 0
	n.EachPair(func(squares []float32) {
		state.Energy += s.model.pairs.EnergyOf(squares)
		shares, slots := s.lookUp(&s.model.shares, squares)
		var own int64
		for k, share := range shares {
			own += int64(share)
			hosts[n.Particle[slots[k]]].grains += int64(share)
		}
		hosts[n.Particle[n.Origin]].grains += own
	})
	for i := range hosts {
		hosts[i] = s.hostOf(hosts[i].grains)
		state.Energy += hosts[i].energy
	}
	return hosts, state
}

func (s *atoms) Recompute() domain.Macrostate {
	_, state := s.survey(nil, s.config.Box)
	return state
}

// visit notes what an atom at a point gives to all others but the one in a slot, times
// a sign. It returns their pair energy, and what they give to it.
func (s *atoms) visit(p domain.Point, skip int32, sign int64) (energy float64, grains int64) {
	squares := s.pairs.Neighbors.Around(p, skip)
	shares, slots := s.lookUp(&s.model.shares, squares)
	particle, gains, touched := s.pairs.Neighbors.Particle, s.gains, s.touched
	for k, share := range shares {
		j := particle[slots[k]]
		if gains[j] == 0 {
			touched = append(touched, j)
		}
		gains[j] += sign * int64(share)
		grains += int64(share)
	}
	s.touched = touched
	return s.model.pairs.EnergyOf(squares), grains
}

// settle returns the change in the embedding energy of the atoms that were visited.
func (s *atoms) settle() (change float64) {
	altered, gains, hosts, pieces := s.altered[:0], s.gains, s.hosts, s.model.tables.embedding.Pieces
	for _, j := range s.touched {
		if gains[j] != 0 {
			grains := hosts[j].grains + gains[j]
			energy, within := embedWithin(pieces, grains)
			if !within {
				energy = s.model.embedGrains(grains)
			}
			change += energy - hosts[j].energy
			altered, gains[j] = append(altered, alteration{j, host{grains, energy}}), 0
		}
	}
	s.altered, s.touched = altered, s.touched[:0]
	return change
}

func (s *atoms) Try(c *domain.Change) {
	n, skip := &s.pairs.Neighbors, int32(neighbor.NoSlot)
	if c.Kind == domain.Rescale {
		box := s.config.Box.Stretched(c.Scale)
		n.Aim(box, s.model.pairs.Cutoff)
		s.rescaled, c.Next = s.survey(s.rescaled, box)
		n.Aim(s.config.Box, s.model.pairs.Cutoff)
		return
	}
	c.Next = s.config.Macrostate
	if c.Kind != domain.Insert { // the atom leaves
		skip = n.Slot(c.Index)
		energy, _ := s.visit(s.config.Positions[c.Index], skip, -1)
		c.Next.Energy -= energy + s.hosts[c.Index].energy
		c.Next.Particles--
	}
	if c.Kind != domain.Remove { // and arrives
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

func (s *atoms) Apply(c *domain.Change) {
	s.pairs.Apply(c)
	if c.Kind == domain.Rescale {
		s.hosts, s.rescaled, s.box = s.rescaled, s.hosts, s.config.Box
		return
	}
	for _, a := range s.altered {
		s.hosts[a.atom] = a.host
	}
	switch last := len(s.hosts) - 1; c.Kind {
	case domain.Translate:
		s.hosts[c.Index] = s.own
	case domain.Insert:
		s.hosts, s.gains = append(s.hosts, s.own), append(s.gains, 0)
	case domain.Remove:
		s.hosts[c.Index] = s.hosts[last]
		s.hosts, s.gains = s.hosts[:last], s.gains[:last]
	}
}

// virial returns −Σ r·∂U/∂r over the pairs, and what any step at the cutoff adds to
// that. The step is as for a pair potential, but depends on the hosts of each pair.
func (s *atoms) virial(temperature float64) (smooth, impulse float64) {
	m, n := s.model, &s.pairs.Neighbors
	slopes, steps := make([]float64, len(s.hosts)), make([]float64, len(s.hosts))
	last, stepped := m.level.density.Value(m.pairs.Cutoff), false
	for i, h := range s.hosts {
		density := float64(h.grains) * m.grain
		energy, slope := m.tables.embed(density)
		slopes[i], steps[i] = slope*m.grain, m.pairs.Jump/2+energy-spline.Profile(m.tables.embed).Value(density-last)
		stepped = stepped || math.Abs(steps[i]) > 1e-9*temperature
	}
	edge := pair.NewShell(m.pairs.Cutoff, -pair.ShellWidth*m.traits.Size)
	inner := float32(m.pairs.Cutoff + edge.Width)
	n.EachPair(func(squares []float32) {
		smooth += m.pairs.VirialOf(squares)
		virials, slots := s.lookUp(&m.shareVirials, squares)
		for k, virial := range virials {
			i, j := n.Particle[n.Origin], n.Particle[slots[k]]
			smooth += (slopes[i] + slopes[j]) * float64(virial)
			if stepped && squares[k] >= inner*inner {
				impulse += edge.Weight(squares[k]) * math.Expm1((steps[i]+steps[j])/temperature)
			}
		}
	})
	return smooth, temperature * m.pairs.Cutoff * impulse
}

// Pressure implements [domain.System].
func (s *atoms) Pressure(temperature float64) (domain.Pressure, bool) {
	smooth, impulse := s.virial(temperature)
	virial := (float64(s.config.Particles)*temperature + smooth/3) / s.config.Volume
	return domain.Pressure{Total: virial + impulse/(3*s.config.Volume), Virial: virial}, true
}
