package pair

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
)

// GradualRescaler is a system of hard spheres or square wells. A plain rescaling of those must
// spare the closest pair, which limits its step in ln V to 1/N. This one can take 1/√N.
//
// The pairs pass to the new box a few at a time: each with its lower-numbered particle,
// which is then drawn afresh, by its Boltzmann factor, from a short line through it. If Z is
// the integral of that factor over the line, the chance of the step over that of its reverse
// cancels all of the change in the factor but Z′/Z. So the product of those takes the place of
// exp(−βΔU) in the rule of acceptance. The reverse takes the particles in the opposite
// order, and the two orders are equally likely.
type GradualRescaler interface {
	// RescaleGradually stretches a rectangular box if ln of that product exceeds a threshold, and
	// reports whether it did. The new box must fit the model.
	RescaleGradually(scale [3]float64, beta, threshold float64, random rand.Source) bool
}

type gradual struct {
	*System
	before []domain.Point
	slots  []int32
	lines  [2]line // before and after the pairs of a particle pass
}

// A line holds how many wells and cores cover each point from 0 to 1.
type line struct {
	level int // at 0
	steps []step
}

type step struct {
	at     float64
	change int
}

// A core counts for so many wells, which no particle can have.
const coreLevel = 1 << 20

func (l *line) add(s step) {
	if s.at <= 0 {
		l.level += s.change
	} else if s.at < 1 {
		k := len(l.steps)
		for l.steps = append(l.steps, s); k > 0 && l.steps[k-1].at > s.at; k-- {
			l.steps[k] = l.steps[k-1]
		}
		l.steps[k] = s
	}
}

// A sight has the lengths of one box, in units of a line: those of a [domain.Point] on the two
// axes across it, and the radii.
type sight struct {
	b, c, core, well float64
}

// cover adds a neighbor to some lines, given where it is along them and across.
func (s *sight) cover(lines []line, middle, db, dc float64) {
	aside, off := db*db*s.b*s.b+dc*dc*s.c*s.c, math.Abs(middle-0.5)
	nearest, furthest := aside+max(off-0.5, 0)*max(off-0.5, 0), aside+(off+0.5)*(off+0.5)
	sphere := func(radius float64, change int) {
		if nearest >= radius*radius {
			return
		}
		half := math.Inf(1)
		if furthest > radius*radius {
			half = math.Sqrt(radius*radius - aside)
		}
		for k := range lines {
			lines[k].add(step{middle - half, change})
			lines[k].add(step{middle + half, -change})
		}
	}
	sphere(s.core, coreLevel)
	sphere(s.well, 1)
}

// integrate sums factor^(wells − base) outside the cores, up to a limit. It returns the sum,
// and the point at which it stopped.
func (l *line) integrate(factor float64, base int, limit float64) (sum, at float64) {
	level, weight := l.level, 1.0
	for k := 0; k <= len(l.steps); k++ {
		next := step{at: 1}
		if k < len(l.steps) {
			next = l.steps[k]
		}
		if level < coreLevel {
			for ; base < level; base++ {
				weight *= factor
			}
			for ; base > level; base-- {
				weight /= factor
			}
			part := weight * (next.at - at)
			if sum+part > limit {
				return limit, at + (limit-sum)/weight
			}
			sum += part
		}
		level, at = level+next.change, next.at
	}
	return sum, at
}

func (s *gradual) RescaleGradually(scale [3]float64, beta, threshold float64, random rand.Source) bool {
	m, n, box := s.model, &s.Neighbors, s.config.Box.Stretched(scale)
	widths := [2][3]float64{s.config.Box.Widths(), box.Widths()}
	// No neighbor may reach a line from both sides of the box.
	length := min(0.4*m.potential.core, 0.9*(min(slices.Min(widths[0][:]), slices.Min(widths[1][:]))-m.traits.MinWidth))
	if !(length > 1e-3*m.potential.core) {
		return false
	}
	s.before = append(s.before[:0], s.config.Positions...)
	if size := len(s.before) + 2*kernel.Padding; len(s.slots) < size {
		s.slots = make([]int32, size)
	}
	n.Aim(s.config.Box, 1.001*(m.Cutoff/min(1, slices.Min(scale[:]))+length/2))
	n.Query.Slots = s.slots
	factor, falling, lnProduct := math.Exp(beta*m.potential.depth), random.Uint64()&1 == 1, 0.0
	for i := 0; i < len(s.before) && lnProduct > math.Inf(-1); i++ {
		particle := i
		if falling {
			particle = len(s.before) - 1 - i
		}
		lnProduct += math.Log(s.pass(particle, falling, &widths, length, factor, random))
	}
	n.Query.Slots = nil

	if lnProduct > threshold {
		// Rounding may leave an overlap, as the kernels see it.
		n.Aim(box, m.Cutoff)
		if state := s.macrostateIn(box, m.potential.core); state.Energy < math.Inf(1) {
			s.config.Box, s.config.Macrostate = box, state
			return true
		}
	}
	for i, p := range s.before {
		n.Move(i, p)
	}
	n.Aim(s.config.Box, m.Cutoff)
	return false
}

// pass draws one particle afresh, and returns Z′/Z.
func (s *gradual) pass(i int, falling bool, widths *[2][3]float64, length, factor float64, random rand.Source) float64 {
	n, bits, p := &s.Neighbors, random.Uint64(), s.config.Positions[i]
	a := int(uint64(uint32(bits)) * 3 >> 32)
	b, c := (a+1)%3, (a+2)%3
	span := domain.Span * length / max(widths[0][a], widths[1][a])
	p[a] += uint32(int32(span * (float64(bits>>32)/domain.Span - 0.5))) // the middle of the line

	var sights [2]sight
	for k, w := range widths {
		s.lines[k] = line{steps: s.lines[k].steps[:0]}
		unit := domain.Span / (span * w[a])
		sights[k] = sight{w[b] * unit / domain.Span, w[c] * unit / domain.Span, s.model.potential.core * unit, s.model.potential.well * unit}
	}
	// The pairs with lower numbers have all passed, or have all yet to.
	steady := &sights[1]
	if falling {
		steady = &sights[0]
	}
	squares := n.Around(p, n.Slot(i))
	n.Searches += 2 + int64(len(squares))/6
	along := [3][]uint32{n.Query.X, n.Query.Y, n.Query.Z}
	for _, slot := range s.slots[:len(squares)] {
		middle, db, dc := float64(int32(along[a][slot]-p[a]))/span+0.5, float64(int32(along[b][slot]-p[b])), float64(int32(along[c][slot]-p[c]))
		if int(n.Particle[slot]) < i {
			steady.cover(s.lines[:], middle, db, dc)
		} else {
			sights[0].cover(s.lines[:1], middle, db, dc)
			sights[1].cover(s.lines[1:], middle, db, dc)
		}
	}
	base := s.lines[0].level % coreLevel
	before, _ := s.lines[0].integrate(factor, base, math.Inf(1))
	after, _ := s.lines[1].integrate(factor, base, math.Inf(1))
	if before == 0 || after == 0 {
		return 0
	}
	_, at := s.lines[1].integrate(factor, base, after*float64(random.Uint64()>>11)/(1<<53))
	p[a] += uint32(int32(math.Round(span * (at - 0.5))))
	n.Move(i, p)
	return after / before
}
