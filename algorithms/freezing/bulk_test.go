package freezing

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// On a ring, rods have Z = V·(V − n·excluded)ⁿ⁻¹/n!, and in the bulk βμ = ln βP + βP·excluded. The
// thinner ones lie higher in energy, and both coexist where the work on the gap makes up for that.
func TestTheBulkOfTwoExactFluids(t *testing.T) {
	const n, work, gap = 200.0, 3.0, 0.1
	r := &Run{System: System{Fields: domain.Fields{Beta: 1}}}
	s := &solution{Run: r, states: make([][2]state, 1), remainders: make([][2]remainder, 1), tied: []float64{0, work * gap}}
	lnFactorial, _ := math.Lgamma(n + 1)
	for side, excluded := range []float64{0.7, 0.7 - gap} {
		s.states[0][side] = rods(n, excluded, work)
		volume := s.states[0][side].cumulants[0]
		r.Volumes[side] = volume
		s.tied[side] += (lnFactorial - math.Log(volume) - (n-1)*math.Log(volume-n*excluded)) / n
	}
	if d := s.differences(0); math.Abs(d.bulk) > 1/(n*n) || math.Abs(d.finite) < 10/(n*n) {
		t.Errorf("the differences in βG/N are %+v, of which only the bulk's should vanish", d)
	}
}

// phonons returns βF + ½ ln N, and ⟨u²⟩, of an fcc crystal whose neighbors are joined by springs of
// βk = 1. Its cells have unit edges.
func phonons(cells [3]int) (n, free, displacement float64) {
	n = float64(4 * cells[0] * cells[1] * cells[2])
	for index := range 2 * int(n) { // which covers the Brillouin zone twice
		k := [3]float64{
			float64(index%(2*cells[0])) / float64(cells[0]),
			float64(index/(2*cells[0])%(2*cells[1])) / float64(cells[1]),
			float64(index/(4*cells[0]*cells[1])) / float64(cells[2]),
		}
		stiffness := mat.NewSymDense(3, nil)
		for _, bond := range [][]float64{{1, 1, 0}, {1, -1, 0}, {1, 0, 1}, {1, 0, -1}, {0, 1, 1}, {0, 1, -1}} {
			stiffness.SymRankOne(stiffness, 1-math.Cos(math.Pi*(k[0]*bond[0]+k[1]*bond[1]+k[2]*bond[2])), mat.NewVecDense(3, bond))
		}
		var inverse mat.Dense
		if stiffness.Trace() > 1e-9 && inverse.Inverse(stiffness) == nil {
			free += (math.Log(mat.Det(stiffness)) - 3*math.Log(2*math.Pi)) / 4
			displacement += inverse.Trace() / (2 * n)
		}
	}
	return n, free + math.Log(4/n), displacement
}

func TestThePhononTermIsThatOfAHarmonicCrystal(t *testing.T) {
	small, freeSmall, _ := phonons([3]int{8, 8, 8})
	large, freeLarge, _ := phonons([3]int{12, 12, 12})
	bulk := (freeLarge - freeSmall) / (large - small)
	for _, cells := range [][3]int{{3, 3, 3}, {5, 5, 5}, {4, 4, 8}, {3, 3, 12}} {
		n, free, displacement := phonons(cells)
		spec := Phase{Name: "fcc"}
		spec.Setup.Start.Box = crystal.FCC.Box(cells, 4)
		want := free - n*bulk - math.Log(4*math.Pow(displacement, 1.5))
		if got := phononTerm(&spec); math.Abs(got.Value-want) > got.Error {
			t.Errorf("with the cells %v the term is %v, want %.2f", cells, got, want)
		}
	}
}

