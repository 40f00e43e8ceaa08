// Package topology holds what goes on within one flexible molecule: its energy, and the ways to draw and to change its shape.
//
// A shape lists the positions of the sites, in any frame. A fixed bond is the limit of a stiff spring, so the
// shapes of a chain with no energy are uniform in the direction of each bond.
package topology

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/ewald"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat/combin"
)

// MaxSites is as many as a [Set] holds.
const MaxSites = 64

// A Set has a bit for each site.
type Set uint64

// SetOf returns that of some sites.
func SetOf(sites ...int) (s Set) {
	for _, site := range sites {
		s |= 1 << site
	}
	return s
}

// Has reports whether a site is in the set.
func (s Set) Has(site int) bool { return s>>site&1 == 1 }

// A Spring is the form of a [Bond].
type Spring int

// The springs.
const (
	Fixed    Spring = iota
	Harmonic        // (k/2)(r − l)²
	Quartic         // (k/4)(r² − l²)²
	FENE            // −(k/2)·l²·ln(1 − r²/l²)
)

// A Bond has a length l and a stiffness k.
type Bond struct {
	Sites             [2]int
	Spring            Spring
	Length, Stiffness float64
}

func (b *Bond) energy(x []r3.Vec) float64 {
	r2, l := r3.Norm2(r3.Sub(x[b.Sites[0]], x[b.Sites[1]])), b.Length
	switch b.Spring {
	case Harmonic:
		return b.Stiffness / 2 * square(math.Sqrt(r2)-l)
	case Quartic:
		return b.Stiffness / 4 * square(r2-l*l)
	case FENE:
		return -b.Stiffness / 2 * l * l * math.Log(max(1-r2/(l*l), 0))
	}
	return 0
}

func square(x float64) float64 { return x * x }

func length(v r3.Vec) float64 { return math.Sqrt(r3.Norm2(v)) }

func unit(v r3.Vec) r3.Vec { return r3.Scale(1/length(v), v) }

// A Bend is (k/2)(θ − θ₀)² for the angle at its second site, or the same in the Cosine of that.
type Bend struct {
	Sites            [3]int
	Angle, Stiffness float64
	Cosine           bool
}

func (b *Bend) energy(x []r3.Vec) float64 {
	u, v := r3.Sub(x[b.Sites[0]], x[b.Sites[1]]), r3.Sub(x[b.Sites[2]], x[b.Sites[1]])
	cos := min(max(r3.Dot(u, v)/math.Sqrt(r3.Norm2(u)*r3.Norm2(v)), -1), 1)
	if b.Cosine {
		return b.Stiffness / 2 * square(cos-math.Cos(b.Angle))
	}
	return b.Stiffness / 2 * square(math.Acos(cos)-b.Angle)
}

// A Torsion is the real part of Σ Series[n]·exp(inφ), plus (k/2)(φ − φ₀)². The dihedral angle φ is IUPAC's, so trans is π.
type Torsion struct {
	Sites            [4]int
	Series           []complex128
	Angle, Stiffness float64
	Improper         bool // which only says how it is reported
}

// AddPeriodic adds k·(1 + cos(nφ − phase)).
func (t *Torsion) AddPeriodic(k float64, n int, phase float64) {
	t.add(0, complex(k, 0))
	t.add(n, cmplx.Rect(k, -phase))
}

// AddCosines adds c₀ + c₁(1 + cos φ) + c₂(1 − cos 2φ) + c₃(1 + cos 3φ) + …, as in OPLS and TraPPE.
func (t *Torsion) AddCosines(c []float64) {
	t.add(0, complex(c[0], 0))
	for n := 1; n < len(c); n++ {
		t.AddPeriodic(c[n], n, math.Pi*float64(1-n%2))
	}
}

// AddPowers adds Ryckaert and Bellemans's Σ cₙ·cosⁿ(φ − π).
func (t *Torsion) AddPowers(c []float64) {
	for n, coefficient := range c {
		for k := range n + 1 {
			t.add(max(n-2*k, 2*k-n), complex(coefficient*math.Pow(-0.5, float64(n))*float64(combin.Binomial(n, k)), 0))
		}
	}
}

func (t *Torsion) add(n int, coefficient complex128) {
	t.Series = append(t.Series, make([]complex128, max(n+1-len(t.Series), 0))...)
	t.Series[n] += coefficient
}

// turn is exp(iφ). It is 1 where three sites lie in a line.
func (t *Torsion) turn(x []r3.Vec) complex128 {
	a, b, c := r3.Sub(x[t.Sites[1]], x[t.Sites[0]]), r3.Sub(x[t.Sites[2]], x[t.Sites[1]]), r3.Sub(x[t.Sites[3]], x[t.Sites[2]])
	second := r3.Cross(b, c)
	cos, sin := r3.Dot(r3.Cross(a, b), second), length(b)*r3.Dot(a, second)
	if size := math.Sqrt(cos*cos + sin*sin); size > 0 {
		return complex(cos/size, sin/size)
	}
	return 1
}

func (t *Torsion) at(turn complex128) float64 {
	var sum complex128
	for n := len(t.Series) - 1; n >= 0; n-- {
		sum = sum*turn + t.Series[n]
	}
	if t.Stiffness == 0 {
		return real(sum)
	}
	return real(sum) + t.Stiffness/2*square(math.Remainder(cmplx.Phase(turn)-t.Angle, 2*math.Pi))
}

