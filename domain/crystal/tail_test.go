package crystal

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
)

// sitesEnergy is that of each particle of a perfect crystal.
func sitesEnergy(t *testing.T, pairs *pair.Model, s Structure) float64 {
	t.Helper()
	return crystalOf(t, pairs, Spec{Phases: []Structure{s}}).Start(0).Energy / float64(len(s.Sites))
}

func TestColdTailArtifactIsThatOfTheLatticeSum(t *testing.T) {
	const temperature = 1e-5
	own := stacked(t, [3]int{6, 8, 12}, 1.07)
	for _, cutoff := range []float64{2.5, 2.8, 3.2} {
		tail, exact := pair.New(pair.LennardJones(1, 1), cutoff, pair.Tail, 0), pair.New(pair.LennardJones(1, 1), cutoff, pair.LatticeSum, 0)
		var missed [2]float64
		for i, s := range own {
			missed[i] = sitesEnergy(t, exact, s) - sitesEnergy(t, tail, s)
		}
		for want, crystals := range map[float64][]Structure{missed[0]: own[:1], missed[1]: own[1:], missed[1] - missed[0]: own} {
			if got := temperature * TailArtifact(tail, temperature, crystals...); math.Abs(got-math.Abs(want)) > 5e-5 {
				t.Errorf("with a cutoff of %g the tail misses %g, want %g", cutoff, got, want)
			}
		}
		if got := TailArtifact(exact, temperature, own...); got != 0 {
			t.Errorf("a lattice sum has the artifact %g", got)
		}
	}
}

// Independent Gaussian displacements are what the blur of the shells stands for.
func TestShellsAreBlurredAsByDisplacements(t *testing.T) {
	const cutoff, far, displacement, density = 2.7, 4.0, 0.12, 1.28
	s := FCC.Structure([3]int{4, 4, 4}, FCC.Box([3]int{4, 4, 4}, density))
	short, long := pair.New(pair.LennardJones(1, 1), cutoff, pair.Tail, 0), pair.New(pair.LennardJones(1, 1), far, pair.Tail, 0)
	all := s.shells(far + 2*tailSpan*s.Cell())
	random, missed := rand.New(rand.NewPCG(1, 2)), make([]float64, 2000)
	apart := func() float64 { return displacement * math.Sqrt(2.0/3) * random.NormFloat64() }
	for i := range missed {
		missed[i] = (long.Scales().Tail - short.Scales().Tail) * density
		for _, shell := range all {
			for k := 0.0; k < shell.sites && shell.radius < far+1; k++ {
				r := domain.Length([3]float64{shell.radius + apart(), apart(), apart()})
				missed[i] += (long.PairEnergy(r) - short.PairEnergy(r)) / 2
			}
		}
	}
	mean, spread := stat.MeanStdDev(missed, nil)
	want := missedByTail(short, all, s.Cell(), displacement) - missedByTail(long, all, s.Cell(), displacement)
	if bound := 4 * stat.StdErr(spread, float64(len(missed))); math.Abs(mean-want) > bound || bound > 0.2*math.Abs(want) {
		t.Errorf("the samples have %g within %g, and the shells %g", mean, bound, want)
	}
}
