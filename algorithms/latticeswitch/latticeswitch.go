// Package latticeswitch compares two crystals in one simulation. A switch
// exchanges the sites and keeps the displacements, and multicanonical weights
// lead the walkers to the rare configurations from which it succeeds.
package latticeswitch

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// Run is the state of the method, as plain data.
type Run struct {
	Specimen solid.Specimen `store:"specimen"`
	Builder  flat.Builder   `store:"builder"`
	Walkers  int            `store:"walkers"`

	Harmonics  []crystal.Harmonic `store:"harmonics"`   // at fixed volume, if there are any
	LnJacobian float64            `store:"ln_jacobian"` // of a switch to the second phase
	Rounding   solid.Rounding     `store:"rounding"`
	Pilot      solid.Pilot        `store:"pilot"`
	Sampler    *flat.Sampler      `store:"sampler"` // nil during the pilot
}

// New starts a run on a crystal of two phases. The start of the setup is not used.
func New(h *replica.Host, setup replica.Setup, crystal crystal.Spec, builder flat.Builder, walkers int) (*Run, error) {
	if setup.Ensemble == replica.NPT {
		crystal.Pressure = setup.Fields.Beta * setup.Fields.Pressure
	}
	r := &Run{Specimen: solid.Specimen{Crystal: crystal, Setup: setup}, Builder: builder, Walkers: walkers}
	leave, err := r.Specimen.Enter(h)
	if err != nil {
		return nil, err
	}
	defer leave()
	r.Harmonics, r.LnJacobian = r.Specimen.Harmonics(), r.Specimen.Model().LnJacobian()
	if setup.Ensemble == replica.NPT {
		r.LnJacobian += math.Log(crystal.Phases[1].Box.Volume() / crystal.Phases[0].Box.Volume())
		if r.Specimen.Athermal {
			// Displacements that follow the free volume leave the gaps between spheres
			// unchanged on average. Their Jacobian then pays for the work against the pressure.
			r.Specimen.Setup.Moves.Rescale.Swell = setup.Fields.Beta*setup.Fields.Pressure*setup.Start.Volume/float64(r.Specimen.Particles()) - 1
		}
	}
	r.Pilot = solid.NewPilot(h, &r.Specimen, (walkers+1)/2)
	return r, nil
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (r *Run) Advance(h *replica.Host, _ result.Precision) (bool, error) {
	leave, err := r.Specimen.Enter(h)
	if err != nil {
		return false, err
	}
	defer leave()
	if r.Sampler != nil {
		fresh, err := r.Sampler.Advance(h)
		return fresh || r.broken() != "", err
	}
	ended, err := r.Pilot.Advance(h, &r.Specimen)
	if !ended || r.Pilot.Failure != "" {
		return ended, err
	}
	setup, spec := r.plan(r.Pilot.Configurations(h)[0])
	s, err := flat.New(h, setup, spec, r.Walkers, nil)
	r.Sampler, r.Rounding = &s, r.Pilot.Rounding(&r.Specimen)
	r.Pilot = solid.Pilot{}
	return true, err
}

func (r *Run) broken() string { return r.Specimen.Broken(r.Sampler.Total().Crystalline) }

// plan sets the moves, the axis and the bias between the phases from the pilot.
func (r *Run) plan(start domain.Configuration) (replica.Setup, flat.Spec) {
	setup, n := r.Specimen.Setup, float64(r.Specimen.Particles())
	beta, m := setup.Fields.Beta, r.Pilot.Sampler.Steps[0]
	if setup.Ensemble == replica.NPT && !setup.Mixed() {
		// The box relaxes many times over while a walker crosses its window.
		m.SetRescalings(1 / (3 * n))
	}
	switches := 1.0 / 64
	if r.Specimen.Crystal.NormalModes { // each costs about as much as the trials in between
		switches = 40 / (n * (n + 40))
	}
	m.Dilute(switches)
	m.Switch.Share, m.Translate.Slide, m.Translate.Fixed, m.Rescale.Fixed = switches, !setup.Moves.Translate.Fixed, true, true
	setup.Start, setup.Crystal, setup.Moves = start, true, m

	forth, spread := stat.MeanStdDev(r.Pilot.Gaps(0), nil)
	back := stat.Mean(r.Pilot.Gaps(1), nil)
	axis := replica.Axis{Variable: replica.Gap, Width: 1, Reach: crystal.Reach}
	phases := r.Specimen.Crystal.Phases
	expansion := r.Pilot.Mean(0, replica.Volume) * (phases[1].Box.Volume()/phases[0].Box.Volume() - 1)
	switch {
	case r.Specimen.Crystal.NormalModes: // the thermal energies are the same
		axis.Offset = r.Pilot.Mean(1, replica.E) - r.Pilot.Mean(0, replica.E)
	case !r.Specimen.Athermal: // a translation changes the gap by about T
		axis.Width, axis.Offset = 1/beta, (forth-back)/2
	}
	setup.Fields.PhaseBias = beta * (axis.Offset + setup.Fields.Pressure*expansion)

	spec := flat.Spec{
		Builder: r.Builder, Stride: max(12, int(2*spread/axis.Width)), Size: n, LongestStep: math.Inf(1),
		Limits: [2]float64{math.Inf(-1), math.Inf(1)}, Tilts: []float64{0},
		// A box of hard spheres changes more slowly than a walker travels, and the way to
		// the gateway depends on it. That cancels if a walker takes it through both phases.
		Whole: r.Specimen.Athermal && setup.Ensemble == replica.NPT,
	}
	if (forth+back)/2 < 2*axis.Width { // switches succeed unaided, so each phase is one bin
		axis.Width, axis.Reach = 1e9*axis.Width, 1
		spec.Stride, spec.Limits, spec.Keep, spec.Even = 1, [2]float64{-axis.Width / 2, axis.Width / 2}, [2]bool{true, true}, true
	}
	if !r.Specimen.Athermal {
		spec.Dimension = units.Energy
	}
	axis.Origin = axis.Width / 2
	spec.Axis = axis
	return setup, spec
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	phases, kept, gap := r.Specimen.Crystal.Phases, "the displacements from the sites", "the energy that a switch would cost"
	switch {
	case r.Specimen.Crystal.NormalModes:
		kept, gap = "the normal-mode coordinates", "the phase"
	case r.Specimen.Athermal:
		gap = "the number of overlaps that a switch would make"
	}
	return "Lattice switch between " + phases[0].Name + " and " + phases[1].Name,
		"Walkers leapt between the two crystals by a switch that conserves " + kept + ", under multicanonical weights on " + gap + ". " +
			"The weights of the two phases come from the transition counts of the production run alone. " +
			"Each error is one standard error, from a jackknife over blocks of time."
}
