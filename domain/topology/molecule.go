package topology

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync"

	"gonum.org/v1/gonum/spatial/r3"
)

// A Molecule is a flexible one. It may be used at once by many walkers.
type Molecule struct {
	Terms
	virtuals  []Virtual
	atoms     Set   // the sites that are not virtual
	neighbors []Set // by site, along the bonds
	// By site: the rings that it belongs to, with those that share a site with them. They are held rigid, with their neighbors.
	rings []Set

	Reference []r3.Vec // a shape of about the least energy
	root      int      // at which a growth starts
	whole     plan     // from there
	ends      []plan   // from each bond, either way
	tips      []tip    // both of a chain that can slither
	joints    []*joint
	hinges    []hinge

	tables, knots sync.Map // by β, and by their number
}

// Members yields the sites of a set.
func (s Set) Members(yield func(int) bool) {
	for s != 0 && yield(bits.TrailingZeros64(uint64(s))) {
		s &= s - 1
	}
}

func (s Set) count() int { return bits.OnesCount64(uint64(s)) }

// Apart returns the number of bonds between each two of so many sites, which is MaxSites if none join them.
func Apart(sites int, bonds []Bond) [][]int {
	steps := make([][]float64, sites)
	for i := range steps {
		steps[i] = slices.Repeat([]float64{MaxSites}, sites)
	}
	for _, b := range bonds {
		steps[b.Sites[0]][b.Sites[1]], steps[b.Sites[1]][b.Sites[0]] = 1, 1
	}
	shorten(steps)
	apart := make([][]int, sites)
	for i, row := range steps {
		for _, n := range row {
			apart[i] = append(apart[i], int(n))
		}
	}
	return apart
}

// shorten replaces each distance with that of the shortest path.
func shorten(distances [][]float64) {
	for via := range distances {
		distances[via][via] = 0
		for _, row := range distances {
			for j := range row {
				row[j] = min(row[j], row[via]+distances[via][j])
			}
		}
	}
}

// New checks the terms of some sites, and plans how to sample them. Sites of one kind are alike, unless their bonds tell them apart.
func New(kinds []string, t Terms, virtuals []Virtual) (*Molecule, error) {
	n := len(kinds)
	m := &Molecule{Terms: t, virtuals: virtuals, atoms: 1<<n - 1, neighbors: make([]Set, n), rings: make([]Set, n), Reference: make([]r3.Vec, n)}
	for _, v := range virtuals {
		m.atoms &^= SetOf(v.Site)
	}
	for _, b := range t.Bonds {
		i, j := b.Sites[0], b.Sites[1]
		if !m.atoms.Has(i) || !m.atoms.Has(j) {
			return nil, fmt.Errorf("the bond from site %d to %d has a virtual site", i+1, j+1)
		}
		m.neighbors[i], m.neighbors[j] = m.neighbors[i]|SetOf(j), m.neighbors[j]|SetOf(i)
	}
	for loose := range (m.atoms &^ m.branch(-1, bits.TrailingZeros64(uint64(m.atoms)))).Members {
		return nil, fmt.Errorf("no bonds join site %d to the first", loose+1)
	}
	if m.stereocenters(kinds) > 1 {
		return nil, errors.New("it has more than one stereocenter, and its bonds and angles do not say which isomer it is")
	}
	m.findRings()
	if err := m.lay(); err != nil {
		return nil, err
	}
	m.findHinges()
	m.findTips()
	return m, nil
}

// branch is all that can be reached from a site, without crossing its bond with another.
func (m *Molecule) branch(from, to int) Set {
	reached := SetOf(to) | m.neighbors[to]
	if from >= 0 {
		reached &^= SetOf(from)
	}
	for before := Set(0); before != reached; {
		before = reached
		for site := range (before &^ SetOf(to)).Members {
			reached |= m.neighbors[site]
		}
	}
	return reached
}

