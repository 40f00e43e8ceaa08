package pair

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/binodal/binodal/domain"
)

func mustTruncate(t *testing.T, p Potential, cutoff float64, truncation Truncation, k domain.Kernel) *Model {
	t.Helper()
	m, err := Truncate(p, cutoff, truncation, k)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestFormulasHaveTheirWells(t *testing.T) {
	mie, lennardJones := Mie(1.3, 0.9, 12, 6), LennardJones(1.3, 0.9)
	for r := 0.5; r < 4; r *= 1.1 {
		if !scalar.EqualWithinRel(mie.energy(r), lennardJones.energy(r), 1e-12) {
			t.Errorf("at r = %v Mie's 12-6 potential is %v, want %v", r, mie.energy(r), lennardJones.energy(r))
		}
	}
	for bottom, p := range map[float64]Potential{0.9 * math.Pow(2, 1.0/7): Mie(1.3, 0.9, 14, 7), 1.1: Buckingham(1.3, 1.1, 12)} {
		if math.Abs(p.energy(bottom)+1.3) > 1e-12 || math.Abs(p.virial(bottom)) > 1e-11 {
			t.Errorf("at r = %v the energy is %v and the virial %v, want the bottom of a well of 1.3", bottom, p.energy(bottom), p.virial(bottom))
		}
	}
	wall := Buckingham(1, 1, 10)
	for r := 0.01; r < 0.99; r += 0.01 {
		if wall.energy(r) < wall.energy(r+0.01) {
			t.Errorf("Buckingham's energy falls inward of r = %.2f", r)
		}
	}
}

// The sums of r⁻¹² and r⁻⁶ over an fcc lattice are Lennard-Jones and Ingham's.
func TestTheRemainderCompletesALatticeSum(t *testing.T) {
	const cells, twelve, six = 6, 12.13188, 14.45392
	p, kernels := LennardJones(1, 1), domain.Kernels()
	smooth, sharp := mustTruncate(t, p, p.Reach(1), None, kernels[len(kernels)-1]), New(p, p.Reach(1), Tail, kernels[0])
	var c domain.Configuration
	for i := range 4 * cells * cells * cells {
		x, y, z := i%(2*cells), i/(2*cells)%(2*cells), i/(4*cells*cells)
		c.Positions = append(c.Positions, domain.PointAt([3]float64{float64(x) / 2 / cells, float64(y) / 2 / cells, float64(2*z+(x+y)%2) / 2 / cells}))
	}
	var smoothMiss, sharpMiss float64
	for spacing := 1.0; spacing < 1.2; spacing += 0.02 {
		c.Box = domain.Cuboid(1, 1, 1).Scaled(cells * math.Sqrt2 * spacing)
		n, want := float64(len(c.Positions)), 2*(twelve*math.Pow(spacing, -12)-six*math.Pow(spacing, -6))
		domain.Measure(sharp, &c)
		sharpMiss = max(sharpMiss, math.Abs(c.Energy/n-want))
		domain.Measure(smooth, &c)
		smoothMiss = max(smoothMiss, math.Abs(c.Energy/n-want))
		if got := (c.Energy + domain.Remainder(smooth, &c)) / n; math.Abs(got-want) > 1e-4 {
			t.Errorf("at a spacing of %.2f the energy is %v, want %v", spacing, got, want)
		}
	}
	if smoothMiss > sharpMiss/3 {
		t.Errorf("the model that is sampled is off by up to %.2g, and a sharp cutoff by %.2g", smoothMiss, sharpMiss)
	}
}