// melting is a fluid and a crystal of soft spheres.
func melting(m *pair.Model, lattice crystal.Lattice, cells [3]int, density float64, f domain.Fields) System {
	sites := lattice.Structure(cells, lattice.Box(cells, density))
	crystal := drive.Crystal(replica.NPT, f, &sites)
	fluid := crystal.Resized(sites.Box.Volume() / 0.8)
	fluid.Crystal, fluid.Start.Particles, fluid.Scatter = false, 0, len(sites.Sites)
	crystal.Start.Positions = sites.Sites
	domain.Measure(m, &crystal.Start)
	return System{Phases: [2]Phase{{Name: "fluid", Setup: fluid}, {Name: string(lattice), Setup: crystal}}, Fields: f}
}

// The references are from Schultz and Kofke's equation of state, J. Chem. Phys. 149, 204508 (2018).
func TestSoftSpheresMeltInTheBulk(t *testing.T) {
	long.Test(t)
	t.Parallel()
	m := drive.Pairs(pair.SoftSphere(1, 1, 12), 2.5)
	_, a := drive.Run(t, m, result.Precision{{Name: "pressure", Value: 0.1}}, 1e9, func(h *replica.Host) (*Run, error) {
		return New(h, melting(m, crystal.FCC, [3]int{4, 4, 4}, 1.2, domain.Fields{Beta: 1, Pressure: 22.5}), 1)
	})
	for name, want := range map[string]float64{"pressure_bulk": 23.336, "density_fluid_bulk": 1.1617, "density_fcc_bulk": 1.2048} {
		drive.Agree(t, name, a.Result(name), result.Estimate{Value: want})
	}
	if finite := a.Result("pressure"); finite.Value > 23.336-6*finite.Error {
		t.Errorf("the pressure of this size is %v, which should be well below the bulk's", finite)
	}
}

func TestARunEndsWhereItsErrorCannotFall(t *testing.T) {
	goal, floors := result.Precision{{Name: "pressure_bulk", Value: 0.1}}, []floor{{"pressure_bulk", 0.2, "the size", "use more"}}
	for err, want := range map[float64]bool{0.3: false, 0.21: true} {
		a := result.Assessment{Verdict: result.Sound}
		a.Results = []result.Quantity{{Name: "pressure_bulk", Estimate: result.Estimate{Value: 1, Error: err}}}
		measure(&a, goal, floors, 1)
		if a.Settled() != want || (a.Verdict == result.Hopeless) != want || (len(a.Warnings) > 0) != want {
			t.Errorf("with an error of %g the assessment is %+v", err, a)
		}
	}
}

// The crystal starts 6% too long, and must be integrated at the shape that it finds for itself.
func TestACrystalIsComparedAtItsOwnShape(t *testing.T) {
	long.Test(t)
	t.Parallel()
	m, cells := drive.Pairs(pair.SoftSphere(1, 1, 12), 1.7), [3]int{4, 3, 3}
	s := melting(m, crystal.HCP, cells, 1.2, domain.Fields{Beta: 1, Pressure: 23})
	crystal := &s.Phases[1].Setup
	ideal := crystal.Start.Box.Aspect()
	crystal.Start.Box, crystal.Moves.Rescale.Anisotropic = crystal.Start.Box.Stretched([3]float64{0.98, 0.98, 1.04}), true
	domain.Measure(m, &crystal.Start)
	tied, _ := drive.Run(t, m, nil, 1e8, func(h *replica.Host) (untilTied, error) {
		r, err := New(h, s, 1)
		return untilTied{r}, err
	})
	if got := tied.Free[1].Phases[0].Specimen.Crystal.Phases[0].Box.Aspect(); math.Abs(got/ideal-1) > 0.01 {
		t.Errorf("the box is integrated at %.4f times the ideal c/a, where soft spheres are within 0.1%% of that", got/ideal)
	}
}

// untilTied is a run that ends as its integrations begin.
type untilTied struct{ *Run }

func (r untilTied) Assess(result.Precision) (a result.Assessment) {
	if len(r.Free) > 0 {
		a.Verdict, a.Progress = result.Sound, 1
	}
	return a
}
