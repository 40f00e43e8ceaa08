package integration

import (
	"math"

	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
	"gonum.org/v1/gonum/stat"
)

// sampleRemainder takes one as a block ends, from the phase that has made it. Few are needed, since they hardly vary.
func (r *Run) sampleRemainder(h *replica.Host) {
	const enough = 64
	p := r.Phases[r.Scheduler.Current]
	if r.Untruncated && p.Sampler != nil && p.Sampler.Producing && len(p.Remainders) < enough && (!r.fluid() || p == r.Phases[0]) {
		p.Remainders = append(p.Remainders, domain.Remainder(h.Model, &p.Sampler.Configurations(h, 1)[0])/float64(p.particles()))
	}
}

// addRemainders corrects the assessment of each phase, and drops the results that it cannot.
func (r *Run) addRemainders(phases []result.Assessment) {
	const alike = 4 // successive samples, since the first blocks are short
	for i, p := range r.Phases {
		a := &phases[i]
		if len(p.Remainders) == 0 {
			continue
		}
		beta, n := p.Path.Beta, float64(p.particles())
		if r.fluid() {
			beta = p.Leg.Setup.Fields.Beta
		}
		mean, variance := stat.MeanVariance(p.Remainders, nil)
		noise := math.Sqrt(alike * variance / float64(len(p.Remainders)))
		a.Omit("pressure")
		a.Omit("harmonic_" + solid.FreeEnergy)
		for k := range a.Results {
			switch q := &a.Results[k]; q.Name {
			case solid.FreeEnergy:
				q.Value, q.Error = q.Value+beta*(mean-beta*n*variance/2), math.Hypot(q.Error, beta*noise)
			case "energy":
				q.Value, q.Error = q.Value+mean, math.Hypot(q.Error, noise)
			}
		}
	}
}
