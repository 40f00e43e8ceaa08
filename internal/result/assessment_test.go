package result

import "testing"

func TestAnAssessmentSettlesOnlyOnAResultOrAReason(t *testing.T) {
	goal := Precision{{Name: "density", Value: 0.1}}
	for _, c := range []struct {
		name     string
		findings Findings
		settled  bool
	}{
		{"a precise result", Findings{Results: []Quantity{{Name: "density", Estimate: Estimate{1, 0.05}}}}, true},
		{"a rough result", Findings{Results: []Quantity{{Name: "density", Estimate: Estimate{1, 0.2}}}}, false},
		{"a reason for none", Findings{Warnings: []string{"there is no coexistence"}}, true},
		{"nothing", Findings{}, false},
	} {
		a := Assessment{Findings: c.findings, Verdict: Sound}
		a.Measure(goal)
		if a.Settled() != c.settled || len(a.Results)+len(a.Warnings) == 0 {
			t.Errorf("with %s: settled is %v, and the warnings are %q", c.name, a.Settled(), a.Warnings)
		}
	}
}
