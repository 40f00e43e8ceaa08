package ewald

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
	"github.com/binodal/binodal/domain/internal/neighbor"
)

// A Molecule is one that is in a box, or might be.
type Molecule struct {
	Kind     int
	Centroid domain.Point
	Charges  []kernel.Charge
	Flexed   []Charge // the same in its own frame, unless they lie as those of its kind do

	// [Sum.Weigh] sets these.
	energy     float64 // but for the waves
	amplitudes []int32
}

// None is the number of no molecule.
const None = -1

// A Sum is the Coulomb energy of the molecules in one box, which must be neutral together.
type Sum struct {
	*Scheme
	distance float64   // the range
	owns     []float64 // by kind: see [Scheme.own]
	laid     float64   // the sum of that over the molecules that were laid out
	near     neighborhood

	waves      *waves
	scale      float32 // of the amplitudes, at which those of any configuration fit
	amplitudes []int32
	zeros      []int32
	scratch    Molecule
	work       float64
}

// NewSum returns one that has no box yet.
func (s *Scheme) NewSum() *Sum {
	sum := &Sum{Scheme: s, owns: make([]float64, len(s.kinds))}
	sum.near.Path, sum.near.Config, sum.near.Numbered, sum.near.Each = s.path, new(domain.Configuration), true, s.each
	for _, coefficient := range s.rough {
		sum.near.screened.Coefficients = append(sum.near.screened.Coefficients, float32(coefficient/math.Sqrt2))
	}
	return sum
}

// Lay starts afresh with so many molecules in a box. The function puts one of them in its place.
func (s *Sum) Lay(box domain.Box, tuning, molecules int, place func(i int, m *Molecule)) {
	s.distance = s.rangeIn(box, tuning)
	if shape := shapeOf(box, s.distance); s.waves == nil || shape != s.waves.shape {
		s.waves = newWaves(&s.split, shape, s.path, s.each)
		s.amplitudes, s.zeros = s.waves.fit(nil), s.waves.fit(nil)
	}
	for kind, charges := range s.kinds {
		s.owns[kind] = s.own(charges, s.distance)
	}
	s.scale = float32(1 << 31 / (8 * s.gross * float64(tuning)))
	clear(s.amplitudes)
	s.laid = 0
	s.near.empty(box, s.distance, s.reach)
	m := &s.scratch
	for i := range molecules {
		place(i, m)
		s.near.append(m)
		s.laid += s.ownOf(m)
		s.wave(m)
		s.path.Replace(s.amplitudes, m.amplitudes, s.zeros)
	}
	s.near.Shape = [3]int{}
	s.Prepare()
}

// Prepare is called before each run of trials.
func (s *Sum) Prepare() { s.near.prepare() }

func (s *Sum) ownOf(m *Molecule) float64 {
	if len(m.Flexed) == 0 {
		return s.owns[m.Kind]
	}
	s.work += float64(10 * len(m.Flexed) * len(m.Flexed))
	return s.own(m.Flexed, s.distance)
}

// Energy adds up all of it, just after [Sum.Lay], given the kind of each molecule.
func (s *Sum) Energy(kind func(i int) int) float64 {
	energy := s.rise(s.zeros, s.amplitudes, s.zeros) - s.laid
	for i, centroid := range s.near.Config.Positions {
		charges := s.near.of(i)[:len(s.kinds[kind(i)])]
		s.near.gather(centroid, charges, None, s.near.Slot(i), 0)
		energy += s.near.energy(charges)
	}
	s.near.lapse()
	return energy
}

// Weigh readies a molecule for [Sum.Rise]. It is that of some number, or would take its place, or [None].
// One that may shift a little and be weighed again is restless.
func (s *Sum) Weigh(m *Molecule, number int, restless bool) {
	if !s.near.serves(m.Charges, number) {
		margin := 0.0
		if restless {
			margin = skin * s.distance
		}
		s.near.gather(m.Centroid, m.Charges, number, neighbor.AllSlots, margin)
	}
	m.energy = s.near.energy(m.Charges) - s.ownOf(m)
	s.wave(m)
}

func (s *Sum) wave(m *Molecule) {
	m.amplitudes = s.waves.fit(m.amplitudes)
	s.waves.amplitudes(m.Charges, s.scale, m.amplitudes)
	s.work += float64(60 + len(m.amplitudes)*len(m.Charges)/24)
}

// parts returns those of a molecule, or nothing for nil.
func (s *Sum) parts(m *Molecule) (energy float64, amplitudes []int32) {
	if m == nil {
		return 0, s.zeros
	}
	return m.energy, m.amplitudes
}

// Rise is that in the energy if one molecule replaces another. Either may be nil.
func (s *Sum) Rise(to, from *Molecule) float64 {
	after, added := s.parts(to)
	before, removed := s.parts(from)
	s.work += float64(len(added) / 12)
	return after - before + s.rise(s.amplitudes, added, removed)
}

func (s *Sum) rise(sums, to, from []int32) float64 {
	return float64(s.path.Rise(s.waves.weights, sums, to, from)) / (float64(s.scale) * float64(s.scale) * s.distance)
}

// Replace makes that change to the molecule of some number. If it vanishes the last one takes its number, and a new one comes last.
func (s *Sum) Replace(number int, to, from *Molecule) {
	_, added := s.parts(to)
	_, removed := s.parts(from)
	s.path.Replace(s.amplitudes, added, removed)
	switch n := &s.near; {
	case from == nil:
		n.Charges = slices.Grow(n.Charges, s.each)[:len(n.Charges)+s.each]
		n.Add(to.Centroid)
		n.store(len(n.Config.Positions)-1, to)
		n.lapse()
	case to == nil:
		copy(n.of(number), n.Charges[len(n.Charges)-s.each:])
		n.Charges = n.Charges[:len(n.Charges)-s.each]
		n.Remove(number)
		n.lapse()
	default: // the list leaves it out, and so still holds
		n.Move(number, to.Centroid)
		n.store(number, to)
	}
}

// Work is that of [domain.Hamiltonian].
func (s *Sum) Work() float64 { return s.work + s.near.Work() + float64(s.near.pairs)/2 }
