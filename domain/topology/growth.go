package topology

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/spatial/r3"
)

// A Grower draws shapes by configurational bias (Siepmann and Frenkel, Mol. Phys. 75, 59 (1992)). It serves one walker.
//
// Each step draws k trials with a known density g, and takes one by its weight w = exp(−βu)/g, where u is
// the energy that the step completes, with the guess for the surroundings. The chance of that choice leaves the factor ⟨w⟩·exp(βu)
// for the rule of acceptance, which then goes by the true energy. The way back has the old position among its trials, and the inverse factor.
type Grower struct {
	*Molecule
	beta        float64
	own         []tables // by joint
	coordinates []spherical
	choice      Choice
	before      []r3.Vec
	Work        float64 // see [domain.Hamiltonian]
}

// NewGrower returns one for the molecule.
func (m *Molecule) NewGrower() *Grower {
	return &Grower{Molecule: m, coordinates: make([]spherical, len(m.Reference)), choice: NewChoice(len(m.Reference))}
}

// Root is the site that stays where it is in a whole growth.
func (m *Molecule) Root() int { return m.root }

// Uniform is a random number from 0 to below 1.
func Uniform(random rand.Source) float64 { return float64(random.Uint64()>>11) / (1 << 53) }

// Grow draws all of a shape about its root or, if it is old, retraces it. It returns ln of the factor for drawing it. That is −Inf for a
// dead end, and +Inf for an old shape that could not be drawn.
func (g *Grower) Grow(x []r3.Vec, old bool, beta float64, around Surroundings, random rand.Source) float64 {
	lnFactor, _ := g.follow(g.whole, x, old, beta, around, random)
	g.Complete(x, 0)
	return lnFactor
}

// follow also returns the energy by which the sites were chosen.
func (g *Grower) follow(p plan, x []r3.Vec, old bool, beta float64, around Surroundings, random rand.Source) (lnFactor, energy float64) {
	if beta != g.beta {
		g.beta, g.own = beta, g.tablesAt(beta)
	}
	for i := 0; i < len(p) && !math.IsInf(lnFactor, 0); i++ {
		c := g.try(&p[i], x, old, around, random)
		chosen, ln := c.Choose(old, beta, random)
		for _, site := range p[i].atoms {
			x[site] = c.Positions[chosen][site]
		}
		lnFactor, energy = lnFactor+ln, energy+c.Energies[chosen]+c.Guesses[chosen]
	}
	return lnFactor, energy
}

// try makes the trials of a step.
func (g *Grower) try(s *step, x []r3.Vec, old bool, around Surroundings, random rand.Source) *Choice {
	f, own, c, choice, neighbors := s.frame(x), &g.own[s.number], g.coordinates[:len(s.atoms)], &g.choice, 0
	if around != nil {
		neighbors = around.Approach(f.origin, s.reach, s.atoms)
	}
	choice.Begin(own.fewest, neighbors)
	for k := range choice.Trials {
		if old && k == 0 {
			s.measure(&f, c, x)
			s.unmirror(c)
		} else {
			draw(c, s.reference, own.atoms, random)
			s.place(&f, c, x)
		}
		choice.Energies[k], choice.Spreads[k] = s.terms.Energy(x), spread(c, own.atoms)
		for _, site := range s.atoms {
			choice.Positions[k][site] = x[site]
		}
	}
	g.Work += float64(choice.Trials) * (100*float64(len(s.atoms)) + 40 + s.terms.Cost())
	if neighbors > 0 {
		around.Guess(choice)
	}
	return choice
}

func draw(c, reference []spherical, tables [][3]*table, random rand.Source) {
	for i := range c {
		for coordinate, t := range &tables[i] {
			c[i][coordinate] = reference[i][coordinate]
			if t != nil {
				c[i][coordinate] = t.draw(random.Uint64())
			}
		}
	}
}

// spread is 1/g, for the measure r²·sin θ.
func spread(c []spherical, tables [][3]*table) float64 {
	product := 1.0
	for i := range c {
		if t := tables[i][radius]; t != nil {
			product *= square(c[i][radius]) * t.spread(c[i][radius])
		}
		if t := tables[i][polar]; t != nil {
			product *= math.Sin(c[i][polar]) * t.spread(c[i][polar])
		}
		if t := tables[i][azimuth]; t != nil {
			product *= t.spread(c[i][azimuth])
		}
	}
	return product
}
