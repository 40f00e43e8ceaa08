package topology

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/gonum/stat/mds"
)

// inRing reports whether a bond is.
func (m *Molecule) inRing(i, j int) bool { return m.branch(i, j).Has(i) }

func (m *Molecule) findRings() {
	for _, b := range m.Bonds {
		if i, j := b.Sites[0], b.Sites[1]; m.inRing(i, j) {
			joined := m.rings[i] | m.rings[j] | SetOf(i, j)
			for site := range joined.Members {
				m.rings[site] = joined
			}
		}
	}
}

// relaxRing returns a shape in which some rings and their neighbors have the least energy. It fails if they would not keep that.
func (m *Molecule) relaxRing(ring Set) ([]r3.Vec, error) {
	members := slices.Collect(ring.Members)
	fragment := m.fragment(members[0])
	x := make([]r3.Vec, len(m.neighbors))
	if len(members) == 3 && m.bond(members[0], members[1]).Spring == Fixed && fragment == ring {
		a, b, c := m.bond(members[0], members[1]).Length, m.bond(members[0], members[2]), m.bond(members[1], members[2])
		along := (a*a + square(b.Length) - square(c.Length)) / (2 * a)
		x[members[1]], x[members[2]] = r3.Vec{X: a}, r3.Vec{X: along, Y: math.Sqrt(square(b.Length) - along*along)}
		if b.Spring == Fixed && c.Spring == Fixed && x[members[2]].Y > 0 {
			return x, nil
		}
	}
	// Fixed bonds, and those that lead out, are held by springs that are far stiffer than any other.
	terms, stiffest := m.among(fragment, fragment), 1.0
	for _, b := range m.Bends {
		stiffest = max(stiffest, b.Stiffness)
	}
	for _, b := range m.Bonds {
		if sites := SetOf(b.Sites[:]...); sites&ring != 0 && (b.Spring == Fixed || sites&^ring != 0) {
			terms.Braces = append(terms.Braces, Bond{b.Sites, Harmonic, b.Length, 1e4 * stiffest / square(b.Length)})
		}
	}
	m.minimize(&terms, slices.Collect(fragment.Members), x)
	for _, b := range m.Bonds {
		i, j := b.Sites[0], b.Sites[1]
		switch {
		case ring.Has(i) && ring.Has(j):
			if err := m.checkStiff(&terms, b, x, len(members)); err != nil {
				return nil, fmt.Errorf("the ring through sites %d and %d %w, and only a flat and stiff one may be held rigid", i+1, j+1, err)
			}
		case ring.Has(i):
			x[j] = r3.Add(x[i], r3.Scale(b.Length, unit(r3.Sub(x[j], x[i]))))
		case ring.Has(j):
			x[i] = r3.Add(x[j], r3.Scale(b.Length, unit(r3.Sub(x[i], x[j]))))
		}
	}
	return x, nil
}

// minimize starts from a flat drawing of some sites, in which their distances are nearly those along the bonds.
func (m *Molecule) minimize(terms *Terms, sites []int, x []r3.Vec) {
	apart, scale := Apart(len(x), m.Bonds), m.bond(sites[0], slices.Collect((m.neighbors[sites[0]] & SetOf(sites...)).Members)[0]).Length
	distances := mat.NewSymDense(len(sites), nil)
	for i, a := range sites {
		for j, b := range sites {
			distances.SetSym(i, j, scale*math.Pow(float64(apart[a][b]), 0.8))
		}
	}
	var drawing mat.Dense
	mds.TorgersonScaling(&drawing, nil, distances)
	random, start := rand.New(rand.NewPCG(1, 1)), make([]float64, 3*len(sites))
	for i := range start {
		start[i] = 0.1 * scale * random.NormFloat64()
		if i%3 < 2 {
			start[i] += drawing.At(i/3, i%3)
		}
	}
	energy := func(flat []float64) float64 {
		for i, site := range sites {
			x[site] = r3.Vec{X: flat[3*i], Y: flat[3*i+1], Z: flat[3*i+2]}
		}
		return terms.Energy(x)
	}
	problem := optimize.Problem{Func: energy, Grad: func(gradient, flat []float64) {
		fd.Gradient(gradient, energy, flat, &fd.Settings{Formula: fd.Central, Step: 1e-6 * scale})
	}}
	// A search along a line fails once the rounding of the gradient is all that is left, so an error is the usual end.
	found, _ := optimize.Minimize(problem, start, &optimize.Settings{MajorIterations: 5000}, &optimize.BFGS{})
	energy(found.X)
}

// checkStiff wants the torsions about a bond of some rings to hold them flat. Three sites are so anyway.
func (m *Molecule) checkStiff(terms *Terms, b Bond, x []r3.Vec, members int) error {
	const flat, twist = 0.1, 0.1 // radians
	i, j := b.Sites[0], b.Sites[1]
	if members == 3 {
		if b.Spring == Fixed {
			return errors.New("is a triangle of constraints, about which the rest could turn")
		}
		return nil
	}
	for before := range (m.neighbors[i] &^ SetOf(j)).Members {
		for after := range (m.neighbors[j] &^ SetOf(i)).Members {
			if turn := new(Torsion{Sites: [4]int{before, i, j, after}}).turn(x); !(math.Abs(imag(turn)) < flat) {
				return errors.New("is not flat, so it can change its shape, as cyclohexane does")
			}
		}
	}
	rise := 0.0
	for _, t := range terms.Torsions {
		if turn := t.turn(x); SetOf(t.Sites[1:3]...) == SetOf(i, j) {
			rise += t.at(turn*cmplx.Rect(1, twist)) + t.at(turn*cmplx.Rect(1, -twist)) - 2*t.at(turn)
		}
	}
	if rise <= 0 {
		return errors.New("has no torsion that keeps it flat")
	}
	return nil
}
