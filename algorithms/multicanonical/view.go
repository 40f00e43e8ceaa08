package multicanonical

import (
	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/domain"
)

// A view is the distribution under some fields, with a jackknife for it.
type view struct {
	fields domain.Fields
	whole  flat.Profile
	run    func(estimator func(flat.Profile) []float64) block.Spread
}

// sampled is the view under the fields of the job.
func (r *Run) sampled() view {
	if r.Options.Joint {
		return r.at(1 / r.Sampler.Setup.Fields.Beta)
	}
	return view{r.Sampler.Setup.Fields, r.Sampler.Profile(), r.Sampler.Jackknife}
}

// at is the view at another temperature, when the energy is a variable.
func (r *Run) at(temperature float64) view {
	s, f := &r.Sampler, r.Sampler.Setup.Fields
	change := 1/temperature - f.Beta
	f.Beta, f.Pressure, f.Magnetic = 1/temperature, f.Pressure*f.Beta*temperature, f.Magnetic*f.Beta*temperature
	if r.Options.Joint {
		return view{f, s.Joint().At(change), func(estimator func(flat.Profile) []float64) block.Spread {
			return s.JackknifeJoint(func(j flat.Joint) []float64 { return estimator(j.At(change)) })
		}}.through(func(p flat.Profile) flat.Profile {
			if tilt := r.Internal.At(f.Beta) - r.Internal.At(f.Beta-change); tilt != 0 {
				p.Distribution = p.Tilted(tilt)
			}
			return p
		})
	}
	return view{f, s.Profile(), s.Jackknife}.through(func(p flat.Profile) flat.Profile {
		// The energies within each bin are reweighted too.
		p.Distribution = p.Tilted(-change)
		p.X = apply(p.X, func(energy float64) float64 { return energy - change*r.System.Blur })
		return p
	})
}

// through returns the view with a change made to every profile.
func (at view) through(change func(flat.Profile) flat.Profile) view {
	return view{at.fields, change(at.whole), func(estimator func(flat.Profile) []float64) block.Spread {
		return at.run(func(p flat.Profile) []float64 { return estimator(change(p)) })
	}}
}

// balanced is the view in which coexisting phases have equal weights.
func (r *Run) balanced(at view) view {
	lnMeasure := r.variable().lnMeasure
	if lnMeasure == nil {
		return at
	}
	return at.through(func(p flat.Profile) flat.Profile {
		p.LnP = floats.AddTo(make([]float64, len(p.X)), p.LnP, apply(p.X, lnMeasure))
		return p
	})
}
