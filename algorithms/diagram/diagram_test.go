package diagram

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/internal/result"
)

// A stretch is the rows that a boundary should have.
type stretch struct {
	Phases       phasePair
	Coldest, Top float64
}

// expect checks that the tables of boundaries are these and no others, with the toy's pressures.
func (y *toy) expect(t *testing.T, r *Run, a result.Assessment, want ...stretch) {
	t.Helper()
	var got []stretch
	for _, p := range r.all(first) {
		table := a.Table(p.Phases.name())
		if table.Name == "" {
			continue
		}
		rows := table.Column("temperature").Values
		got = append(got, stretch{p.Phases, rows[0], rows[len(rows)-1]})
		if len(rows) != len(r.between(rows[0], rows[len(rows)-1])) {
			t.Errorf("%v has rows at only %v", p.Phases, rows)
		}
		for i, at := range rows {
			drive.Agree(t, p.Phases.name(), table.Column("pressure").At(i), result.Estimate{Value: y.pressure(p.Phases, at)})
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("the boundaries differ (-want +got):\n%s%q", diff, a.Warnings)
	}
}

func regions(a result.Assessment) (names []string) {
	for _, r := range a.Plots[0].Regions {
		names = append(names, r.Name)
	}
	slices.Sort(names)
	return names
}

func crossing(y *toy, a, b phasePair) result.Estimate {
	return result.Estimate{Value: roots(0.5, 1.25, func(t float64) float64 { return y.pressure(a, t) - y.pressure(b, t) })[0]}
}

func TestThreePhasesMeetAtTheTriplePoint(t *testing.T) {
	for _, triple := range []float64{0.55, 0.69, 0.705, 0.74, 0.795, 0.98} {
		y := simple(triple)
		r, a := y.chart(t)
		above, melting := math.Ceil(10*triple)/10, phasePair{fluid, "fcc"}
		y.expect(t, r, a, stretch{melting, above, 2}, stretch{boiling(), above, 1.2}, stretch{phasePair{vapor, "fcc"}, 0.5, math.Floor(10*triple) / 10})
		drive.Agree(t, "the triple point", a.Result("triple_temperature"), crossing(&y, boiling(), melting))
		if got := a.Result("triple_temperature"); !a.Settled() || a.Verdict != result.Sound || !(got.Error < 2e-3) {
			t.Errorf("near %g the triple point is %v, with the verdict %d and the warnings %q", triple, got, a.Verdict, a.Warnings)
		}
		if got, want := regions(a), []string{"fcc", "fluid", "liquid", "vapor", "vapor + fcc", "vapor + liquid"}; !slices.Equal(got, want) {
			t.Errorf("the regions are %q, want %q", got, want)
		}
		if checked := a.Table("checks").Column("boundary").Texts; !slices.Contains(checked, "fluid_fcc") || !slices.Contains(checked, "vapor_liquid") {
			t.Errorf("near %g the lines that were checked are %q", triple, checked)
		}
	}
}

func TestATriplePointBelowTheRangeIsNotMadeUp(t *testing.T) {
	y := simple(0.4)
	r, a := y.chart(t)
	y.expect(t, r, a, stretch{phasePair{fluid, "fcc"}, 0.5, 2}, stretch{boiling(), 0.5, 1.2})
	if a.Result("triple_temperature").Valid() {
		t.Errorf("got %v", a.Results)
	}
}

func TestRepulsionHasNoLiquid(t *testing.T) {
	y := simple(0.3)
	y.critical = 0
	r, a := y.chart(t)
	y.expect(t, r, a, stretch{phasePair{fluid, "fcc"}, 0.5, 2})
	if got := regions(a); len(a.Results) > 0 || len(a.Warnings) > 0 || !slices.Equal(got, []string{"fcc", "fluid"}) {
		t.Errorf("got %v, the regions %q and the warnings %q", a.Results, got, a.Warnings)
	}
}

func TestTwoCrystalsMeetTheFluid(t *testing.T) {
	y := simple(0.3)
	fcc := y.crystals["fcc"]
	y.critical, y.crystals["bcc"] = 0, dense{fcc.energy + 0.6, fcc.entropy + 0.8, fcc.volume + 0.01}
	r, a := y.chart(t)
	y.expect(t, r, a, stretch{phasePair{fluid, "fcc"}, 0.5, 0.9}, stretch{phasePair{fluid, "bcc"}, 1, 2}, stretch{phasePair{"fcc", "bcc"}, 1, 2})
	drive.Agree(t, "the triple point", a.Result("triple_temperature"), crossing(&y, phasePair{fluid, "fcc"}, phasePair{fluid, "bcc"}))
	if got := regions(a); !slices.Equal(got, []string{"bcc", "fcc", "fluid"}) || a.Verdict != result.Sound {
		t.Errorf("the regions are %q, with the warnings %q", got, a.Warnings)
	}
}

func TestCrystalsThatTieAreNamedTogether(t *testing.T) {
	y := simple(0.69)
	fcc := y.crystals["fcc"]
	y.crystals["hcp"] = dense{fcc.energy - 1e-3, fcc.entropy, fcc.volume}
	r, a := y.chart(t)
	drive.Warns(t, a, "hcp cannot be told from fcc")
	if !slices.Contains(regions(a), "fcc or hcp") || r.find(first, phasePair{"fcc", "hcp"}) != nil {
		t.Errorf("the regions are %q", regions(a))
	}
}

func TestTheFirstCandidateNeedNotWin(t *testing.T) {
	y := simple(0.69)
	fcc := y.crystals["fcc"]
	y.crystals["hcp"] = dense{fcc.energy - 0.1, fcc.entropy, fcc.volume}
	r, a := y.chart(t)
	y.expect(t, r, a, stretch{boiling(), 0.8, 1.2}, stretch{phasePair{fluid, "hcp"}, 0.8, 2}, stretch{phasePair{vapor, "hcp"}, 0.5, 0.7})
	drive.Agree(t, "the triple point", a.Result("triple_temperature"), crossing(&y, boiling(), phasePair{fluid, "hcp"}))
}

func TestALineThatMissesItsCheckIsWithheld(t *testing.T) {
	y := simple(0.3)
	y.critical, y.drift = 0, 0.1
	r, a := y.chart(t)
	y.expect(t, r, a)
	drive.Warns(t, a, "off an independent point")
	if a.Verdict != result.Hopeless || len(a.Plots) > 0 {
		t.Errorf("the verdict is %d, with %d plots", a.Verdict, len(a.Plots))
	}
}

func TestALineThatIsCutShortLeavesAGap(t *testing.T) {
	y := simple(0.69)
	y.lostAt = 0.95
	r, a := y.chart(t)
	y.expect(t, r, a, stretch{phasePair{fluid, "fcc"}, 1, 2}, stretch{boiling(), 1, 1.2})
	drive.Warns(t, a, "at T = 0.9, 0.8, 0.7, 0.6, 0.5 the boundary of the stable crystal was not found")
	if a.Result("triple_temperature").Valid() || a.Verdict != result.Hopeless || !strings.Contains(a.Warnings[0], "the fluid froze") {
		t.Errorf("got %v, the verdict %d and %q", a.Results, a.Verdict, a.Warnings)
	}
}

func TestAMetastableCriticalPointHasNoLiquid(t *testing.T) {
	y := simple(1.6)
	y.critical = 1.25
	r, a := y.chart(t)
	drive.Warns(t, a, "the critical point is metastable")
	if r.find(first, boiling()) != nil || a.Result("triple_temperature").Valid() || len(a.Table("fluid_fcc").Column("temperature").Values) != 16 {
		t.Errorf("got %v and the warnings %q", a.Results, a.Warnings)
	}
}

// The critical point is a tenth of the run, and needs four times its trials.
func TestOnlyThePiecesThatFallShortHaveToGrow(t *testing.T) {
	y := simple(0.69)
	r, _ := y.chart(t)
	r.find(summit, phasePair{}).Report.Trials, r.find(screen, phasePair{"fcc"}).Report.Trials = 1e8, 9e8
	for target, want := range map[float64]float64{5e-4: 1 / 1.3, 2e-3: 1} {
		a := r.Assess(result.Precision{{Name: "critical_temperature", Value: target}, {Name: "critical_density", Value: 1.5 * target}})
		if math.Abs(a.Progress-want) > 1e-6 || a.Settled() != (want == 1) {
			t.Errorf("to %g the progress is %g, want %g", target, a.Progress, want)
		}
	}
}
