package topology

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
)

// lay plans the growths, and builds the reference shape on the way.
func (m *Molecule) lay() error {
	// A growth starts in the middle, so that no chain of steps is long.
	apart, best := Apart(len(m.neighbors), m.Bonds), math.MaxInt
	for site := range m.atoms.Members {
		farthest := 0
		for other := range m.atoms.Members {
			farthest = max(farthest, apart[site][other])
		}
		if farthest < best {
			m.root, best = site, farthest
		}
	}
	if m.neighbors[m.root] != 0 {
		second := slices.Max(slices.Collect(m.neighbors[m.root].Members))
		both := SetOf(m.root, second)
		first := m.step(-1, -1, m.root, SetOf(second), both)
		m.whole = append(plan{first}, m.plan(both, [2]int{second, m.root}, [2]int{m.root, second})...)
	}
	shapes := map[Set][]r3.Vec{}
	for _, ring := range m.rings {
		if ring != 0 && shapes[ring] == nil {
			var err error
			if shapes[ring], err = m.relaxRing(ring); err != nil {
				return err
			}
		}
	}
	for _, s := range m.whole {
		m.settle(s, shapes[m.rings[s.at]])
	}
	m.Complete(m.Reference, 0)

	for _, b := range m.Bonds {
		for _, way := range [][2]int{b.Sites, {b.Sites[1], b.Sites[0]}} {
			if side := m.branch(way[0], way[1]); !side.Has(way[0]) && side.count() > 1 {
				m.ends = append(m.ends, m.plan(m.atoms&^side|SetOf(way[1]), way))
			}
		}
	}
	for _, j := range m.joints {
		j.measure(new(j.frame(m.Reference)), j.reference, m.Reference)
		for _, c := range j.reference {
			j.reach = max(j.reach, c[radius])
		}
	}
	return nil
}

// lowest returns where a function is least, on a grid.
func lowest(low, high float64, f func(float64) float64) float64 {
	const points = 721
	grid, values := floats.Span(make([]float64, points), low, high), make([]float64, points)
	for i, x := range grid {
		values[i] = f(x)
	}
	return grid[floats.MinIdx(values)]
}

// settle places the atoms of one step where their energy is least, or as they lie in a ring of some shape.
// Slight preferences spread out those that nothing else directs.
func (m *Molecule) settle(s step, ring []r3.Vec) {
	const slight, open = 1e-7, 2.0
	j, c := s.joint, s.reference
	for i, site := range j.atoms {
		c[i] = spherical{1, open, 2 * math.Pi * float64(i) / float64(len(j.atoms))}
		if ring != nil {
			continue
		}
		b := m.bond(j.at, site)
		c[i][radius] = b.Length
		if m.free(j, i, radius) && (b.Spring == FENE || len(m.among(SetOf(j.at, site), SetOf(site)).Pairs) > 0) {
			c[i][radius] = lowest(b.Length/10, 2*b.Length, m.profile(j, c, i, radius))
		}
		bend := m.profile(j, c, i, polar)
		c[i][polar] = lowest(0.05, math.Pi-0.05, func(x float64) float64 { return bend(x) + slight*square(x-open) })
		if spread, turn := c[i][azimuth], m.profile(j, c, i, azimuth); i > 0 {
			c[i][azimuth] = lowest(-math.Pi, math.Pi, func(x float64) float64 { return turn(x) - slight*math.Cos(x-spread) })
		}
	}
	if ring != nil {
		j.measure(new(j.frame(ring)), c, ring)
	}
	f := j.frame(m.Reference)
	c[0][azimuth] = lowest(-math.Pi, math.Pi, func(x float64) float64 {
		c[0][azimuth] = x
		j.place(&f, c, m.Reference)
		return s.terms.Energy(m.Reference) + slight*math.Cos(x)
	})
	j.place(&f, c, m.Reference)
}

// Conform gives a shape its fixed bonds and its rigid rings exactly, and keeps all else. It returns the furthest that it moved an atom from the one it hangs on.
func (m *Molecule) Conform(x []r3.Vec) (miss float64) {
	given := slices.Clone(x)
	for _, s := range m.whole {
		before, c, kept := s.frame(given), make([]spherical, len(s.atoms)), slices.Clone(given)
		s.measure(&before, c, given)
		for i := range c {
			for coordinate := range c[i] {
				if !m.free(s.joint, i, coordinate) {
					c[i][coordinate] = s.reference[i][coordinate]
				}
			}
		}
		s.place(&before, c, kept)
		s.place(new(s.frame(x)), c, x)
		for _, site := range s.atoms {
			miss = max(miss, length(r3.Sub(kept[site], given[site])))
		}
	}
	m.Complete(x, 0)
	return miss
}
