package topology

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// Trials is the number among which each step of a growth chooses.
const Trials = 8

// Surroundings guess at the energy of some sites with other molecules. Any guess that depends only on its arguments will do.
type Surroundings interface {
	// Guess adds that of each trial, in which the sites are at its positions. They hang on some point.
	Guess(center r3.Vec, sites []int, positions *[Trials][]r3.Vec, energies *[Trials]float64)
}

// A Grower draws shapes by configurational bias (Siepmann and Frenkel, Mol. Phys. 75, 59 (1992)). It serves one walker.
//
// Each step draws k trials with a known density g, and takes one by its weight w = exp(−βu)/g, where u is
// the energy that the step completes, with the guess for the surroundings. The chance of that choice leaves the factor ⟨w⟩·exp(βu)
// for the rule of acceptance, which then goes by the true energy. The way back has the old position among its trials, and the inverse factor.
type Grower struct {
	*Molecule
	beta        float64
	own         [][][3]*table
	coordinates []spherical
	positions   [Trials][]r3.Vec
	Work        float64 // see [domain.Hamiltonian]
}

// NewGrower returns one for the molecule.
func (m *Molecule) NewGrower() *Grower {
	g := &Grower{Molecule: m, coordinates: make([]spherical, len(m.Reference))}
	for k := range g.positions {
		g.positions[k] = make([]r3.Vec, len(m.Reference))
	}
	return g
}

// Root is the site that stays where it is in a whole growth.
func (m *Molecule) Root() int { return m.root }

// Uniform is a random number from 0 to below 1.
func Uniform(random rand.Source) float64 { return float64(random.Uint64()>>11) / (1 << 53) }

// Grow draws all of a shape about its root or, if it is old, retraces it. It returns ln of the factor for drawing it. That is −Inf for a
// dead end, and +Inf for an old shape that could not be drawn.
func (g *Grower) Grow(x []r3.Vec, old bool, beta float64, around Surroundings, random rand.Source) float64 {
	lnFactor := g.follow(g.whole, x, old, beta, around, random)
	g.Complete(x, 0)
	return lnFactor
}

// Regrow draws afresh all that lies beyond some bond, which is more often near an end. It returns ln of the factor, and the sites that moved.
func (g *Grower) Regrow(x []r3.Vec, beta float64, around Surroundings, random rand.Source) (lnFactor float64, moved Set) {
	if len(g.ends) == 0 {
		return math.Inf(-1), 0
	}
	var p plan
	for len(p) == 0 || Uniform(random)*float64(len(p)) > 1 {
		p = g.ends[random.Uint64()%uint64(len(g.ends))]
	}
	if lnFactor = -g.follow(p, x, true, beta, around, random); lnFactor > math.Inf(-1) {
		lnFactor += g.follow(p, x, false, beta, around, random)
	}
	return lnFactor, g.Complete(x, p.sites())
}

func (g *Grower) follow(p plan, x []r3.Vec, old bool, beta float64, around Surroundings, random rand.Source) (lnFactor float64) {
	if beta != g.beta {
		g.beta, g.own = beta, g.tablesAt(beta)
	}
	for i := 0; i < len(p) && !math.IsInf(lnFactor, 0); i++ {
		lnFactor += g.step(&p[i], x, old, around, random)
	}
	return lnFactor
}

func (g *Grower) step(s *step, x []r3.Vec, old bool, around Surroundings, random rand.Source) float64 {
	f, tables, c := s.frame(x), g.own[s.number], g.coordinates[:len(s.atoms)]
	var energies, spreads [Trials]float64
	for k := range Trials {
		if old && k == 0 {
			s.measure(&f, c, x)
			s.unmirror(c)
		} else {
			draw(c, s.reference, tables, random)
			s.place(&f, c, x)
		}
		energies[k], spreads[k] = s.terms.Energy(x), spread(c, tables)
		for _, site := range s.atoms {
			g.positions[k][site] = x[site]
		}
	}
	g.Work += Trials * (100*float64(len(s.atoms)) + 40 + s.terms.Cost())
	if around != nil {
		around.Guess(f.origin, s.atoms, &g.positions, &energies)
	}
	chosen, lnFactor := Choose(&energies, &spreads, old, g.beta, random)
	for _, site := range s.atoms {
		x[site] = g.positions[chosen][site]
	}
	return lnFactor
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

// Choose takes one of some trials, or the first if that is old, given their energies and 1/g. It returns ln of the factor ⟨w⟩·exp(βu).
func Choose(energies, spreads *[Trials]float64, old bool, beta float64, random rand.Source) (chosen int, lnFactor float64) {
	var weights [Trials]float64
	least, sum := slices.Min(energies[:]), 0.0
	for k, energy := range energies {
		weights[k] = spreads[k] * math.Exp(beta*(least-energy))
		sum += weights[k]
	}
	switch {
	case old && !(sum < math.Inf(1)):
		return 0, math.Inf(1)
	case !(sum > 0):
		return 0, math.Inf(-1)
	case !old:
		for left := sum*Uniform(random) - weights[0]; left >= 0 && chosen < Trials-1; left -= weights[chosen] {
			chosen++
		}
	}
	return chosen, math.Log(sum/Trials) + beta*(energies[chosen]-least)
}
