package stability

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"

	"github.com/binodal/binodal/domain"
)

// The names of the phases that have no lattice.
const (
	vaporName  = "vapor"
	liquidName = "liquid"
	fluidName  = "fluid"
)

// A branch is one phase of the bulk along an isotherm, at finely spaced densities.
type branch struct {
	name  string
	nodes []node // by rising density
}

type node struct {
	density, pressure, free float64 // ρ, βP and βF/N
}

func (n node) lnActivity() float64 { return n.free + n.pressure/n.density }

// lnActivity is βμ at some βP. Beyond the ends of the branch it is too high, and a vapor under tension has +Inf.
func (b *branch) lnActivity(pressure float64) float64 {
	least := math.Inf(1)
	if b.name == vaporName && pressure <= 0 {
		return least
	}
	for _, n := range b.nodes {
		least = min(least, n.free+pressure/n.density)
	}
	return least
}

// at is the state at some βμ, whose pressure is too low beyond the ends of the branch.
func (b *branch) at(lnActivity float64) node {
	best := node{density: 1, pressure: math.Inf(-1)}
	for _, n := range b.nodes {
		n.pressure = n.density * (lnActivity - n.free)
		if n.pressure > best.pressure {
			best = n
		}
	}
	return best
}

// of is the state at a density, or at the end of the branch that is nearest to it.
func (b *branch) of(density float64) node {
	i := sort.Search(len(b.nodes), func(i int) bool { return b.nodes[i].density > density })
	if i == 0 || i == len(b.nodes) {
		return b.nodes[max(i-1, 0)]
	}
	below, above := b.nodes[i-1], b.nodes[i]
	x := math.Log(density/below.density) / math.Log(above.density/below.density)
	factor := (1-x)*below.pressure/below.density + x*above.pressure/above.density
	return node{density, factor * density, (1-x)*below.free + x*above.free}
}

// densityAt is that at some βP.
func (b *branch) densityAt(pressure float64) float64 { return b.at(b.lnActivity(pressure)).density }

// A gas is a substance as far as its second virial coefficient describes it.
type gas struct {
	b2, alone float64 // the latter is βU of a lone particle
}

func newGas(m domain.Substance, beta float64) gas {
	const lowest = -1e250 // for a gas so cold that B₂ overflows
	b2, _ := m.SecondVirial(1 / beta)
	return gas{max(b2, lowest), beta * m.Scales().Lone}
}

// upTo returns the nodes of the gas up to a density, or up to where it collapses. They lie
// close at the top, and ever further apart down to the least density that a number can hold.
func (g gas) upTo(densest float64) (nodes []node) {
	if g.b2 < 0 {
		densest = min(densest, -0.5/g.b2)
	}
	for density, step := densest, 0.01; density > 1e-300; density, step = density*math.Exp(-step), min(1.01*step, 0.1) {
		nodes = append(nodes, node{density, density * (1 + g.b2*density), math.Log(density) - 1 + g.b2*density + g.alone})
	}
	slices.Reverse(nodes)
	return nodes
}

// A reading is the means of a survey's walkers over some blocks.
type reading struct {
	grid, route []Means
}

// anchored is βF/N of the bulk at the anchor.
func (s *Survey) anchored(r reading, alone float64) float64 {
	n, density := float64(s.Particles), s.Densities[s.Anchor]
	if s.Lattice != fluid {
		// A finite crystal's βF/N lacks (ln N)/2N for its center of mass, and about 4.5/N for its long waves.
		free := s.Einstein.End.Value + math.Log(n)/2 + 4.5
		t, weights := springs()
		for i, m := range r.route {
			free -= weights[i] * s.Einstein.Slope(t[i], m.Energy, m.Spread)
		}
		return free / n
	}
	free := math.Log(density) - 1 + alone*s.HotBeta/s.Beta + s.Internal
	densities, weights := s.expansion()
	for i, density := range densities {
		free += weights[i] * (s.HotBeta*r.route[i].Pressure/density - 1) / density
	}
	_, weights = s.heating()
	for i, weight := range weights {
		free += weight * r.route[len(densities)+i].Energy / n
	}
	return free
}

// span returns the points of the grid that make up the phase: from first up to, but not including,
// end. It stops where the phase was lost, or at the lowest pressure of a loop, below which it tears.
func (s *Survey) span(r reading) (first, end int, torn bool) {
	first, end = s.Anchor, s.Anchor
	for first > 0 && !s.Grid.Lost[first-1] {
		first--
	}
	for end < len(s.Densities) && !s.Grid.Lost[end] {
		end++
	}
	pressures := make([]float64, end)
	for i := first; i < end; i++ {
		pressures[i] = r.grid[i].Pressure
	}
	// A small box has a shallow loop even somewhat above the critical point.
	const deep = 0.6
	for peak, i := 0.0, first; i < end; i++ {
		peak = max(peak, pressures[i])
		if pressures[i] < deep*peak {
			return i + floats.MinIdx(pressures[i:]), end, true
		}
	}
	return first, end, false
}

// nodes integrates d(βF/N) = βP/ρ²·dρ from the anchor, over a span of the grid.
func (s *Survey) nodes(r reading, first, end int, alone float64) []node {
	const parts = 16 // of a step of the grid
	factors := make([]float64, end-first)
	for i := range factors {
		factors[i] = s.Beta * r.grid[first+i].Pressure / s.Densities[first+i]
	}
	var compressibility interp.AkimaSpline
	if compressibility.Fit(s.Densities[first:end], factors) != nil {
		return nil
	}
	nodes := make([]node, parts*(len(factors)-1)+1)
	for i, density := range floats.Span(make([]float64, len(nodes)), s.Densities[first], s.Densities[end-1]) {
		nodes[i] = node{density: density, pressure: density * compressibility.Predict(density)}
		if i > 0 {
			last := nodes[i-1]
			nodes[i].free = last.free + compressibility.Predict((last.density+density)/2)*math.Log(density/last.density)
		}
	}
	shift := s.anchored(r, alone) - nodes[parts*(s.Anchor-first)].free
	for i := range nodes {
		nodes[i].free += shift
	}
	return nodes
}
