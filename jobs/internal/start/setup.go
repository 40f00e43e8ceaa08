package start

import (
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/replica"
)

// Temperature reads state.temperature, and returns k_B·T.
func (p *Reader) Temperature() (float64, error) {
	switch key := &p.Job.State.Temperature; {
	case p.Model.Units.Real():
		return key.Require("give one in K, such as 300")
	case !p.Model.Thermal:
		return key.Or(1), nil
	default:
		return key.Require("give one, such as 1.2")
	}
}

// State reads [state]. The fields that are given choose the ensemble.
func (p *Reader) State() (replica.Ensemble, domain.Fields, error) {
	temperature, err := p.Temperature()
	if err != nil {
		return replica.NVT, domain.Fields{}, err
	}
	return p.StateAt(temperature)
}

// StateAt is State for a method that has temperatures of its own.
func (p *Reader) StateAt(temperature float64) (_ replica.Ensemble, _ domain.Fields, err error) {
	if p.Model.Spins != nil {
		fields, err := p.latticeFields()
		fields.Beta = 1 / temperature
		return replica.Spins, fields, err
	}
	k := &p.Job.State
	pressure, isobaric := k.Pressure.Lookup()
	lnActivity, open := k.LnActivity.Lookup()
	ensemble := replica.NVT
	switch {
	case isobaric && open:
		err = k.LnActivity.Errorf("with pressure as well, nothing would fix the size of the system; drop one of the two")
	case isobaric && pressure <= 0 && p.Model.Depth == 0:
		err = k.Pressure.Errorf("must be above 0, or particles that do not attract expand for ever")
	case isobaric:
		ensemble = replica.NPT
	case open:
		ensemble = replica.MuVT
	}
	return ensemble, domain.Fields{Beta: 1 / temperature, Pressure: pressure, LnActivity: lnActivity}, err
}

// ReadSetup reads [system] and [moves] for an ensemble. The fields only guide the
// default density at the start.
func (p *Reader) ReadSetup(e replica.Ensemble, f domain.Fields) (replica.Setup, error) {
	if p.Model.Spins != nil {
		return p.LatticeSetup(f)
	}
	return p.Fill(replica.Setup{Ensemble: e, Fields: f})
}

// Fill is ReadSetup for particles, which may have a spectrum.
func (p *Reader) Fill(s replica.Setup) (replica.Setup, error) {
	s.Sigma = p.Model.Sigma
	err := p.system(&s)
	if err == nil {
		err = p.Moves(&s)
	}
	return s, err
}

// EmptySetup is for a grand canonical method that fills the box itself. Of
// [system] it reads the box alone.
func (p *Reader) EmptySetup(f domain.Fields) (replica.Setup, error) {
	box, err := p.box()
	s := replica.Setup{Ensemble: replica.MuVT, Fields: f, Sigma: p.Model.Sigma, Start: domain.Configuration{Box: box}}
	if err != nil {
		return s, err
	}
	domain.Measure(p.Model.Model, &s.Start)
	return s, p.Moves(&s)
}

// Changes says what an ensemble lets moves change, besides positions.
type Changes struct {
	Number, Volume, Identity bool
}

// Moves reads [moves] into a setup.
func (p *Reader) Moves(s *replica.Setup) error {
	return p.Mix(s, Changes{s.Ensemble == replica.MuVT, s.Ensemble == replica.NPT, s.Spectrum != nil})
}

// Mix is Moves for any ensemble. A mix that is given is followed exactly, so it must
// be able to sample that and no other.
func (p *Reader) Mix(s *replica.Setup, free Changes) error {
	k, m, exchanges := &p.Job.Moves, &s.Moves, 0.0
	mixed := k.Translate.Given() || k.InsertDelete.Given() || k.Volume.Given() || k.Identity.Given()
	for _, move := range []struct {
		key             *jobfile.Option[float64]
		share           *float64
		allowed, needed bool
		changes         string
	}{
		{&k.Translate, &m.Translate.Share, true, s.Ensemble != replica.MuVT, "positions of the particles"},
		{&k.InsertDelete, &exchanges, free.Number, free.Number, "number of particles"},
		{&k.Volume, &m.Rescale.Share, free.Volume, free.Volume, "volume"},
		{&k.Identity, &m.Relabel.Share, free.Identity, !free.Number, "composition"},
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
	if free.Volume {
		m.Rescale.Step, m.Rescale.Fixed = k.MaxVolumeStep.Auto()
	}
	return nil
}
