package molecule

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
	"github.com/binodal/binodal/domain/topology"
	"gonum.org/v1/gonum/spatial/r3"
)

// A builder draws the conformations of one system. It works in the frame of the molecule, and is its [topology.Surroundings].
type builder struct {
	*layout
	growers []*topology.Grower // by species
	// By species, βF of a lone molecule at some β.
	beta float64
	lone []float64

	at      pose
	origin  domain.Point
	without absence
	back    [3][3]float32 // from the fractions of the box to that frame

	shape        []r3.Vec
	conformation [][3]float64
	first        [topology.Trials][]r3.Vec
	neighbors    [][3]float32
	trials       []kernel.Trials
	cores        []int
}

func (b *builder) work() (work float64) {
	for _, g := range b.growers {
		if g != nil {
			work += g.Work
		}
	}
	return work
}

// build readies the builder for a molecule at some place, and returns it with the grower of its species, if that has one.
func (s *system) build(c *domain.Change, at *pose) (*builder, *topology.Grower) {
	b := &s.builder
	if b.growers == nil {
		b.growers, b.lone, b.conformation = make([]*topology.Grower, len(s.kinds)), make([]float64, len(s.kinds)), make([][3]float64, s.sites)
		for k := range b.first {
			b.first[k] = make([]r3.Vec, s.sites)
		}
		for i, species := range s.Species {
			if species.Topology != nil {
				b.growers[i] = species.Topology.NewGrower()
			}
		}
	}
	b.layout, b.at, b.origin, b.without = s.layout, *at, *at.center, s.absent(c)
	b.at.center, b.shape = &b.origin, shapeOf(b.shape, at.sites[:len(s.Species[at.species].Sites)])
	for i := range 3 {
		for k, edge := range s.box.Edges {
			b.back[i][k] = float32((at.turn[0][i]*edge[0] + at.turn[1][i]*edge[1] + at.turn[2][i]*edge[2]) / domain.Span)
		}
	}
	return b, b.growers[at.species]
}

// finish gives a change the shape that was drawn.
func (b *builder) finish(c *domain.Change) {
	centroid := b.kinds[b.at.species].center(b.conformation, b.shape)
	b.at.put((*[3]uint32)(&c.To), &centroid)
	c.Conformation = b.conformation
}

// Guess implements [topology.Surroundings] by the first shell of neighbors, without their charges.
func (b *builder) Guess(center r3.Vec, sites []int, positions *[topology.Trials][]r3.Vec, energies *[topology.Trials]float64) {
	own, furthest := &b.kinds[b.at.species], 0.0
	b.trials, b.cores = b.trials[:0], b.cores[:0]
	for _, site := range sites {
		core := slices.Index(own.cored, site)
		if core < 0 {
			continue
		}
		b.trials, b.cores = append(b.trials, kernel.Trials{}), append(b.cores, own.first+core)
		t := &b.trials[len(b.trials)-1]
		for k := range positions {
			d := r3.Sub(positions[k][site], center)
			t.X[k], t.Y[k], t.Z[k], furthest = float32(d.X), float32(d.Y), float32(d.Z), max(furthest, r3.Norm2(d))
		}
	}
	if len(b.cores) == 0 {
		return
	}
	var p domain.Point
	b.at.put((*[3]uint32)(&p), new(array(center)))
	for species := range b.kinds {
		k := &b.kinds[species]
		for other := k.first; other < k.first+len(k.cores) && len(b.members[species]) > 0; other++ {
			b.meet(p, math.Sqrt(furthest), species, other)
		}
	}
	for i := range b.trials {
		for k, energy := range b.trials[i].Energies {
			energies[k] += float64(energy)
		}
	}
}

// meet adds to the trials, which lie within some distance of a point, their energy with one core of all molecules of a species.
func (b *builder) meet(p domain.Point, distance float64, species, other int) {
	n, widest := &b.searches[other], float32(0)
	for _, core := range b.cores {
		widest = max(widest, b.rough[core][other].Square)
	}
	b.neighbors = b.neighbors[:0]
	for _, slot := range n.Near(p, (distance+min(roughReach*math.Sqrt(float64(widest)), b.Cutoff))/b.Cutoff, b.skipped(n, species, b.without)) {
		m, x, y, z := &b.back, float32(int32(n.Query.X[slot]-p[0])), float32(int32(n.Query.Y[slot]-p[1])), float32(int32(n.Query.Z[slot]-p[2]))
		b.neighbors = append(b.neighbors, [3]float32{m[0][0]*x + m[0][1]*y + m[0][2]*z, m[1][0]*x + m[1][1]*y + m[1][2]*z, m[2][0]*x + m[2][1]*y + m[2][2]*z})
	}
	b.extra += float64(len(b.neighbors) * (4 + 2*len(b.cores)))
	for i := 0; i < len(b.cores) && len(b.neighbors) > 0; i++ {
		n.Path.Guess(&b.rough[b.cores[i]][other], b.neighbors, &b.trials[i])
	}
}

