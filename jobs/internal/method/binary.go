package method

import (
	"slices"

	"github.com/binodal/binodal/algorithms/binary"
	"github.com/binodal/binodal/algorithms/gibbsduhem"
	"github.com/binodal/binodal/replica"
)

// binaryDiagram plans that of two species, at one temperature or one pressure.
func (p *Planner) binaryDiagram() (r Recipe, err error) {
	k, state := &p.Job.Method, &p.Job.State
	q := binary.Request{Species: p.Model.Species, Masses: p.Model.Masses}
	q.Temperature, _ = state.Temperature.Lookup()
	q.Pressure, _ = state.Pressure.Lookup()
	k.Crystals.Or([]string{})
	switch {
	case len(q.Species) != 2:
		return r, p.Job.Model.Species.Errorf("has %d, and phase-diagram takes two; for the phases of one composition, use the method gibbs", len(q.Species))
	case p.Model.Depth == 0:
		return r, k.Name.Errorf("these particles do not attract, so they have no liquid and vapor")
	case k.Temperatures.Given() || k.Pressures.Given() || !state.Temperature.Given() && !state.Pressure.Given():
		return r, k.Name.Errorf("the diagram of two species is at one state.temperature or one state.pressure; give that, and no list of either")
	case state.Temperature.Given() && state.Pressure.Given():
		return r, state.Pressure.Errorf("the diagram is at one temperature or one pressure, and finds the other; drop one of the two")
	case state.Pressure.Given() && q.Pressure <= 0:
		return r, state.Pressure.Errorf("must be above 0, or there is no vapor")
	}
	fractions := k.MoleFractions.Or([]float64{0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1})
	if len(fractions) > gibbsduhem.MaxValues {
		return r, k.MoleFractions.Errorf("has %d, and the limit is %d", len(fractions), gibbsduhem.MaxValues)
	}
	q.Fractions = slices.Sorted(slices.Values(fractions))
	r.Setup = replica.Setup{Ensemble: replica.NPT} // which only describes the system
	r.Targets, r.Precision, r.Bulk = q.Quantities(), q.Precision(), true
	r.Start = func(h *replica.Host, walkers int, _ Method) (Method, error) {
		return binary.New(h.Model, q, walkers), nil
	}
	return r, checkDistinct(&k.MoleFractions, fractions)
}
