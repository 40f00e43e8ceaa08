package topology

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// A Reshaping is what a move has done to a shape.
type Reshaping struct {
	LnFactor float64 // for the rule of acceptance, or −Inf if the shape is refused
	// The places of the sites that were Lifted are given up, and those of the ones that were Laid are new.
	// In each pair that has Slid, the place of the first has passed to the second.
	Lifted, Laid Set
	Slid         [][2]int

	Strain float64 // the rise in the energy of the shape
}

func refused() Reshaping { return Reshaping{LnFactor: math.Inf(-1)} }

// foretest accepts or refuses a move by a guess at its βΔU, which spares most moves the true energy. Those that pass would keep
// the balance if the guess were true, so their factor undoes it (Christen and Fox, J. Comput. Graph. Stat. 14, 795 (2005)).
func foretest(lnFactor, guess float64, random rand.Source) float64 {
	if ln := lnFactor - guess; ln >= 0 || Uniform(random) < math.Exp(ln) {
		return guess
	}
	return math.Inf(-1)
}

// Regrow draws afresh all that lies beyond some bond, which is more often near an end. A plain chain mostly slithers instead.
func (g *Grower) Regrow(x []r3.Vec, beta float64, around Surroundings, random rand.Source) Reshaping {
	const slithers = 0.75
	if len(g.ends) == 0 {
		return refused()
	}
	g.before = append(g.before[:0], x...)
	var grown, lost plan
	var r Reshaping

	if g.tips != nil && Uniform(random) < slithers {
		head := random.Uint64() & 1
		grown, lost, r.Slid = g.tips[head].plan, g.tips[1-head].plan, g.tips[head].slid
		for _, pair := range r.Slid {
			x[pair[1]] = g.before[pair[0]]
		}
	} else {
		for len(grown) == 0 || Uniform(random)*float64(len(grown)) > 1 {
			grown = g.ends[random.Uint64()%uint64(len(g.ends))]
		}
		lost = grown
	}
	lnNew, newGuess := g.follow(grown, x, false, beta, around, random)
	if math.IsInf(lnNew, 0) {
		return refused()
	}
	lnOld, oldGuess := g.follow(lost, g.before, true, beta, around, random)
	r.LnFactor = foretest(lnNew-lnOld, beta*(newGuess-oldGuess), random)
	if r.LnFactor > math.Inf(-1) {
		r.Lifted, r.Laid = g.Complete(g.before, lost.sites()), g.Complete(x, grown.sites())
		r.Strain, g.Work = g.Energy(x)-g.Energy(g.before), g.Work+2*g.Cost()
	}
	return r
}

// A tip leads a chain that slithers: each other site takes the place of the next, and it is grown afresh (Wall and Mandel, J. Chem. Phys. 63, 4592 (1975)).
type tip struct {
	plan
	slid [][2]int
}

// findTips lets a chain slither if it has no branches, and all its bonds are alike.
func (m *Molecule) findTips() {

	unlike := func(b Bond) bool { b.Sites = m.Bonds[0].Sites; return b != m.Bonds[0] }
	if len(m.Bonds) < 3 || len(m.virtuals) > 0 || slices.ContainsFunc(m.Bonds, unlike) || slices.ContainsFunc(m.neighbors, func(s Set) bool { return s.count() > 2 }) {
		return
	}
	for _, p := range m.ends {
		if head := p.sites(); head.count() == 1 {
			t := tip{plan: p}
			for site, passed := p[0].atoms[0], head; passed != m.atoms; passed |= SetOf(site) {
				next := bits.TrailingZeros64(uint64(m.neighbors[site] &^ passed))
				t.slid, site = append(t.slid, [2]int{site, next}), next
			}
			m.tips = append(m.tips, t)
		}
	}
}
