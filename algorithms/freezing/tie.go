package freezing

import (
	"math"

	"github.com/binodal/binodal/algorithms/integration"
	"github.com/binodal/binodal/algorithms/phaseswitch"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/melt"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// tie begins the comparison of free energies, once the first stop is sound and a walker
// of each phase is near its mean volume. Those are the start.
func (r *Run) tie(h *replica.Host, first *result.Assessment) (err error) {
	r.noteShapes(h)
	if first.Verdict != result.Sound {
		return nil
	}

	p := &r.Stops[0].Pair
	states := r.readAll(p)
	starts := p.Sampler.Configurations(h, 2)
	for side, phase := range r.Phases {
		s := &states[side]
		switch {
		case r.Leap: // both phases start from their sites, in boxes of one shape
			starts[side].Box = r.meanBox(r.solidSide(), s.cumulants[0])
		case phase.Setup.Crystal:
			starts[side].Box = r.meanBox(side, s.cumulants[0])
		case math.Abs(starts[side].Volume-s.cumulants[0]) > s.width()/2:
			return nil
		}
	}
	if r.Leap {
		return r.beginSwitch(h, starts, &states)
	}
	for side, phase := range r.Phases {
		var free *integration.Run
		setup := phase.Setup
		setup.Ensemble, setup.Fields, setup.Moves = replica.NVT, domain.Fields{Beta: p.Fields.Beta}, move.Mix{}
		setup.Start.Box, setup.Start.Volume = starts[side].Box, starts[side].Box.Volume()
		r.Volumes[side] = setup.Start.Volume
		if setup.Crystal {
			free, err = integration.New(h, setup, []crystal.Structure{sites(&phase, setup.Start.Box)}, r.Points, r.Walkers)
		} else {
			setup.Start = starts[side].Clone()
			free, err = integration.NewFluid(h, setup, r.Points, r.Walkers)
		}
		if err != nil {
			return err
		}
		r.Scheduler.Current, r.Free = 1, append(r.Free, free)
	}
	return nil
}

// noteShapes samples those of the crystals that are free to find their own.
func (r *Run) noteShapes(h *replica.Host) {
	first := r.Stops[0]
	for side, phase := range r.Phases {
		if phase.Setup.Moves.Rescale.Anisotropic && first.Pair.Sampler.Producing {
			first.Shapes[side] = append(first.Shapes[side], first.Pair.Sampler.Configurations(h, 2)[side].Box)
		}
	}
}

// meanBox has the mean shape of a crystal, in which its stress is the same along each edge, and a given volume.
func (r *Run) meanBox(side int, volume float64) domain.Box {
	setup, shapes := r.Phases[side].Setup, r.Stops[0].Shapes[side]
	mean := [3]float64{1, 1, 1}
	for _, shape := range shapes {
		for k, stretch := range shape.Stretch(setup.Start.Box) {
			mean[k] *= math.Pow(stretch, 1/float64(len(shapes)))
		}
	}
	setup.Start.Box = setup.Start.Box.Stretched(mean)
	return setup.Resized(volume).Start.Box
}

func sites(spec *Phase, box domain.Box) crystal.Structure {
	return crystal.Structure{Name: spec.Name, Box: box, Sites: spec.Setup.Start.Positions, Uniform: true, Aspect: 1}
}

// solidSide is that of the crystal in a phase switch.
func (s *System) solidSide() int {
	if s.Phases[0].Setup.Crystal {
		return 0
	}
	return 1
}

func (r *Run) beginSwitch(h *replica.Host, starts []domain.Configuration, states *[2]state) (err error) {
	p, solid := &r.Stops[0].Pair, r.solidSide()
	w := melt.Switch{Beta: p.Fields.Beta, Pressure: p.Fields.Pressure}
	w.Phases[0] = sites(&r.Phases[solid], starts[solid].Box)
	glass, amorphous := melt.Glass(starts[1-solid].Positions, starts[1-solid].Box, &w.Phases[0])
	if !amorphous {
		return nil // until the next block
	}
	r.Scheduler.Current, w.Phases[1] = 1, glass
	for side, s := range states { // the bias pays for the latent heat
		w.Bias += float64((1-2*side)*(2*solid-1)) * (w.Beta*s.energies[0] + s.work*s.cumulants[0])
	}
	moves, tuned := r.Phases[solid].Setup.Moves, &p.Sampler.Steps[solid]
	moves.Rescale.Step = tuned.Rescale.Step
	if !moves.Translate.Fixed {
		moves.Translate.Step = 0.7 * tuned.Translate.Step // near the gateway a particle is caged twice over
	}
	// A walker in a window cannot rescale gradually. Hard cores let a plain move shrink ln V by δ with
	// a probability of about exp(−βPV·δ), and this step has the acceptance that tuning would give.
	moves.Translate.Short = false
	if tuned.Rescale.Gradual {
		moves.Rescale.Step = 2.4 / (states[solid].work * states[solid].cumulants[0])
	}
	r.Switch, err = phaseswitch.New(h, w, moves, r.Builder, r.Walkers)
	return err
}
