package solid

import (
	"fmt"
	"math"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Rounding is what single precision takes from the energy of each phase, for each particle: see
// [crystal.Model.Rounding]. It is empty where that is of no account.
type Rounding []result.Estimate

// Rounding measures that of a specimen whose pilot has ended. At a pressure it averages out as the box moves.
func (p *Pilot) Rounding(s *Specimen) (r Rounding) {
	const tolerance = 1e-5 // in kT
	if s.Core > 0 || s.Setup.Ensemble != replica.NVT || p.Phases[0].meanSquare(&s.Crystal.Phases[0]) > cold {
		return nil
	}
	for phase := range p.Phases {
		mean, spread := s.model.Rounding(phase, tolerance/s.Setup.Fields.Beta)
		r = append(r, result.Estimate{Value: mean, Error: spread})
	}
	return r
}

// Energy is what to add to that of a phase.
func (r Rounding) Energy(phase int) float64 {
	if len(r) == 0 {
		return 0
	}
	return r[phase].Value
}

// FreeEnergy is what to add to βF/N of one crystal, or to that of the second less that of the first.
func (r Rounding) FreeEnergy(beta float64) (f result.Estimate) {
	for _, e := range r {
		f = result.Estimate{Value: beta*e.Value - f.Value, Error: math.Hypot(beta*e.Error, f.Error)}
	}
	return f
}

// JudgeFloor ends a sound run if its first result has an error that no sampling removes, and that
// leaves no room for the goal.
func JudgeFloor(a *result.Assessment, goal result.Precision, floor float64, causes string) {
	if len(a.Results) == 0 || a.Verdict != result.Sound {
		return
	}
	best := a.Results[0]
	if goal.Ratio(best.Name, result.Estimate{Value: best.Value, Error: floor}) > 1 {
		a.Verdict = result.Hopeless
		a.Warnings = append(a.Warnings, fmt.Sprintf("an error of %.2g in %s comes from %s, which is more than its precision allows", floor, best.Name, causes))
	}
}
