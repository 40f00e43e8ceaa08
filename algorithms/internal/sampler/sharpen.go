package sampler

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica"
)

// sharpen guards the variances of cold or large systems, in which fluctuations are small beside the
// mean. It gives all probes one origin, so that their sums still add.
func (s *Sampler) sharpen(h *replica.Host) {
	type state struct {
		Now    domain.Macrostate
		Fields domain.Fields
	}
	// A variance is about N·(kT)², and keeps half of its digits at this ratio to the square of the mean.
	const narrow = 1e-8
	// Between audits the rounding of the running energy adds 2·10⁻¹²·(βU/N)² of its variance.
	const cold = 5e3
	var origin domain.Macrostate
	least := narrow
	for _, own := range replica.Pool(h, &s.Team, func(w *replica.Walker) state { return state{w.Config.Macrostate, w.Fields} }) {
		mean := own.Fields.Beta * (math.Abs(own.Now.Energy) + math.Abs(own.Fields.Pressure*own.Now.Volume))
		if ratio := float64(own.Now.Particles) / (mean * mean); ratio < least && own.Now.Particles > 0 {
			origin, least = own.Now, ratio
		}
	}
	for _, w := range s.Team.Local(h) {
		w.Probe.Origin = origin
		w.Probe.Recompute = w.Fields.Beta*math.Abs(w.Config.Energy) > cold*float64(w.Config.Particles)
	}
}
