package jobs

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

// freezes reports whether the model is a pure substance that can form a crystal.
func (m *model) freezes() bool { return m.substance != nil && m.name != "ideal-gas" }

func (p *planner) noCrystal() error {
	return p.job.Model.Potential.Errorf("%s forms no crystal of particles", p.model.name)
}

// crystalState reads [state] for a method whose particles keep to their sites.
// Only some such methods can be isobaric.
func (p *planner) crystalState(isobaric bool) (replica.Ensemble, domain.Fields, error) {
	k := &p.job.State
	var err error
	switch {
	case !p.model.freezes():
		err = p.noCrystal()
	case k.LnActivity.Given():
		err = k.LnActivity.Errorf("a crystal has one particle on each site; remove it")
	case k.Pressure.Given() && !isobaric:
		err = k.Pressure.Errorf("this method works at fixed volume; give the density instead, or use lattice-switch")
	case p.job.Run.TrajectoryEvery.Given() && !isobaric:
		err = p.job.Run.TrajectoryEvery.Errorf("these walkers do not sample the real crystal; remove it, or use the method canonical")
	default:
		return p.state()
	}
	return replica.NVT, domain.Fields{}, err
}

// crystalRecipe reads [moves]. Its start serves only to describe the system.
func (p *planner) crystalRecipe(e replica.Ensemble, f domain.Fields, phases []crystal.Structure) (recipe, error) {
	start := domain.Configuration{Box: phases[0].Box}
	start.Particles, start.Volume = len(phases[0].Sites), start.Box.Volume()
	r := recipe{setup: replica.Setup{Ensemble: e, Fields: f, Sigma: p.model.sigma, Start: start, Crystal: true}, onSites: true}
	if err := p.moves(&r.setup); err != nil {
		return r, err
	}
	p.boxMoves(&r.setup)
	return r, nil
}

// fixedVolume plans what integration and fast growth share.
func (p *planner) fixedVolume(read func() ([]crystal.Structure, error)) (r recipe, phases []crystal.Structure, err error) {
	ensemble, fields, err := p.crystalState(false)
	if err == nil {
		phases, err = read()
	}
	if err != nil {
		return r, nil, err
	}
	r, err = p.crystalRecipe(ensemble, fields, phases)
	r.precision = result.Precision{{Name: fastgrowth.Name(len(phases)), Value: 5e-4}}
	r.tail = p.tailCheck(&r, phases)
	return r, phases, err
}

// fastGrowth plans switches along a path.
func (p *planner) fastGrowth() (recipe, error) {
	k := &p.job.Method
	read := p.onePhase
	switch path, err := k.Path.Require(`choose "einstein" for the free energy of a crystal, or "bain" to compare fcc and bcc`); {
	case err != nil:
		return recipe{}, err
	case path.Name == "":
		return recipe{}, k.Path.Errorf(`expected "einstein" or "bain"`)
	case path.Name == "bain":
		read = p.bainPhases
	}
	r, phases, err := p.fixedVolume(read)
	if err != nil {
		return r, err
	}
	r.targets = []string{fastgrowth.Name(len(phases))}
	r.start = func(h *replica.Host, walkers int) (methods, error) {
		run, err := fastgrowth.New(h, r.setup, phases, walkers)
		return methods{FastGrowth: run}, err
	}
	return r, nil
}

func (p *planner) bainPhases() ([]crystal.Structure, error) {
	k := &p.job.Method
	switch {
	case p.model.substance.Traits().Core > 0:
		return nil, k.Path.Errorf("a stretch would make hard cores overlap; use the method integration with two phases")
	case p.model.onSites:
		return nil, p.job.Model.Truncation.Errorf("fixes each particle's neighbors, and they change along Bain's path; choose another")
	}
	phases, err := p.twoPhases()
	if err == nil && !slices.Equal(phases[0].Sites, phases[1].Sites) || len(p.phases) > 0 {
		return nil, k.Phases.Errorf(`Bain's path joins "fcc" and "bcc"`)
	}
	return phases, err
}

// switching plans what a lattice switch and a line of them share.
func (p *planner) switching(e replica.Ensemble, f domain.Fields) (r recipe, spec crystal.Spec, err error) {
	k, pairs := &p.job.Method, p.model.substance
	if pairs.Traits().Core > 0 && pairs.Traits().Thermal {
		return r, spec, p.job.Model.Potential.Errorf("a lattice switch takes hard spheres, or a potential with no hard core; " +
			"use the method integration with two phases")
	}
	spec.NormalModes = k.Switch.Or("displacements") == "normal-modes"
	if spec.NormalModes {
		if err := p.limitSize("a switch of normal modes", crystal.MaxNormalModeSites); err != nil {
			return r, spec, err
		}
	}
	if spec.Phases, err = p.twoPhases(); err != nil {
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
func (p *planner) checkModes(phases []crystal.Structure) error {
	if p.restored {
		return nil
	}
	m, err := crystal.New(p.model.substance, crystal.Spec{Phases: phases})
	for phase := 0; phase < len(phases) && err == nil; phase++ {
		_, err = m.Harmonic(phase)
	}
	return err
}

// latticeSwitch plans the comparison of two crystals at one state.
func (p *planner) latticeSwitch() (recipe, error) {
	ensemble, fields, err := p.crystalState(true)
	if err != nil {
		return recipe{}, err
	}
	r, crystal, err := p.switching(ensemble, fields)
	if err != nil {
		return r, err
	}
	builder := p.builder()
	r.targets = latticeswitch.Names(crystal.Phases, ensemble, p.model.athermal)
	r.precision = result.Precision{{Name: r.targets[0], Value: 2e-4}}
	r.tail = p.tailCheck(&r, crystal.Phases)
	r.start = func(h *replica.Host, walkers int) (methods, error) {
		run, err := latticeswitch.New(h, r.setup, crystal, builder, walkers)
		return methods{LatticeSwitch: run}, err
	}
	return r, nil
}

// trackSolids plans the boundary between two crystals at a list of pressures.
func (p *planner) trackSolids() (r recipe, err error) {
	key := &p.job.Method.Pressures
	pressures, err := key.Require("list those at which the temperature of coexistence is wanted, such as [0, 10, 20]")
	switch {
	case err != nil:
		return r, err
	case p.job.State.Pressure.Given():
		return r, p.job.State.Pressure.Errorf("the pressures are in [method] already; remove it")
	case p.model.athermal:
		return r, p.job.Model.Potential.Errorf("%s depends on P/T alone, so there is no line to track; use lattice-switch", p.model.name)
	case !p.job.State.Temperature.Given():
		return r, p.job.State.Temperature.Errorf("missing; give one at which both crystals hold, for the search to start from")
	case slices.Min(pressures) <= 0 && !p.model.cohesive:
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
	r.targets, r.precision = latticeswitch.CrossingNames(crystal.Phases), result.Precision{{Name: "temperature", Value: 0.05, Relative: true}}
	r.tail = p.tailCheck(&r, crystal.Phases)
	r.start = func(h *replica.Host, walkers int) (methods, error) {
		first, err := latticeswitch.New(h, r.setup, crystal, builder, walkers)
		if err != nil {
			return methods{}, err
		}
		return methods{Solids: track.NewSolids(first, pressures)}, nil
	}
	return r, nil
}
