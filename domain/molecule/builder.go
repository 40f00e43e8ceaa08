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

	at     pose
	origin domain.Point

	back [3][3]float32 // from the fractions of the box to that frame

	shape        []r3.Vec
	conformation [][3]float64
	first        topology.Choice

	// The last approach was about a center, for some sites that have cores. It found these neighbors in each group.
	center    r3.Vec
	cores     []int
	neighbors [][][3]float32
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
		b.first, b.neighbors = topology.NewChoice(s.sites), make([][][3]float32, len(s.groups))
		for i, species := range s.Species {
			if species.Topology != nil {
				b.growers[i] = species.Topology.NewGrower()
			}
		}
	}
	b.layout, b.at, b.origin = s.layout, *at, *at.center
	b.leaveOut(s.absent(c))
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

// Approach implements [topology.Surroundings] by the first shell of neighbors.
func (b *builder) Approach(center r3.Vec, reach float64, sites []int) (found int) {
	own := &b.kinds[b.at.species]
	b.center, b.cores = center, b.cores[:0]
	for _, site := range sites {
		if core := slices.Index(own.cored, site); core >= 0 {
			b.cores = append(b.cores, core)
		}
	}
	if len(b.cores) == 0 {
		return 0
	}
	var p domain.Point
	b.at.put((*[3]uint32)(&p), new(array(center)))
	for other := range b.groups {
		n, near, widest := &b.searches[other], b.neighbors[other][:0], float32(0)
		for _, core := range b.cores {
			widest = max(widest, b.rough[own.cores[core].group][other].Square)
		}
		for _, slot := range n.Near(p, (reach+min(roughReach*math.Sqrt(float64(widest)), b.Cutoff))/b.Cutoff) {
			m, x, y, z := &b.back, float32(int32(n.Query.X[slot]-p[0])), float32(int32(n.Query.Y[slot]-p[1])), float32(int32(n.Query.Z[slot]-p[2]))
			near = append(near, [3]float32{m[0][0]*x + m[0][1]*y + m[0][2]*z, m[1][0]*x + m[1][1]*y + m[1][2]*z, m[2][0]*x + m[2][1]*y + m[2][2]*z})
		}
		b.neighbors[other], found = near, found+len(near)
	}
	b.extra += float64(found * (4 + 2*len(b.cores)))
	return found
}

// Guess implements [topology.Surroundings], without the charges.
func (b *builder) Guess(c *topology.Choice) {
	own := &b.kinds[b.at.species]
	var t kernel.Trials
	for _, core := range b.cores {
		for k, positions := range c.Positions[:c.Trials] {
			d := r3.Sub(positions[own.cored[core]], b.center)
			t.X[k], t.Y[k], t.Z[k] = float32(d.X), float32(d.Y), float32(d.Z)
		}
		for other, near := range b.neighbors {
			if len(near) > 0 {
				b.searches[other].Path.Guess(&b.rough[own.cores[core].group][other], near, &t)
			}
		}
	}
	for k := range c.Trials {
		c.Guesses[k] = float64(t.Energies[k])
	}
}

// ball is the radius of that in which the first site is tried. It is the same for all species, so that one can take the place of another.
func (m *Model) ball() (radius float64) {
	for a := range m.kinds {
		radius = max(radius, m.groups[m.kinds[a].cores[0].group].Sigma)
	}
	return radius
}

// inBall is a uniformly random point of one about the origin.
func inBall(radius float64, random rand.Source) r3.Vec {
	signed := func() float64 { return 2*topology.Uniform(random) - 1 }
	for {
		if v := (r3.Vec{X: signed(), Y: signed(), Z: signed()}); r3.Norm2(v) < 1 {
			return r3.Scale(radius, v)
		}
	}
}

// seed tries the root of a flexible molecule, or all of a rigid one, at some points of a ball. If it is new, the ball is about
// the origin. If it is old, the ball is any that holds it, and it is the first trial. It returns ln of the factor, and the center.
func (b *builder) seed(g *topology.Grower, old bool, beta float64, random rand.Source) (lnFactor float64, center r3.Vec) {
	var root r3.Vec
	c, radius, sites, arm := &b.first, b.ball(), b.kinds[b.at.species].cored, b.traits.Arms[b.at.species]
	if g != nil {
		root, sites, arm = b.shape[g.Root()], []int{g.Root()}, 0
	}
	if old {
		center = r3.Add(root, inBall(radius, random))
	}
	neighbors := b.Approach(center, radius+arm, sites)
	c.Begin(1, neighbors)
	var shifts [topology.MostTrials]r3.Vec
	for k := range c.Trials {
		if c.Spreads[k] = 1; k > 0 || !old {
			shifts[k] = r3.Sub(r3.Add(center, inBall(radius, random)), root)
		}
		for _, site := range sites {
			c.Positions[k][site] = r3.Add(b.shape[site], shifts[k])
		}
	}
	if neighbors > 0 {
		b.Guess(c)
	}
	chosen, lnFactor := c.Choose(old, beta, random)
	for site := range b.shape {
		b.shape[site] = r3.Add(b.shape[site], shifts[chosen])
	}
	return lnFactor, center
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

// Reshape implements [domain.Flexible].
func (s *system) Reshape(c *domain.Change, beta, step float64, random rand.Source) float64 {
	c.Orientation = s.config.Orientations[c.Index]
	b, g := s.build(c, s.poseOf(s.config, c.Index))
	var r topology.Reshaping
	switch {
	case g == nil:
		return math.Inf(-1)
	case c.Kind == domain.Flex:
		r = g.Flex(b.shape, beta, step, random)
	default:
		r = g.Regrow(b.shape, beta, b, random)
	}
	if math.IsInf(r.LnFactor, -1) {
		return r.LnFactor
	}
	for _, pair := range r.Slid {
		if sites := s.Species[b.at.species].Sites; sites[pair[0]].class() != sites[pair[1]].class() {
			r.Lifted, r.Laid = r.Lifted|topology.SetOf(pair[0]), r.Laid|topology.SetOf(pair[1])
		}
	}
	c.Lifted, c.Laid, c.Strain = uint64(r.Lifted), uint64(r.Laid), r.Strain
	b.finish(c)
	return r.LnFactor
}
