package track

import (
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/algorithms/latticeswitch"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Heat turns this Yukawa crystal from fcc to bcc.
func TestCrystalsBalanceOnTheirLine(t *testing.T) {
	long.Test(t)
	bcc, fcc, _ := crystal.FCC.FromBCC([3]int{3, 3, 3}, 1)
	m, crystal := drive.Smooth(), crystal.Spec{Phases: []crystal.Structure{fcc, bcc}}
	start := func(h *replica.Host, temperature, pressure float64) (*latticeswitch.Run, error) {
		setup := drive.Crystal(replica.NPT, domain.Fields{Beta: 1 / temperature, Pressure: pressure}, &fcc)
		return latticeswitch.New(h, setup, crystal, flat.TransitionMatrix, 2)
	}
	pressures := []float64{6.3, 6.5}
	_, a := drive.Run(t, m, result.Precision{{Name: "temperature", Value: 0.15, Relative: true}}, 2e8, func(h *replica.Host) (*Solids, error) {
		setup := drive.Crystal(replica.NPT, domain.Fields{Beta: 1 / 0.04, Pressure: pressures[0]}, &fcc)
		return NewSolids(h, setup, crystal, flat.TransitionMatrix, pressures, 2)
	})
	line := a.Table("coexistence")
	if got := line.Column("pressure").Values; len(got) != len(pressures) {
		t.Fatalf("the line has the pressures %v, and the warnings are %q", got, a.Warnings)
	}
	for row, pressure := range pressures {
		found := line.Column("temperature").At(row)
		_, there := drive.Run(t, m, result.Precision{{Name: solid.Difference, Value: 5e-3}}, 1e8, func(h *replica.Host) (*latticeswitch.Run, error) {
			return start(h, found.Value, pressure)
		})
		slope := line.Column("enthalpy_difference").Values[row] / (found.Value * found.Value)
		drive.Agree(t, "the difference there", there.Result(solid.Difference), result.Estimate{Error: slope * found.Error})
	}
}
