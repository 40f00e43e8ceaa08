package diagram

import (
	"strings"
	"testing"

	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/result"
)

func TestOnlyAGrowingCutoffGivesACriticalPointUnderATail(t *testing.T) {
	y := simple(0.69)
	y.tail = 3
	r, a := y.chart(t)
	if q := a.Results[0]; q.Name != "critical_temperature" || !strings.Contains(q.Meaning, "untruncated") {
		t.Errorf("the first result is %+v", q)
	}
	r.Untruncated = false // as in format 1
	a = r.Assess(r.Precision())
	drive.Warns(t, a, critical.NoLimit)
	if a.Result("critical_temperature").Valid() || !a.Result("triple_temperature").Valid() {
		t.Errorf("got %v, want the triple point alone", a.Results)
	}
}

func TestNoCrystalWinsByTheArtifactOfATail(t *testing.T) {
	y := simple(0.69)
	fcc := y.crystals["fcc"]
	y.tail, y.crystals["hcp"] = 2.5, dense{fcc.energy - 0.04, fcc.entropy, fcc.volume}
	r, a := y.chart(t)
	drive.Warns(t, a, "hcp cannot be told from fcc")
	m := pair.New(pair.LennardJones(1, 1), y.tail, pair.Tail, 0)
	for _, p := range r.Probes {
		artifact := crystal.TailArtifact(m, p.Temperature, r.Crystals[0].structure(p.Density), r.Crystals[1].structure(p.Density))
		if !(r.widestAllowance(p) > 2*artifact && artifact > 0) {
			t.Errorf("at %+v the allowance is %g, and the artifact %g", p, r.widestAllowance(p), artifact)
		}
	}
}

func TestATailLimitsThePrecisionBetweenCrystals(t *testing.T) {
	y := simple(0.3)
	fcc := y.crystals["fcc"]
	y.critical, y.crystals["bcc"] = 0, dense{fcc.energy + 0.6, fcc.entropy + 0.8, fcc.volume + 0.01}
	_, plain := y.chart(t)
	y.tail = 3
	r, _ := y.chart(t)
	a := r.Assess(result.Precision{{Name: "pressure", Value: 0.5}, {Name: "triple_temperature", Value: 0.01}})
	drive.Warns(t, a, "a tail correction cannot place the fcc–bcc line")
	drive.Warns(t, a, "a tail correction cannot place the triple point of fluid–fcc–bcc")
	// Three pairs at the cutoff have the energy 0.016, and the volumes differ by 0.01.
	if row := a.Table("fcc_bcc").Column("pressure").At(0); !(row.Error > 1.6) || a.Verdict != result.Hopeless {
		t.Errorf("the first row is %v, and the verdict %d", row, a.Verdict)
	}
	if got, sampled := a.Result("triple_temperature"), plain.Result("triple_temperature"); !(got.Error > 3*sampled.Error) {
		t.Errorf("the triple point is %v, and %v with no tail", got, sampled)
	}
}
