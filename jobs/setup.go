package jobs

import (
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/replica"
)

// temperature reads state.temperature, and returns k_B·T.
func (p *planner) temperature() (float64, error) {
	switch key := &p.job.State.Temperature; {
	case p.model.units.metal:
		kelvins, err := key.Require("give one in K, such as 1200")
		return p.model.units.thermal(kelvins), err
	case p.model.athermal:
		return key.Or(1), nil
	default:
		return key.Require("give one, such as 1.2")
	}
}

// state reads [state]. The fields that are given choose the ensemble.
func (p *planner) state() (replica.Ensemble, domain.Fields, error) {
	temperature, err := p.temperature()
	if err != nil {
		return replica.NVT, domain.Fields{}, err
	}
	return p.stateAt(temperature)
}

// stateAt is state for a method that has temperatures of its own.
func (p *planner) stateAt(temperature float64) (_ replica.Ensemble, _ domain.Fields, err error) {
	if p.model.spins != nil {
		fields, err := p.latticeFields()
		fields.Beta = 1 / temperature
		return replica.Spins, fields, err
	}
	k := &p.job.State
	pressure, isobaric := k.Pressure.Lookup()
	lnActivity, open := k.LnActivity.Lookup()
	ensemble := replica.NVT
	switch {
	case isobaric && open:
		err = k.LnActivity.Errorf("with pressure as well, nothing would fix the size of the system; drop one of the two")
	case isobaric && pressure <= 0 && !p.model.cohesive:
		err = k.Pressure.Errorf("must be above 0, or particles that do not attract expand for ever")
	case isobaric:
		ensemble = replica.NPT
	case open:
		ensemble = replica.MuVT
	}
	return ensemble, domain.Fields{Beta: 1 / temperature, Pressure: p.model.units.pressure(pressure), LnActivity: lnActivity}, err
}

// setup reads [system] and [moves] for an ensemble. The fields only guide the
// default density at the start.
func (p *planner) setup(e replica.Ensemble, f domain.Fields) (replica.Setup, error) {
	if p.model.spins != nil {
		return p.latticeSetup(f)
	}
	return p.fill(replica.Setup{Ensemble: e, Fields: f})
}

// fill is setup for particles, which may have a spectrum.
func (p *planner) fill(s replica.Setup) (replica.Setup, error) {
	s.Sigma = p.model.sigma
	err := p.system(&s)
	if err == nil {
		err = p.moves(&s)
	}
	return s, err
}

// emptySetup is for a grand canonical method that fills the box itself. Of
// [system] it reads the box alone.
func (p *planner) emptySetup(f domain.Fields) (replica.Setup, error) {
	box, err := p.box()
	s := replica.Setup{Ensemble: replica.MuVT, Fields: f, Sigma: p.model.sigma, Start: domain.Configuration{Box: box}}
	if err != nil {
		return s, err
	}
	domain.Measure(p.model.Model, &s.Start)
	return s, p.moves(&s)
}

// changes says what an ensemble lets moves change, besides positions.
type changes struct {
	number, volume, identity bool
}

// moves reads [moves] into a setup.
func (p *planner) moves(s *replica.Setup) error {
	return p.mix(s, changes{s.Ensemble == replica.MuVT, s.Ensemble == replica.NPT, s.Spectrum != nil})
}

// mix is moves for any ensemble. A mix that is given is followed exactly, so it must
// be able to sample that and no other.
func (p *planner) mix(s *replica.Setup, free changes) error {
	k, m, exchanges := &p.job.Moves, &s.Moves, 0.0
	mixed := k.Translate.Given() || k.InsertDelete.Given() || k.Volume.Given() || k.Identity.Given()
	for _, move := range []struct {
		key             *jobfile.Option[float64]
		share           *float64
		allowed, needed bool
		changes         string
	}{
		{&k.Translate, &m.Translate.Share, true, s.Ensemble != replica.MuVT, "positions of the particles"},
		{&k.InsertDelete, &exchanges, free.number, free.number, "number of particles"},
		{&k.Volume, &m.Rescale.Share, free.volume, free.volume, "volume"},
		{&k.Identity, &m.Relabel.Share, free.identity, !free.number, "composition"},
	} {
		switch {
		case !move.allowed:
			if weight, _ := move.key.Lookup(); weight > 0 {
				return move.key.Errorf("would change the %s, which this ensemble fixes; remove it, or see [state]", move.changes)
			}
		case !mixed:
			move.key.Auto()
		default:
			*move.share = move.key.Or(0)
			if *move.share == 0 && move.needed {
				return move.key.Errorf("must be above 0 in a mix for this ensemble, or nothing samples the %s", move.changes)
			}
		}
	}
	if total := m.Translate.Share + exchanges + m.Rescale.Share + m.Relabel.Share; mixed {
		m.SetExchanges(exchanges)
		for _, share := range m.All {
			*share /= total
		}
	}
	if !mixed || m.Translate.Share > 0 {
		m.Translate.Step, m.Translate.Fixed = k.MaxStep.Auto()
	}
	if free.volume {
		m.Rescale.Step, m.Rescale.Fixed = k.MaxVolumeStep.Auto()
	}
	return nil
}
