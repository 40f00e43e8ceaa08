package molecule

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/ewald"
	"github.com/binodal/binodal/domain/internal/neighbor"
	"github.com/binodal/binodal/domain/topology"
)

// system is that of a [Model]. It is a [domain.Crowded], and a [domain.Flexible].
type system struct {
	*layout
	config *domain.Configuration
	spare  *layout // for another box, or a fresh sum

	// The molecule of the last number that was tried, if any, as it is and as it would be.
	last        int
	here, there *placed

	// By molecule, the energy within each flexible one, or NaN until it is needed.
	internals []float64

	builder builder
}

// NewSystem implements [domain.Model].
func (m *Model) NewSystem(c *domain.Configuration) domain.System {
	s := &system{layout: m.newLayout(), spare: m.newLayout(), config: c, last: ewald.None, here: new(placed), there: new(placed)}
	s.forget()
	if !s.retune() {
		s.lay(c, c.Box)
	}
	return s
}

// forget drops the energies within the molecules.
func (s *system) forget() {
	if s.sites > 0 {
		s.internals = slices.Repeat([]float64{math.NaN()}, len(s.config.Positions))
	}
}

// internal is the energy within a molecule.
func (s *system) internal(i int) float64 {
	if math.IsNaN(s.internals[i]) {
		s.internals[i] = s.within(s.config.SpeciesOf(i), s.config.Conformation(i))
	}
	return s.internals[i]
}

// allInternal is that within all.
func (s *system) allInternal() (sum float64) {
	for i := range s.internals {
		sum += s.internal(i)
	}
	return sum
}

// retune reports whether the number of molecules called for another Ewald sum, whose energy differs by its tolerance.
func (s *system) retune() bool {
	c := s.config
	tuning := ewald.Retune(c.Tuning, len(c.Positions))
	if s.charges == nil || tuning == c.Tuning {
		return false
	}
	c.Tuning = tuning
	c.Energy = s.measure(s.layout, c.Box).Energy
	return true
}

func (s *system) Prepare() {
	s.last = ewald.None
	s.forget() // or the work would depend on history
	if s.retune() {
		return
	}
	s.layCores(s.config)
	if s.coulomb != nil {
		s.coulomb.Prepare()
	}
}

// measure lays out the molecules in a box, and sums their energy.
func (s *system) measure(l *layout, box domain.Box) domain.Macrostate {
	l.lay(s.config, box)
	pairs, tail, coulomb := l.terms(s.config)
	state := s.config.Macrostate
	state.Particles, state.Volume, state.Energy = len(s.config.Positions), box.Volume(), pairs+tail+coulomb+s.allInternal()
	return state
}

func (s *system) Recompute() domain.Macrostate {
	s.forget()
	return s.measure(s.spare, s.config.Box)
}

func (s *system) Work() float64 { return s.work() + s.spare.work() + s.builder.work() }

// put places a molecule that would take the place of that of some number, if any.
func (s *system) put(p *placed, at *pose, number int, restless bool) {
	s.putCores(p, at)
	if s.coulomb != nil {
		s.putCharges(&p.charged, at)
		s.coulomb.Weigh(&p.charged, number, restless)
	}
}

// absent is the molecule that a change takes from its place.
func (s *system) absent(c *domain.Change) absence {
	if c.Kind == domain.Insert {
		return absence{ewald.None, ewald.None}
	}
	return absence{c.Index, s.config.SpeciesOf(c.Index)}
}

func restless(c *domain.Change) bool { return c.Kind == domain.Translate || c.Kind.Reshapes() }

// recall returns that molecule, as it is.
func (s *system) recall(c *domain.Change) *placed {
	if c.Index != s.last {
		s.last = c.Index
		s.put(s.here, s.poseOf(s.config, c.Index), c.Index, restless(c))
	}
	return s.here
}

// Try takes every change of one molecule as the replacement of one by another, of which either may be absent.
func (s *system) Try(c *domain.Change) {
	now := s.config
	if c.Kind == domain.Rescale {
		c.Next = s.measure(s.spare, now.Box.Stretched(c.Scale))
		return
	}

	c.Next = now.Macrostate

	old, more, lifted, laid, conformation := s.absent(c), ewald.None, allSites, allSites, c.Conformation
	switch c.Kind {
	case domain.Translate:
		more, conformation = old.species, now.Conformation(c.Index)
	case domain.Flex, domain.Regrow:
		more, lifted, laid, c.Next.Energy = old.species, topology.Set(c.Lifted), topology.Set(c.Laid), c.Next.Energy+c.Strain
	case domain.Insert, domain.Relabel:
		more = int(c.Label)
	}
	whole := s.sites > 0 && !restless(c)
	if c.Kind != domain.Insert {
		c.Next.Particles, c.Next.Energy = c.Next.Particles-1, c.Next.Energy-s.dispersion(s.recall(c), lifted, old)
		if whole {
			c.Next.Energy -= s.internal(c.Index)
		}
	}
	if c.Kind != domain.Remove {
		s.put(s.there, s.posed(more, &c.To, &c.Orientation, conformation), old.number, restless(c))
		c.Next.Particles, c.Next.Energy = c.Next.Particles+1, c.Next.Energy+s.dispersion(s.there, laid, old)
		if whole {
			c.Next.Energy += s.within(more, conformation)
		}
	}
	if more != old.species {
		c.Next.Energy += s.tailWith(more, old.species) - s.tailWith(ewald.None, ewald.None)
	}
	if s.coulomb != nil {
		c.Next.Energy += s.coulomb.Rise(s.charged(c.Kind))
	}
	if c.Next.Particles == 0 {
		c.Next.Energy = 0 // and not the rounding errors of all that came before
	}
}

