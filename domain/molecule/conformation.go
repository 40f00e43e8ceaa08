package molecule

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/internal/kernel"
	"gonum.org/v1/gonum/spatial/r3"
)

func vec(p [3]float64) r3.Vec { return r3.Vec{X: p[0], Y: p[1], Z: p[2]} }

func array(v r3.Vec) [3]float64 { return [3]float64{v.X, v.Y, v.Z} }

// shapeOf returns some positions as a topology takes them, in the room of others.
func shapeOf(room []r3.Vec, positions [][3]float64) []r3.Vec {
	room = room[:0]
	for _, p := range positions {
		room = append(room, vec(p))
	}
	return room
}

func (s *Species) positions() (list [][3]float64) {
	for _, site := range s.Sites {
		list = append(list, site.Position)
	}
	return list
}

// center writes a shape to a conformation, about the centroid of its cores, and returns where that was.
func (k *kind) center(conformation [][3]float64, shape []r3.Vec) (centroid [3]float64) {
	var sum r3.Vec
	for _, site := range k.cored {
		sum = r3.Add(sum, shape[site])
	}
	sum = r3.Scale(1/float64(len(k.cored)), sum)
	for site, p := range shape {
		conformation[site] = array(r3.Sub(p, sum))
	}
	clear(conformation[len(shape):])
	return array(sum)
}

// arm is the greatest distance of one of so many sites from the position of the molecule, on average.
func (k *kind) arm(sites int) (mean float64) {
	for _, conformation := range k.typical {
		furthest := 0.0
		for _, p := range conformation[:sites] {
			furthest = max(furthest, domain.Length(p))
		}
		mean += furthest / float64(len(k.typical))
	}
	return mean
}

// roughReach is where the potential of a growth ends, in σ. The first shell of neighbors is all that tells trials apart.
const roughReach = 1.4

// flex finds the typical conformations, and the potentials for a growth between the groups.
func (m *Model) flex() {
	const count, warm = 64, 5 // the latter is kT/ε, near which chains boil
	deepest := 0.0
	m.rough = make([][]kernel.Rough, len(m.groups))
	for i, a := range m.groups {
		deepest = max(deepest, a.Epsilon)
		for _, b := range m.groups {
			p := m.Between(&a.Site, &b.Site)
			floor := math.Pow(min(roughReach, m.Cutoff/p.Sigma()), -6)
			m.rough[i] = append(m.rough[i], kernel.Rough{Square: float32(p.Sigma() * p.Sigma()), Scale: float32(4 * p.Depth()), Floor: float32(floor)})
		}
	}
	longest := len(slices.MaxFunc(m.Species, func(a, b Species) int { return len(a.Sites) - len(b.Sites) }).Sites)
	for a, s := range m.Species {
		k, shapes := &m.kinds[a], [][]r3.Vec{shapeOf(nil, s.positions())}
		if s.Topology != nil {
			m.sites, shapes = longest, s.Topology.Typical(1/(warm*deepest), count)
			k.span = slices.Max(slices.Concat(s.Topology.Spans()...))
		}
		for i, shape := range shapes {
			k.typical = append(k.typical, make([][3]float64, longest))
			k.center(k.typical[i], shape)
		}
	}
}

// Shaped returns the position and the conformation of a flexible molecule, given where its atoms are in a box, which may wrap each by itself.
// Also, how far from there its fixed bonds and rigid rings would put one. If it is to be exact, they do.
func (m *Model) Shaped(species int, box domain.Box, atoms [][3]float64, exact bool) (center [3]float64, conformation [][3]float64, miss float64) {
	t, shape := m.Species[species].Topology, shapeOf(nil, atoms)
	t.Unwrap(shape, func(d r3.Vec) r3.Vec { return vec(box.Separation(box.Point(array(d)), domain.Point{})) })
	t.Complete(shape, 0)
	conformed := slices.Clone(shape)
	if miss = t.Conform(conformed); exact {
		shape = conformed
	}
	conformation = make([][3]float64, m.sites)
	return m.kinds[species].center(conformation, shape), conformation, miss
}
