package diagram

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
)

// An artifact is how far a tail correction puts the difference in βF/N of two crystals from
// that of the untruncated potential, at one state.
type artifact struct {
	Phases               phasePair `store:"phases"`
	Temperature, Density float64   `store:"temperature,density"` // that of the first
	Size                 float64   `store:"size"`
}

// gaugeTail finds the artifact wherever two crystals have been compared.
func (r *Run) gaugeTail(m domain.Substance) {
	if r.Jump == 0 {
		return
	}
	for _, p := range r.Probes {
		screens := r.screens(p)
		for i, a := range screens {
			for _, b := range screens[i+1:] {
				r.gauge(m, phasePair{a.Phases[0], b.Phases[0]}, guess(p.Temperature, p.Pressure, p.Density, p.Density))
			}
		}
	}
	for _, p := range r.Pieces {
		if r.solid(p.Phases) && len(p.points()) > 0 {
			r.gauge(m, p.Phases, p.points()[0])
		}
	}
}

func (r *Run) gauge(m domain.Substance, phases phasePair, at point) {
	const same = 2e-3 // in ln ρ, which moves a little with every sample
	known := func(a artifact) bool { return a.Phases == phases && a.distance(at.Temperature, at.density(0)) < same }
	if slices.ContainsFunc(r.Artifacts, known) {
		return
	}
	structure := func(side int) crystal.Structure { return r.Crystals[r.rank(phases[side])].structure(at.density(side)) }
	r.Artifacts = append(r.Artifacts, artifact{phases, at.Temperature, at.density(0), crystal.TailArtifact(m, at.Temperature, structure(0), structure(1))})
}

func (a *artifact) distance(t, density float64) float64 {
	return math.Hypot(math.Log(t/a.Temperature), math.Log(density/a.Density))
}

// tailMargin is the difference in βF/N of two crystals that a tail correction could make by itself:
// twice the nearest artifact, and no less than a few pairs at the cutoff for each particle.
func (r *Run) tailMargin(phases phasePair, t, density float64) float64 {
	size, least := 0.0, math.Inf(1)
	for _, a := range r.Artifacts {
		if (a.Phases == phases || a.Phases == phasePair{phases[1], phases[0]}) && a.distance(t, density) < least {
			size, least = a.Size, a.distance(t, density)
		}
	}
	return max(2*size, 3*r.Jump/t)
}

// tailError is the least error of the pressure at a point, which is 0 unless it is between two crystals.
func (r *Run) tailError(phases phasePair, at point) float64 {
	if !r.solid(phases) || r.Jump == 0 {
		return 0
	}
	return at.shift(r.tailMargin(phases, at.Temperature, at.density(0)))
}

// tailShift is the least error of the temperature at which the lines of a fluid with two crystals cross.
func (r *Run) tailShift(a, b *boundary, t float64) float64 {
	if r.Jump == 0 {
		return 0
	}
	first, second := a.curve.at(t), b.curve.at(t)
	margin := r.tailMargin(phasePair{a.phases[1], b.phases[1]}, t, first.density(1))
	return first.shift(margin) / math.Abs(first.slope()-second.slope())
}
