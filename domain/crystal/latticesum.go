package crystal

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate/quad"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
)

// A latticeSum is the energy of the perfect, infinite crystal, less that of the
// listed pairs, in any box near that of its structure.
//
// A smooth window w(r) splits the potential, as in Ewald's method. The part w·u
// is summed over sites. The rest varies so slowly that its sum is its integral,
// to about 10⁻⁵ of that part. The nodes of the integral are fixed in fractional
// coordinates too, so a change of box moves every term alike.
type latticeSum struct {
	potential *pair.Potential
	terms     []latticeTerm
	// Beyond the window, along each of a few directions. The weight is per ∫ r²·u dr.
	tails []latticeTerm
	end   float64 // of the window, in the structure's box
}

type latticeTerm struct {
	at     [3]float64 // in the units of a Point
	weight float64
}

// The middle and the standard deviation of the window's edge, in cell edges.
const (
	windowMiddle = 6
	windowBlur   = 0.8
	windowSpan   = 5 * windowBlur
)

func newLatticeSum(p *pair.Potential, s *Structure, l *lists) *latticeSum {
	cell := s.Cell()
	sum := &latticeSum{potential: p, end: (windowMiddle + windowSpan) * cell}
	window := func(r float64) float64 { return math.Erfc((r/cell-windowMiddle)/windowBlur/math.Sqrt2) / 2 }
	if p.End() > 0 && p.End() < sum.end { // every pair is summed, so a table need not vary slowly
		window = func(float64) float64 { return 1 }
	}
	sum.addSites(s, l, window)

	// The axes of an icosahedron average exactly to second order in a shear.
	radii, weights := make([]float64, 20), make([]float64, 20)
	quad.Legendre{}.FixedLocations(radii, weights, (windowMiddle-windowSpan)*cell, sum.end)
	const axes = 6
	pairs := 2 * math.Pi * float64(len(s.Sites)) / (cell * cell * cell) / axes
	for k := range axes {
		var direction [3]float64
		direction[k%3], direction[(k+1)%3] = math.Phi/math.Hypot(1, math.Phi), float64(2*(k%2)-1)/math.Hypot(1, math.Phi)
		f := s.Box.Fractions(direction)
		at := func(r float64) [3]float64 {
			return [3]float64{r * domain.Span * f[0], r * domain.Span * f[1], r * domain.Span * f[2]}
		}
		for i, r := range radii {
			sum.terms = append(sum.terms, latticeTerm{at(r), pairs * weights[i] * r * r * (1 - window(r))})
		}
		sum.tails = append(sum.tails, latticeTerm{at(1), pairs})
	}
	return sum
}

// addSites adds every image of every site within the window, and takes out the
// listed ones. Separations that any stretch leaves equal share a term.
func (sum *latticeSum) addSites(s *Structure, l *lists, window func(r float64) float64) {
	centers, rectangular := len(s.Sites), s.Box.Rectangular()
	if s.Uniform {
		centers = 1
	}
	share, known := float64(len(s.Sites))/float64(2*centers), map[[3]int64]int{}
	add := func(at [3]int64, weight float64) {
		var key [3]int64
		for k, x := range at {
			if rectangular {
				x = max(x, -x)
			}
			key[k] = (x + 1<<7) >> 8
		}
		if _, ok := known[key]; !ok {
			known[key] = len(sum.terms)
			sum.terms = append(sum.terms, latticeTerm{at: [3]float64{float64(at[0]), float64(at[1]), float64(at[2])}})
		}
		sum.terms[known[key]].weight += share * weight
	}
	for center := range centers {
		for at, r := range s.images(center, sum.end) {
			add(at, window(r))
		}
		for _, j := range l.neighbors(center) {
			add(s.nearestImage(center, j), -1)
		}
	}
}

// nearestImage is the shortest vector from one site to another, in the units of a Point.
func (s *Structure) nearestImage(from, to int) [3]int64 {
	d := s.Sites[to].Minus(s.Sites[from])
	return [3]int64{int64(int32(d[0])), int64(int32(d[1])), int64(int32(d[2]))}
}

// images yields the vectors from a site to all others of the infinite crystal within
// a reach, in the units of a Point, with their lengths.
func (s *Structure) images(center int, reach float64) iter.Seq2[[3]int64, float64] {
	widths := s.Box.Widths()
	return func(yield func([3]int64, float64) bool) {
		for j := range s.Sites {
			var low, high [3]int64
			for k, d := range s.nearestImage(center, j) {
				high[k] = int64(reach / widths[k] * domain.Span)
				low[k] = d - (d+high[k])>>32<<32
			}
			for x := low[0]; x <= high[0]; x += domain.Span {
				for y := low[1]; y <= high[1]; y += domain.Span {
					for z := low[2]; z <= high[2]; z += domain.Span {
						r := domain.Length(s.Box.Combine(float64(x), float64(y), float64(z)))
						if r > 0 && r < reach && !yield([3]int64{x, y, z}, r) {
							return
						}
					}
				}
			}
		}
	}
}

func (sum *latticeSum) energy(box domain.Box) (energy float64) {
	var g [3][3]float64 // the metric
	for k := range 9 {
		g[k/3][k%3] = floats.Dot(box.Edges[k/3][:], box.Edges[k%3][:]) / domain.Span / domain.Span
	}
	radius := func(t *latticeTerm) float64 {
		x, y, z := t.at[0], t.at[1], t.at[2]
		return math.Sqrt(g[0][0]*x*x + g[1][1]*y*y + g[2][2]*z*z + 2*(g[0][1]*x*y+g[0][2]*x*z+g[1][2]*y*z))
	}
	for i := range sum.terms {
		energy += sum.terms[i].weight * sum.potential.Energy(radius(&sum.terms[i]))
	}
	for i := range sum.tails {
		stretch := radius(&sum.tails[i])
		energy += sum.tails[i].weight * sum.potential.Integral(stretch*sum.end) / (stretch * stretch * stretch)
	}
	return energy
}
