package record

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/result"
)

// widen adds to some results the error in the free energy of a lone flexible molecule, which no method sees.
// An activity has it once. An integration has it at both ends, and passes it on to the vapor that it finds.
func (r Record) widen(a *result.Assessment) {
	m, method := &r.Plan.Model, r.Plan.Job.Method.Name.Peek()
	if !m.Flexible() || m.Mixture && method == "phase-diagram" { // whose phases both go by test particles
		return
	}
	coldest := r.Plan.Job.Coldest()
	if coldest == 0 && m.Substance != nil {
		coldest = m.Substance.Scales().Critical / 2
	}
	var spoiled []string
	widened := func(name string, e result.Estimate, boils bool) float64 {
		before, share := r.Plan.Goal.Ratio(name, e), 0.0
		switch {
		case strings.HasPrefix(name, "ln_activity") && !strings.HasSuffix(name, "_gap"):
			share = 1
		case method != "integration" && method != "phase-diagram":
		case strings.HasSuffix(name, "free_energy"):
			share = math.Sqrt2
		case boils && (name == "pressure" || name == "density_vapor" || name == "volume_change"):
			share = math.Sqrt2 * e.Value
		}
		if share != 0 && e.Error > 0 {
			e.Error = math.Hypot(e.Error, share*m.Molecules.InternalError(coldest))
		}
		if before <= 1 && r.Plan.Goal.Ratio(name, e) > 1 && !slices.Contains(spoiled, name) {
			spoiled = append(spoiled, name)
		}
		return e.Error
	}
	boils := a.Result("density_vapor").Valid()
	a.Results, a.Tables = slices.Clone(a.Results), slices.Clone(a.Tables)
	for i, q := range a.Results {
		a.Results[i].Error = widened(q.Name, q.Estimate, boils)
	}
	for i := range a.Tables {
		t := &a.Tables[i]
		t.Columns, boils = slices.Clone(t.Columns), t.Column("density_vapor").Name != ""
		for k, c := range t.Columns {
			t.Columns[k].Errors = slices.Clone(c.Errors)
			for row, e := range c.Errors {
				t.Columns[k].Errors[row] = widened(c.Name, result.Estimate{Value: c.Values[row], Error: e}, boils)
			}
		}
	}
	if len(spoiled) > 0 {
		a.Warnings = append(a.Warnings, fmt.Sprintf("the error of %s exceeds its precision, since it includes one of %.1g in βF of a lone molecule, which a longer run would not lessen",
			strings.Join(spoiled, " and "), m.Molecules.InternalError(coldest)))
	}
}