// fragment is what a growth places at once: a site with its neighbors, or some rings with theirs.
func (m *Molecule) fragment(site int) (s Set) {
	for member := range (m.rings[site] | SetOf(site)).Members {
		s |= SetOf(member) | m.neighbors[member]
	}
	return s
}

// handed reports whether a site has four bonds with stiff angles, which no heat turns inside out.
func (m *Molecule) handed(site int) bool {
	bends := slices.DeleteFunc(slices.Clone(m.Bends), func(b Bend) bool { return b.Sites[1] != site || b.Stiffness == 0 })
	return m.neighbors[site].count() == 4 && len(bends) >= 6
}

// stereocenters counts the handed sites whose neighbors all differ.
func (m *Molecule) stereocenters(names []string) (count int) {
	classes := slices.Clone(names)
	around := func(site int) (list []string) {
		for other := range m.neighbors[site].Members {
			list = append(list, classes[other])
		}
		slices.Sort(list)
		return list
	}
	for range names {
		refined := make([]string, len(names))
		for i := range refined {
			refined[i] = fmt.Sprintf("%q%q", classes[i], around(i))
		}
		for i := range refined {
			classes[i] = fmt.Sprint(slices.Index(refined, refined[i]))
		}
	}
	for site := range m.atoms.Members {
		if m.handed(site) && len(slices.Compact(around(site))) == 4 {
			count++
		}
	}
	return count
}

// Complete places the virtual sites of a shape. Given some sites that have moved, it returns them with the virtual ones that follow.
func (m *Molecule) Complete(x []r3.Vec, moved Set) Set {
	for i := range m.virtuals {
		v := &m.virtuals[i]
		v.place(x)
		if SetOf(v.From[:]...)&moved != 0 {
			moved |= SetOf(v.Site)
		}
	}
	return moved
}

// Rigid reports whether no move changes the shape.
func (m *Molecule) Rigid() bool { return len(m.hinges) == 0 }

// HasRings reports whether some are held rigid.
func (m *Molecule) HasRings() bool {
	return slices.ContainsFunc(m.rings, func(s Set) bool { return s != 0 })
}

// Unwrap makes a shape whole, given the shortest vector between any two images.
func (m *Molecule) Unwrap(x []r3.Vec, nearest func(d r3.Vec) r3.Vec) {
	for _, s := range m.whole {
		for _, site := range s.atoms {
			x[site] = r3.Add(x[s.at], nearest(r3.Sub(x[site], x[s.at])))
		}
	}
}

// Spans returns how far apart each two sites can get. It allows a spring and a stiff angle a seventh more than their own.
func (m *Molecule) Spans() [][]float64 {
	const slack = 1.15
	n := len(m.Reference)
	spans := make([][]float64, n)
	for i := range spans {
		spans[i] = slices.Repeat([]float64{math.Inf(1)}, n)
	}
	limit := func(i, j int, span float64) {
		spans[i][j], spans[j][i] = min(spans[i][j], span), min(spans[i][j], span)
	}
	distance := func(i, j int) float64 { return length(r3.Sub(m.Reference[i], m.Reference[j])) }
	for _, b := range m.Bonds {
		i, j := b.Sites[0], b.Sites[1]
		limit(i, j, map[Spring]float64{Fixed: b.Length, Harmonic: slack * distance(i, j), Quartic: slack * distance(i, j), FENE: b.Length}[b.Spring])
	}
	for _, b := range m.Bends {
		if i, j := b.Sites[0], b.Sites[2]; b.Stiffness > 0 {
			limit(i, j, slack*distance(i, j))
		}
	}
	for site, ring := range m.rings {
		for other := range m.fragment(site).Members {
			if ring != 0 {
				limit(site, other, distance(site, other))
			}
		}
	}
	for _, v := range m.virtuals {
		limit(v.Site, v.From[0], slack*slack*distance(v.Site, v.From[0]))
	}
	shorten(spans)
	return spans
}
