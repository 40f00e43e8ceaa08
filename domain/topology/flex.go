package topology

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"
)

// A hinge moves some sites a little as one body, about others that stay. That relaxes the middle of a molecule, which a regrowth seldom reaches.
type hinge struct {
	motion    motion
	from, to  int // the line of its motion
	moved     Set
	arm       float64 // from that line, or from its start, to the furthest that moves
	stiffness float64 // that resists it
	terms     Terms   // that it changes
}

type motion int

const (
	stretch motion = iota // along the line
	swing                 // about any axis through its start
	twist                 // about the line
)

// findHinges lets the lesser side of each bond move, and each site between two others turn as a crankshaft does.
func (m *Molecule) findHinges() {
	add := func(motion motion, from, to int, moved Set) {
		h := hinge{motion: motion, from: from, to: to, moved: moved, arm: 1e-9}
		for site := range moved.Members {
			d := r3.Sub(m.Reference[site], m.Reference[from])
			if motion == twist {
				d = r3.Cross(d, unit(r3.Sub(m.Reference[to], m.Reference[from])))
			}
			h.arm = max(h.arm, length(d))
		}
		for _, b := range m.Bends {
			if ends := SetOf(b.Sites[0], b.Sites[2]); !moved.Has(b.Sites[1]) && (ends&moved).count() == 1 && (motion == swing || ends&SetOf(from, to) == 0) {
				h.stiffness += b.Stiffness
			}
		}
		m.addHinge(h)
	}
	for at := range m.atoms.Members {
		for next := range m.neighbors[at].Members {
			side := m.branch(at, next)
			if side.Has(at) || 2*side.count() > m.atoms.count() {
				continue
			}
			if b := m.bond(at, next); b.Spring != Fixed && m.rings[at] == 0 && m.rings[next] == 0 {
				m.addHinge(hinge{motion: stretch, from: at, to: next, moved: side, stiffness: b.Stiffness})
			}
			if m.neighbors[at].count() > 1 && m.rings[at] == 0 {
				add(swing, at, next, side)
			}
			if m.neighbors[at].count() > 1 && side.count() > 1 {
				add(twist, at, next, side&^SetOf(next))
			}
		}
		var inner []int
		for next := range m.neighbors[at].Members {
			if m.neighbors[next].count() > 1 {
				inner = append(inner, next)
			}
		}
		if len(inner) == 2 && m.rings[at]|m.rings[inner[0]]|m.rings[inner[1]] == 0 {
			add(twist, inner[0], inner[1], m.fragment(at)&^SetOf(inner...))
		}
	}
}

func (m *Molecule) addHinge(h hinge) {
	body, following := h.moved, m.Complete(m.Reference, h.moved)&^h.moved
	if h.motion == twist {
		body |= SetOf(h.from, h.to)
	}
	h.terms = m.where(func(sites Set) bool { return sites&following != 0 || sites&h.moved != 0 && sites&^body != 0 })
	m.hinges = append(m.hinges, h)
}

// Flex moves a hinge by what its stiffness allows, and its furthest site by no more than a few times some step.
func (g *Grower) Flex(x []r3.Vec, beta, step float64, random rand.Source) Reshaping {
	if g.Rigid() {
		return refused()
	}
	h := &g.hinges[random.Uint64()%uint64(len(g.hinges))]
	before, lnFactor := h.terms.Energy(x), h.move(x, beta, step, random)
	moved := g.Complete(x, h.moved)
	r := Reshaping{Lifted: moved, Laid: moved}
	r.Strain, g.Work = h.terms.Energy(x)-before, g.Work+100+2*h.terms.Cost()
	r.LnFactor = foretest(lnFactor, beta*r.Strain, random)
	return r
}

// move returns ln of its factor. The way back is as likely, so that is only the r² of a bond that stretches.
func (h *hinge) move(x []r3.Vec, beta, step float64, random rand.Source) float64 {
	const deviations, steps = 2.5, 3
	signed := func() float64 { return 2*Uniform(random) - 1 }
	origin, thermal := x[h.from], deviations/math.Sqrt(beta*h.stiffness)
	line := r3.Sub(x[h.to], origin)
	if h.motion == stretch {
		growth := signed() * min(thermal, steps*step) / length(line)
		if growth <= -1 {
			return math.Inf(-1)
		}
		for site := range h.moved.Members {
			x[site] = r3.Add(x[site], r3.Scale(growth, line))
		}
		return 2 * math.Log1p(growth)
	}
	if h.motion == swing {
		line = r3.Vec{X: signed(), Y: signed(), Z: signed()}
	}
	turn := r3.NewRotation(signed()*min(thermal, steps*step/h.arm, 1), line)
	for site := range h.moved.Members {
		x[site] = r3.Add(origin, turn.Rotate(r3.Sub(x[site], origin)))
	}
	return 0
}
