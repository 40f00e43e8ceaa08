package method

import (
	"slices"

	"github.com/binodal/binodal/algorithms/fastgrowth"
	"github.com/binodal/binodal/algorithms/latticeswitch"
	"github.com/binodal/binodal/algorithms/track"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// crystalState reads [state] for a method whose particles keep to their sites.
// Only some such methods can be isobaric.
func (p *Planner) crystalState(isobaric bool) (replica.Ensemble, domain.Fields, error) {
	k := &p.Job.State
	var err error
	switch {

	case k.LnActivity.Given():
		err = k.LnActivity.Errorf("a crystal has one particle on each site; remove it")
	case k.Pressure.Given() && !isobaric:
		err = k.Pressure.Errorf("this method works at fixed volume; give the density instead, or use lattice-switch")
	case p.Job.Run.TrajectoryEvery.Given() && !isobaric:
		err = p.Job.Run.TrajectoryEvery.Errorf("these walkers do not sample the real crystal; remove it, or use the method canonical")
	default:
		return p.State()
	}
	return replica.NVT, domain.Fields{}, err
}

// crystalRecipe reads [moves]. Its start serves only to describe the system.
func (p *Planner) crystalRecipe(e replica.Ensemble, f domain.Fields, phases []crystal.Structure) (Recipe, error) {
	start := domain.Configuration{Box: phases[0].Box}
	start.Particles, start.Volume = len(phases[0].Sites), start.Box.Volume()
	r := Recipe{Setup: replica.Setup{Ensemble: e, Fields: f, Sigma: p.Model.Sigma, Start: start, Crystal: true}, OnSites: true}
	if err := p.Moves(&r.Setup); err != nil {
		return r, err
	}
	p.BoxMoves(&r.Setup)
	return r, nil
}

// fixedVolume plans what integration and fast growth share.
func (p *Planner) fixedVolume(read func() ([]crystal.Structure, error)) (r Recipe, phases []crystal.Structure, err error) {
	ensemble, fields, err := p.crystalState(false)
	if err == nil {
		phases, err = read()
	}
	if err != nil {
		return r, nil, err
	}
	r, err = p.crystalRecipe(ensemble, fields, phases)
	r.Precision = result.Precision{{Name: fastgrowth.Name(len(phases)), Value: 5e-4}}
	r.Tail = p.tailCheck(&r, phases)
	return r, phases, err
}

// fastGrowth plans switches along a path.
func (p *Planner) fastGrowth() (Recipe, error) {
	k := &p.Job.Method
	read := p.OnePhase
	switch path, err := k.Path.Require(`choose "einstein" for the free energy of a crystal, or "bain" to compare fcc and bcc`); {
	case err != nil:
		return Recipe{}, err
	case path.Name == "":
		return Recipe{}, k.Path.Errorf(`expected "einstein" or "bain"`)
	case path.Name == "bain":
		read = p.bainPhases
	}
	r, phases, err := p.fixedVolume(read)
	if err != nil {
		return r, err
	}
	r.Targets = []result.Quantity{{Name: fastgrowth.Name(len(phases))}}
	r.Start = func(h *replica.Host, walkers int, _ Method) (Method, error) {
		return fastgrowth.New(h, r.Setup, phases, walkers)
	}
	return r, nil
}

func (p *Planner) bainPhases() ([]crystal.Structure, error) {
	k := &p.Job.Method
	if p.Model.OnSites {
		return nil, p.Job.Model.Truncation.Errorf("fixes each particle's neighbors, and they change along Bain's path; choose another")
	}
	phases, err := p.TwoPhases()
	if err == nil && !slices.Equal(phases[0].Sites, phases[1].Sites) || len(p.Phases) > 0 {
		return nil, k.Phases.Errorf(`Bain's path joins "fcc" and "bcc"`)
	}
	return phases, err
}

// switching plans what a lattice switch and a line of them share.
func (p *Planner) switching(e replica.Ensemble, f domain.Fields) (r Recipe, spec crystal.Spec, err error) {
	k := &p.Job.Method
	spec.NormalModes = k.Switch.Or("displacements") == "normal-modes"
	if spec.NormalModes {
		if err := p.LimitSize("a switch of normal modes", crystal.MaxNormalModeSites); err != nil {
			return r, spec, err
		}
	}
	if spec.Phases, err = p.TwoPhases(); err != nil {
		return r, spec, err
	}
	if spec.NormalModes {
		if err := p.checkModes(spec.Phases); err != nil {
			return r, spec, k.Switch.Errorf("%w; switch the displacements instead", err)
		}
	}
	r, err = p.crystalRecipe(e, f, spec.Phases)
	return r, spec, err
}

// checkModes says why a phase has no normal modes.
func (p *Planner) checkModes(phases []crystal.Structure) error {
	if p.Saved {
		return nil
	}
	m, err := crystal.New(p.Model.Substance, crystal.Spec{Phases: phases})
	for phase := 0; phase < len(phases) && err == nil; phase++ {
		_, err = m.Harmonic(phase)
	}
	return err
}

// latticeSwitch plans the comparison of two crystals at one state.
func (p *Planner) latticeSwitch() (Recipe, error) {
	ensemble, fields, err := p.crystalState(true)
	if err != nil {
		return Recipe{}, err
	}
	r, crystal, err := p.switching(ensemble, fields)
	if err != nil {
		return r, err
	}
	builder := p.builder()
	r.Targets = latticeswitch.Quantities(crystal.Phases, ensemble, !p.Model.Thermal)
	r.Precision = result.Precision{{Name: r.Targets[0].Name, Value: 2e-4}}
	r.Tail = p.tailCheck(&r, crystal.Phases)
	r.Start = func(h *replica.Host, walkers int, _ Method) (Method, error) {
		return latticeswitch.New(h, r.Setup, crystal, builder, walkers)
	}
	return r, nil
}

// trackSolids plans the boundary between two crystals at a list of pressures.
func (p *Planner) trackSolids() (r Recipe, err error) {
	key := &p.Job.Method.Pressures
	pressures, err := key.Require("list those at which the temperature of coexistence is wanted, such as [0, 10, 20]")
	switch {
	case err != nil:
		return r, err
	case p.Job.State.Pressure.Given():
		return r, p.Job.State.Pressure.Errorf("the pressures are in [method] already; remove it")

	case !p.Job.State.Temperature.Given():
		return r, p.Job.State.Temperature.Errorf("missing; give one at which both crystals hold, for the search to start from")
	case slices.Min(pressures) <= 0 && p.Model.Depth == 0:
		return r, key.Errorf("must be above 0, or particles that do not attract expand for ever")
	}
	if err := checkDistinct(key, pressures); err != nil {
		return r, err
	}
	_, fields, err := p.crystalState(true)
	if err != nil {
		return r, err
	}
	fields.Pressure = pressures[0]
	r, crystal, err := p.switching(replica.NPT, fields)
	if err != nil {
		return r, err
	}
	builder := p.builder()
	r.Targets, r.Precision = latticeswitch.CrossingQuantities(crystal.Phases), result.Precision{{Name: "temperature", Value: 0.05, Relative: true}}
	r.Tail = p.tailCheck(&r, crystal.Phases)
	r.Start = func(h *replica.Host, walkers int, _ Method) (Method, error) {
		return track.NewSolids(h, r.Setup, crystal, builder, pressures, walkers)
	}
	return r, nil
}
