package gibbs

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/binary"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Two species at a pressure have tie lines that do not depend on their overall composition, but the boxes find one only if they
// start near it. Beside an azeotrope there are two, and a composition between them is no guide to either. So if the boxes
// find none, a survey maps the isotherm roughly, and they start again from what that shows.

// A tieLine is a start for both boxes.
type tieLine = [2]binary.Phase

// needsSurvey reports whether the boxes have given up, and have had no help.
func (r *Run) needsSurvey() bool {
	if !r.free() || r.Surveyed || r.Failure == "" && !r.Sampler.Merged() {
		return false
	}
	a := r.Assess(nil)
	return a.Verdict == result.Hopeless && len(a.Results) == 0
}

// survey makes one epoch of it.
func (r *Run) survey(h *replica.Host) (fresh bool, err error) {
	every := h.FrameEvery
	h.FrameEvery = 0 // these are not the walkers of a trajectory
	fresh, err = r.Survey.Advance(h, nil)
	if h.FrameEvery = every; err != nil || !r.Survey.Searched() {
		return fresh, err
	}
	return true, r.follow(h, r.Survey, r.Survey.Walkers)
}

// follow starts so many pairs from the tie line of a survey that is nearest to the overall composition, and keeps the others.
func (r *Run) follow(h *replica.Host, survey *binary.Run, pairs int) error {
	lines, all := survey.TieLines(r.Setup.Fields.Pressure)
	r.Surveyed, r.Recenter = true, 0
	switch {
	case len(lines) > 0:
	case all:
		r.Failure = "no vapor coexists with a liquid of any composition at this temperature and pressure, so there are no results: the method phase-diagram shows where one does"
		return nil
	default:
		r.Failure = "no coexistence was found, so there are no results: there may be none at this temperature and pressure, or its phases are too alike; try the method phase-diagram"
		return nil
	}
	first, _ := slices.BinarySearch(r.Setup.Labels, 1)
	overall := float64(first) / float64(r.Setup.Scatter)
	distance := func(l tieLine) float64 { return math.Abs((l[0].Fraction+l[1].Fraction)/2 - overall) }
	slices.SortStableFunc(lines, func(a, b tieLine) int { return cmp.Compare(distance(a), distance(b)) })
	r.Failure, r.Others = "", lines[1:]
	return r.start(h, r.halves(lines[0]), pairs)
}

// halves returns boxes with half of the particles in each, so that the overall composition is in the middle of their tie line.
func (s *System) halves(line tieLine) (boxes [2]replica.Setup) {
	half := s.Setup.Scatter / 2
	for k, end := range line {
		first := int(math.Round(float64(half) * end.Fraction))
		boxes[k] = s.box(half, float64(half)/end.Density)
		boxes[k].Labels = slices.Concat(make([]float32, first), slices.Repeat([]float32{1}, half-first))
	}
	return boxes
}

// warnOfOthers names the tie lines that were not sampled.
func (r *Run) warnOfOthers(a *result.Assessment) {
	for _, line := range r.Others {
		a.Warnings = append(a.Warnings, fmt.Sprintf("another tie line runs from a mole fraction of %s of about %.2g to %.2g: give a composition between those for it",
			r.Species[0], line[0].Fraction, line[1].Fraction))
	}
}
