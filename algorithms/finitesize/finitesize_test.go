package finitesize

import (
	"math"
	"slices"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// A curve is a member whose results are given functions of N, with errors that
// fall as the root of its trials. A value of NaN is missing.
type curve struct {
	n, trials float64
	energy    func(n float64) float64
	wasted    int64   // trials before its first
	fluke     float64 // added to the energy of its first 100 trials
}

func (c *curve) Advance(h *replica.Host, _ result.Precision) (bool, error) {
	h.Ledger.Trials = []int64{h.Ledger.Total() + 1 + c.wasted}
	c.trials, c.wasted = c.trials+1, 0
	return true, nil
}

func (c *curve) Assess(goal result.Precision) result.Assessment {
	measured := func(value float64) result.Estimate {
		return result.Estimate{Value: value, Error: 1 / math.Sqrt(c.trials)}
	}
	a := result.Assessment{Verdict: result.Sound}
	a.Results = result.Name([]result.Quantity{{Name: "energy"}, {Name: "barrier"}, {Name: "density"}},
		[]result.Estimate{measured(c.energy(c.n) + c.fluke*min(1, 100/c.trials)), measured(c.n), {Value: 0.5}})
	a.Tables = []result.Table{{Name: "states", Columns: []result.Column{
		{Name: "temperature", Values: []float64{1, 2}},
		result.NewColumn("pressure", []result.Estimate{measured(1 + 1/c.n), measured(2 - 1/c.n)}),
	}}}
	a.Warnings = []string{"a doubt"}
	a.Measure(goal)
	return a
}

func (c *curve) Illustrate(f *result.Findings) {
	f.Arrays = append(f.Arrays, result.Array{Path: "visits"})
	f.Plots = append(f.Plots, result.Plot{Name: "own", Series: []result.Series{{Style: result.Line}, {Style: result.Dashed, Label: "guide"}}})
}

func (c *curve) Describe() (title, method string) { return "", "" }

func run(t *testing.T, target result.Target, energy func(n float64) float64, sizes ...float64) (*Series, result.Assessment) {
	t.Helper()
	var curves []curve
	for _, n := range sizes {
		curves = append(curves, curve{n: n, trials: 1e-9, energy: energy})
	}
	return runCurves(t, target, curves)
}

func runCurves(t *testing.T, target result.Target, curves []curve) (*Series, result.Assessment) {
	t.Helper()
	s := &Series{Key: "particles", Turns: new(Turns)}
	for _, c := range curves {
		s.Sizes = append(s.Sizes, Size{Key: c.n, Amount: c.n, Dimensions: 3})
	}
	s.Next = func(*replica.Host) (Member, error) { return &curves[len(s.Members)], nil }
	return drive.Run(t, nil, result.Precision{target}, 1e5, func(h *replica.Host) (*Series, error) { return s, s.Begin(h) })
}

func inverse(n float64) float64 { return -2 + 30/n }

func TestTrialsGoWhereTheyCutTheErrorMost(t *testing.T) {
	s, a := run(t, result.Target{Name: "energy", Value: 0.05}, inverse, 10, 20, 40)
	if got := a.Result("energy"); math.Abs(got.Value+2) > 1e-9 || got.Error > 0.05 || a.Verdict != result.Sound {
		t.Errorf("energy = %v with the verdict %d, want −2 to 0.05", got, a.Verdict)
	}
	// The best plan has only the ends, for which a = (4·y₃ − y₁)/3.
	const least = (5.0 / 3 / 0.05) * (5.0 / 3 / 0.05)
	if trials := s.Turns.Trials; float64(trials[0]+trials[1]+trials[2]) > 1.1*least || trials[2] < 3*trials[0] {
		t.Errorf("the trials are %v, and %.0f in all would do", trials, least)
	}
	if a.Result("barrier").Valid() || a.Table("sizes").Column("barrier").Name == "" || a.Result("density") != (result.Estimate{Value: 0.5}) {
		t.Errorf("got %v, want the barrier by size only, and the fixed density as it is", a.Results)
	}
	drive.Warns(t, a, "at particles = 20, a doubt")
}

func TestAFalseStartDoesNotStarveASize(t *testing.T) {
	curves := []curve{{n: 10, energy: inverse}, {n: 20, energy: inverse}, {n: 40, energy: inverse, wasted: 5e4}}
	runCurves(t, result.Target{Name: "energy", Value: 0.05}, curves)
	const least = (5.0 / 3 / 0.05) * (5.0 / 3 / 0.05)
	if made := curves[0].trials + curves[1].trials + curves[2].trials; made > 1.1*least {
		t.Errorf("the sizes took %.0f useful trials, and %.0f would do", made, least)
	}
}

// The middle size weighs little in the limit, and its first result is 3.5 errors out.
func TestASizeThatMissesTheFormIsRefined(t *testing.T) {
	curves := []curve{{n: 10, energy: inverse}, {n: 14, energy: inverse, trials: 100, fluke: 0.35}, {n: 40, energy: inverse}}
	_, a := runCurves(t, result.Target{Name: "energy", Value: 0.035}, curves)
	if misfit := a.Table("fits").Column("chi_squared").Values[0]; a.Verdict != result.Sound || misfit > 6.64 {
		t.Errorf("energy = %v with χ² = %.3g and the verdict %d, want a good fit", a.Result("energy"), misfit, a.Verdict)
	}
	const least = (5.0 / 3 / 0.035) * (5.0 / 3 / 0.035)
	if made := curves[0].trials + curves[1].trials + curves[2].trials; made > 1.2*least {
		t.Errorf("the sizes took %.0f trials, and %.0f would do", made, least)
	}
}

func TestTablesOfStatesAreExtrapolatedByRow(t *testing.T) {
	s, a := run(t, result.Target{Name: "pressure", Value: 0.1}, inverse, 10, 20, 40)
	for row, want := range []float64{1, 2} {
		if got := a.Table("states").Column("pressure").At(row); math.Abs(got.Value-want) > 1e-9 || got.Error > 0.1 {
			t.Errorf("the pressure in row %d is %v, want %g to 0.1", row, got, want)
		}
	}
	if got := a.Table("states_by_size").Column("particles").Values; !slices.Equal(got, []float64{10, 10, 20, 20, 40, 40}) {
		t.Errorf("the rows by size are for %v", got)
	}
	want := []string{"energy", "pressure at temperature = 1", "pressure at temperature = 2"}
	if got := a.Table("fits").Column("result").Texts; !slices.EqualFunc(got, want, func(a, b string) bool { return units.System{}.Expand(a) == b }) {
		t.Errorf("the fits are of %q, want %q", got, want)
	}
	s.Illustrate(&a.Findings)
	if len(a.Plots) != 2 || a.Plots[0].Name != "limit_energy" || len(a.Plots[1].Series) != 4 || a.Arrays[2].Path != "particles=40/visits" {
		t.Errorf("got the plots %+v and the arrays %+v", a.Plots, a.Arrays)
	}
}

func TestWhatTheSizesCannotSupportIsSaid(t *testing.T) {
	target := result.Target{Name: "energy", Value: 0.1}
	_, a := run(t, target, func(n float64) float64 { return 1e4 / (n * n) }, 10, 20, 40)
	drive.Warns(t, a, "the sizes do not follow the form for energy")
	if got := a.Result("energy"); a.Verdict != result.Hopeless || got.Error < 1 {
		t.Errorf("a misfit gave %v and the verdict %d, want a wide error and no more sampling", got, a.Verdict)
	}

	_, a = run(t, target, func(n float64) float64 { return math.Sqrt(n - 30) }, 10, 20, 40)
	drive.Warns(t, a, "there is no limit for energy")
	if a.Result("energy").Valid() || a.Verdict != result.Hopeless {
		t.Errorf("one size gave %v and the verdict %d, want no number", a.Results, a.Verdict)
	}

	_, a = run(t, target, inverse, 10, 20)
	drive.Warns(t, a, "two sizes cannot test the form")
}
