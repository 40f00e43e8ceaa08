package state

import (
	"testing"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

func TestHistoryIsBounded(t *testing.T) {
	f := result.Findings{Results: []result.Quantity{{Name: "energy", Estimate: result.Estimate{Value: 1, Error: 0.1}}}}
	var h history
	for trials := int64(1e4); trials < 1e15; trials += trials / 1000 {
		h.Add(trials, &f, result.Precision{{Name: "energy", Value: 0.05}}, units.System{})
	}
	if last := h[len(h)-1]; len(h) > 700 || last.Trials < 9e14 || last.Shortfall != 2 {
		t.Errorf("%d milestones, the last being %+v", len(h), last)
	}
}