// A Pair is two sites of one molecule that act on each other, with the energy Charge/r besides any Dispersion.
type Pair struct {
	Sites      [2]int
	Dispersion func(r float64) float64
	Charge     float64
	Scaled     bool // it is a 1–4 term, which only says how it is reported
}

func (p *Pair) energies(x []r3.Vec) (dispersion, coulomb float64) {
	r := max(length(r3.Sub(x[p.Sites[0]], x[p.Sites[1]])), ewald.Closest)
	if p.Dispersion != nil {
		dispersion = p.Dispersion(r)
	}
	return dispersion, p.Charge / r
}

// Terms make up the energy of a shape.
type Terms struct {
	Bonds    []Bond // which join the sites
	Braces   []Bond // which do not, as Urey and Bradley's
	Bends    []Bend
	Torsions []Torsion
	Pairs    []Pair
}

// The parts of that.
const (
	bondPart = iota
	bendPart
	torsionPart
	improperPart
	scaledPairPart
	scaledCoulombPart
	pairPart
	coulombPart
	parts
)

func (t *Terms) parts(x []r3.Vec, sums *[parts]float64) {
	for i := range t.Bonds {
		sums[bondPart] += t.Bonds[i].energy(x)
	}
	for i := range t.Braces {
		sums[bendPart] += t.Braces[i].energy(x)
	}
	for i := range t.Bends {
		sums[bendPart] += t.Bends[i].energy(x)
	}
	for i := range t.Torsions {
		part, own := torsionPart, &t.Torsions[i]
		if own.Improper {
			part = improperPart
		}
		sums[part] += own.at(own.turn(x))
	}
	for i := range t.Pairs {
		part := pairPart
		if t.Pairs[i].Scaled {
			part = scaledPairPart
		}
		dispersion, coulomb := t.Pairs[i].energies(x)
		sums[part], sums[part+1] = sums[part]+dispersion, sums[part+1]+coulomb
	}
}

// Energy is that of a shape.
func (t *Terms) Energy(x []r3.Vec) float64 {
	var sums [parts]float64
	t.parts(x, &sums)
	return floats.Sum(sums[:])
}

// Cost is about the nanoseconds that it takes.
func (t *Terms) Cost() float64 {
	return float64(30*(len(t.Bends)+len(t.Torsions)) + 10*(len(t.Bonds)+len(t.Braces)+len(t.Pairs)))
}

// Parts splits it by the kinds of term.
func (t *Terms) Parts(x []r3.Vec) (list []domain.Term) {
	var sums [parts]float64
	t.parts(x, &sums)
	for i, name := range [parts]string{"bond", "bend", "torsion", "improper", "pair_14", "coulomb_14", "pair_within", "coulomb_within"} {
		list = append(list, domain.Term{Name: name, Energy: sums[i]})
	}
	return list
}

// among returns the terms that have only sites of one set, and some of another.
func (t *Terms) among(only, some Set) Terms {
	return t.where(func(sites Set) bool { return sites&^only == 0 && sites&some != 0 })
}

// where returns the terms whose sites pass a test.
func (t *Terms) where(keep func(Set) bool) Terms {
	skips := func(sites []int) bool { return !keep(SetOf(sites...)) }
	return Terms{
		Bonds:    slices.DeleteFunc(slices.Clone(t.Bonds), func(b Bond) bool { return b.Spring == Fixed || skips(b.Sites[:]) }),
		Braces:   slices.DeleteFunc(slices.Clone(t.Braces), func(b Bond) bool { return skips(b.Sites[:]) }),
		Bends:    slices.DeleteFunc(slices.Clone(t.Bends), func(b Bend) bool { return skips(b.Sites[:]) }),
		Torsions: slices.DeleteFunc(slices.Clone(t.Torsions), func(o Torsion) bool { return skips(o.Sites[:]) }),
		Pairs:    slices.Clone(slices.DeleteFunc(slices.Clone(t.Pairs), func(p Pair) bool { return skips(p.Sites[:]) })),
	}
}

// A Virtual site has no freedom of its own. Place finds it from some others, which come before it if they are virtual too.
type Virtual struct {
	Site       int
	From       [3]int
	Form       Construction
	Parameters [3]float64
}

// A Construction places a [Virtual] site. It has the vectors u and v from the first of three sites to the others, and the parameters a, b and c.
type Construction int

// The constructions.
const (
	Combination   Construction = iota // a·u + b·v + c·u×v
	FixedDistance                     // the distance b along (1 − a)·u + a·v
	FixedAngle                        // the distance b at the angle a from u, toward v
)

func (s *Virtual) place(x []r3.Vec) {
	a, b, c, origin := s.Parameters[0], s.Parameters[1], s.Parameters[2], x[s.From[0]]
	u, v := r3.Sub(x[s.From[1]], origin), r3.Sub(x[s.From[2]], origin)
	switch s.Form {
	case FixedDistance:
		u, a, b = unit(r3.Add(r3.Scale(1-a, u), r3.Scale(a, v))), b, 0
	case FixedAngle:
		u = unit(u)
		v, a, b = unit(r3.Sub(v, r3.Scale(r3.Dot(u, v), u))), b*math.Cos(a), b*math.Sin(a)
	}
	x[s.Site] = r3.Add(r3.Add(origin, r3.Scale(c, r3.Cross(u, v))), r3.Add(r3.Scale(a, u), r3.Scale(b, v)))
}