// charged returns the charges that a kind of change brings, and those that it takes away.
func (s *system) charged(kind domain.ChangeKind) (to, from *ewald.Molecule) {
	switch kind {
	case domain.Insert:
		return &s.there.charged, nil
	case domain.Remove:
		return nil, &s.here.charged
	}
	return &s.there.charged, &s.here.charged
}

func (s *system) Apply(c *domain.Change) {
	now, i := s.config, c.Index
	now.Macrostate, s.last, s.stale = c.Next, ewald.None, true
	if c.Kind == domain.Rescale {
		s.layout, s.spare = s.spare, s.layout
		now.Box = s.box
		return
	}

	if s.coulomb != nil {
		to, from := s.charged(c.Kind)
		s.coulomb.Replace(i, to, from)
	}
	switch c.Kind {
	case domain.Flex, domain.Regrow:
		s.conform(i, c.Conformation)
		fallthrough
	case domain.Translate:
		now.Positions[i], now.Orientations[i] = c.To, c.Orientation
		s.shift(i, s.there)
		s.last, s.here, s.there = i, s.there, s.here
	case domain.Relabel:
		now.Positions[i], now.Orientations[i], now.Labels[i] = c.To, c.Orientation, c.Label
		s.conform(i, c.Conformation)
		s.leave(i, s.here)
		s.join(i, s.there)
	case domain.Insert:
		now.Positions, now.Orientations, s.place = append(now.Positions, c.To), append(now.Orientations, c.Orientation), append(s.place, 0)
		if s.sites > 0 {
			now.Conformations, s.internals = append(now.Conformations, c.Conformation...), append(s.internals, math.NaN())
		}
		if s.traits.Mixture {
			now.Labels = append(now.Labels, c.Label)
		}
		s.join(len(s.place)-1, s.there)
	case domain.Remove:
		s.leave(i, s.here)
		if last := len(s.place) - 1; i != last {
			s.members[now.SpeciesOf(last)][s.place[last]] = int32(i)
		}
		copy(now.Conformation(i), now.Conformation(len(s.place)-1))
		now.Conformations, s.internals = now.Conformations[:len(now.Conformations)-s.sites], without(s.internals, i)
		now.Positions, now.Orientations, now.Labels, s.place = without(now.Positions, i), without(now.Orientations, i), without(now.Labels, i), without(s.place, i)
	}
}

// conform gives a molecule another conformation, if it has any.
func (s *system) conform(i int, conformation [][3]float64) {
	if copy(s.config.Conformation(i), conformation) > 0 {
		s.internals[i] = math.NaN()
	}
}

// without puts the last of a list, unless it is empty, in the place of another.
func without[T any](list []T, i int) []T {
	if len(list) == 0 {
		return list
	}
	list[i] = list[len(list)-1]
	return list[:len(list)-1]
}

// Crowding implements [domain.Crowded].
func (s *system) Crowding(c *domain.Change) float64 {
	if c.Kind == domain.Remove {
		return s.dispersion(s.recall(c), allSites, s.absent(c))
	}
	s.putCores(&s.scratch, s.posed(int(c.Label), &c.To, &c.Orientation, c.Conformation))
	return s.dispersion(&s.scratch, allSites, s.absent(c))
}

// Pressure takes −∂U/∂V at fixed orientations as a central difference, which counts the pairs that
// cross the cutoff too. Its step leaves a bias of about 3·10⁻⁶ of the repulsive virial.
func (s *system) Pressure(temperature float64) (domain.Pressure, bool) {
	const step = 1e-3 // in ln V
	c := s.config
	energy := func(growth float64) float64 { return s.measure(s.spare, c.Box.Scaled(math.Exp(growth/3))).Energy }
	return domain.Pressure{Total: (float64(c.Particles)*temperature - (energy(step)-energy(-step))/(2*step)) / c.Volume, Virial: math.NaN()}, true
}

func (s *system) Admits(box domain.Box) bool { return box.Fits(s.Model) }

// Crystalline goes by the centers.
func (s *system) Crystalline() bool {
	return neighbor.Orderliness(s.config.Box, s.config.Positions) > 1
}