// inBall is a uniformly random point of that in which the first site is tried.
func (b *builder) inBall(random rand.Source) r3.Vec {
	radius := 0.0
	for a := range b.kinds { // which is the same for all species, so that one can take the place of another
		radius = max(radius, b.kinds[a].cores[0].Sigma)
	}
	signed := func() float64 { return 2*topology.Uniform(random) - 1 }
	for {
		if v := (r3.Vec{X: signed(), Y: signed(), Z: signed()}); r3.Norm2(v) < 1 {
			return r3.Scale(radius, v)
		}
	}
}

// seed tries the root of a flexible molecule, or all of a rigid one, at some points of a ball. If it is new, the ball is about
// the origin. If it is old, the ball is any that holds it, and it is the first trial. It returns ln of the factor, and the center.
//
// If the trials have a small mean weight, a growth goes on only with a chance in proportion to that, which the factor makes up for.
func (b *builder) seed(g *topology.Grower, old bool, beta float64, random rand.Source) (lnFactor float64, center r3.Vec) {
	const lenience = 1.5
	var root r3.Vec
	sites := b.kinds[b.at.species].cored
	if g != nil {
		root, sites = b.shape[g.Root()], []int{g.Root()}
	}
	if old {
		center = r3.Add(root, b.inBall(random))
	}
	var shifts [topology.Trials]r3.Vec
	var energies, spreads [topology.Trials]float64
	for k := range shifts {
		if spreads[k] = 1; k > 0 || !old {
			shifts[k] = r3.Sub(r3.Add(center, b.inBall(random)), root)
		}
		for _, site := range sites {
			b.first[k][site] = r3.Add(b.shape[site], shifts[k])
		}
	}
	b.Guess(center, sites, &b.first, &energies)
	chosen, lnFactor := topology.Choose(&energies, &spreads, old, beta, random)
	lnChance := min(lnFactor-beta*energies[chosen]+lenience, 0)
	if !old && lnChance < 0 && !(topology.Uniform(random) < math.Exp(lnChance)) {
		return math.Inf(-1), center
	}
	for site := range b.shape {
		b.shape[site] = r3.Add(b.shape[site], shifts[chosen])
	}
	return lnFactor - lnChance, center
}

// whole draws a molecule, or retraces it.
func (b *builder) whole(g *topology.Grower, old bool, beta float64, random rand.Source) (lnFactor float64, center r3.Vec) {
	if lnFactor, center = b.seed(g, old, beta, random); g == nil || math.IsInf(lnFactor, 0) {
		return lnFactor, center
	}
	if beta != b.beta {
		b.beta = beta
		for i, own := range b.growers {
			if own != nil {
				b.lone[i] = own.Internal(1/beta, 1/beta).At(beta)
			}
		}
	}
	return lnFactor + g.Grow(b.shape, old, beta, b, random) + b.lone[b.at.species], center
}

// Build implements [domain.Flexible].
func (s *system) Build(c *domain.Change, beta float64, random rand.Source) float64 {
	c.Orientation = domain.RandomOrientation(random)
	b, g := s.build(c, s.posed(int(c.Label), &c.To, &c.Orientation, s.kinds[int(c.Label)].typical[0]))
	lnFactor, _ := b.whole(g, false, beta, random)
	b.finish(c)
	return lnFactor
}

// Unbuild implements [domain.Flexible].
func (s *system) Unbuild(c *domain.Change, beta float64, random rand.Source) float64 {
	b, g := s.build(c, s.poseOf(s.config, c.Index))
	lnFactor, center := b.whole(g, true, beta, random)
	b.at.put((*[3]uint32)(&c.To), new(array(center)))
	return -lnFactor
}

// reshape makes a change of what a function does to the shape of its molecule.
func (s *system) reshape(c *domain.Change, alter func(b *builder, g *topology.Grower) (float64, topology.Set)) float64 {
	c.Kind, c.Orientation = domain.Reshape, s.config.Orientations[c.Index]
	b, g := s.build(c, s.poseOf(s.config, c.Index))
	if g == nil {
		return math.Inf(-1)
	}
	lnFactor, moved := alter(b, g)
	c.Moved = uint64(moved)
	b.finish(c)
	return lnFactor
}

// Regrow implements [domain.Flexible].
func (s *system) Regrow(c *domain.Change, beta float64, random rand.Source) float64 {
	return s.reshape(c, func(b *builder, g *topology.Grower) (float64, topology.Set) {
		return g.Regrow(b.shape, beta, b, random)
	})
}

// Flex implements [domain.Flexible].
func (s *system) Flex(c *domain.Change, beta, step float64, random rand.Source) float64 {
	return s.reshape(c, func(b *builder, g *topology.Grower) (float64, topology.Set) {
		return g.Flex(b.shape, beta, step, random)
	})
}
