package binary

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/kriging"
	"github.com/binodal/binodal/internal/result"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// An end is a phase, with the logit of its mole fraction.
type end struct {
	phase phase
	t     float64
}

// pure is the logit that stands for a fraction of 1.
const pure = 30

// A tie is two or three phases that coexist, of which the first is a liquid and any vapor the last.
type tie struct {
	y    float64
	ends []end
	rule func(k tie) float64 // which is 0 at the tie. Three phases need none.
}

func (k tie) state(i int) state { return state{logistic(k.ends[i].t), k.y} }

// moved returns the tie with a step in one unknown: the field, and then each end.
func (k tie) moved(unknown int, step float64) tie {
	if k.ends = slices.Clone(k.ends); unknown == 0 {
		k.y += step
	} else {
		k.ends[unknown-1].t += step
	}
	return k
}

// lnActivities are those of both species at an end.
func (c *chart) lnActivities(e end, y float64) [2]float64 {
	s, at := c.surfaces[e.phase], state{logistic(e.t), y}
	g, slope := s.at(gibbsEnergy, at, value()), s.at(gibbsEnergy, at, gauge{1: 1})
	return [2]float64{g + (1-at.X)*slope + math.Log(at.X), g - at.X*slope + math.Log(logistic(-e.t))}
}

// misses are by how much each other end exceeds the first in each activity, and then any rule.
func (c *chart) misses(k tie) (list []float64) {
	first := c.lnActivities(k.ends[0], k.y)
	for _, e := range k.ends[1:] {
		own := c.lnActivities(e, k.y)
		list = append(list, own[0]-first[0], own[1]-first[1])
	}
	if k.rule != nil {
		list = append(list, k.rule(k))
	}
	return list
}

// slopes has a row for each unknown, with the derivatives of some functions.
func (k tie) slopes(of func(tie) []float64) *mat.Dense {
	const step = 1e-4
	var all []float64
	for unknown := range 1 + len(k.ends) {
		rise := of(k.moved(unknown, step))
		floats.Sub(rise, of(k.moved(unknown, -step)))
		all = append(all, floats.ScaleTo(rise, 1/(2*step), rise)...)
	}
	return mat.NewDense(1+len(k.ends), len(all)/(1+len(k.ends)), all)
}

// solve takes Newton's steps from a guess.
func (c *chart) solve(k tie) (_ tie, found bool) {
	const steps, tolerance = 25, 1e-6
	for range steps {
		misses := c.misses(k)
		if floats.Norm(misses, 2) < tolerance {
			return k, true
		}
		var step mat.VecDense
		if floats.HasNaN(misses) || step.SolveVec(k.slopes(c.misses).T(), mat.NewVecDense(len(misses), misses)) != nil {
			break
		}
		all := step.RawVector().Data
		length := max(math.Abs(all[0]/c.condensing()), floats.Norm(all[1:], math.Inf(1))/2, 1)
		for unknown, own := range all {
			k = k.moved(unknown, -own/length)
		}
	}
	return k, false
}

// A term is a reading of one fit. A result moves with small errors in the surfaces as the sum of some.
type term struct {
	phase phase
	fit   int
	at    state
	gauge gauge
}

// A formula gives a result from a tie.
type formula struct {
	result.Quantity
	of func(k tie) float64
	// direct, if not nil, is how its ln moves with a surface while the tie stays.
	direct func(k tie) term
}

// A cell is a result, with the parts of its error.
type cell struct {
	result.Parts
	terms []term
}

// cell evaluates a formula. An error in a surface spoils the equations of the tie, and the step that mends them moves the result.
func (c *chart) cell(k tie, f formula) cell {
	found := cell{Parts: result.Parts{Quantity: f.Quantity}}
	found.Value = f.of(k)
	var weights mat.VecDense
	if weights.SolveVec(k.slopes(c.misses), k.slopes(func(k tie) []float64 { return []float64{f.of(k)} }).ColView(0)) != nil {
		found.Estimate = result.Missing()
		return found
	}
	for i, e := range k.ends {
		found.terms = append(found.terms, term{e.phase, gibbsEnergy, k.state(i), gauge{}})
		for species := 0; species < 2 && i > 0; species++ {
			weight, first, own := weights.AtVec(2*(i-1)+species), &found.terms[0], &found.terms[i]
			floats.AddScaled(first.gauge[:], weight, new(potential(species, first.at.X))[:])
			floats.AddScaled(own.gauge[:], -weight, new(potential(species, own.at.X))[:])
		}
	}
	if f.direct != nil {
		own := f.direct(k)
		floats.Scale(found.Value, own.gauge[:])
		found.terms = append(found.terms, own)
	}
	for _, s := range c.surfaces {
		for fit, own := range s.fits {
			if e := s.errorOf(fit, found.terms); e != nil {
				noise, size, gaps := own.Split(e)
				add := func(part *float64, variance float64) { *part = math.Sqrt(*part**part + max(variance, 0)) }
				add(&found.Sampling, noise)
				add(&found.Size, size)
				add(&found.Steps, gaps)
			}
		}
	}
	found.Error = found.Total()
	return found
}

// errorOf is that of the terms which read one fit, or nil if none does.
func (s *surface) errorOf(fit int, terms []term) *kriging.Error {
	var readings []kriging.Reading
	for _, t := range terms {
		if t.phase == s.phase && t.fit == fit && s.fits[fit] != nil {
			readings = append(readings, s.reading(fit, t.at, t.gauge, 0))
		}
	}
	if len(readings) == 0 {
		return nil
	}
	return s.fits[fit].Error(readings...)
}
