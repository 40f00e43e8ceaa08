package flat

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/weights"
	"github.com/binodal/binodal/replica"
)

// passCrossings is how often every window is crossed in a pass of learning.
// Transition counts are good after one way, but a histogram needs the way back.
// Where every bin is a result, production takes hundreds of crossings, and it
// pays to time a few more for the plan.
func (s *Sampler) passCrossings() int64 {
	switch {
	case s.Spec.Even && s.Passes == 0:
		return 16
	case s.Spec.Builder == TransitionMatrix && !s.hasEnergyBias():
		return 1
	}
	return 2
}

// passes is their number. The first corrects the plan, and the last brings the
// walkers to equilibrium in the windows that they will keep. An energy bias takes one
// more, to find the hot end of its band.
func (s *Sampler) passes() int {
	if s.hasEnergyBias() {
		return 3
	}
	return 2
}

// beginPass plans the windows afresh.
func (s *Sampler) beginPass() {
	s.trim()
	tilt, split := s.focus(s.Land.distribution())
	demand := s.demand(split)
	s.Stage, s.Tilt, s.Epochs, s.Units, s.Work = learning, tilt, 0, 0, 0
	s.divide(demand)
	s.apportion(demand, split)
	s.restart(30)

	schedule := weights.Schedule{Increment: 0.01}
	if s.Spec.Builder != TransitionMatrix && !s.Informed {
		// These builders owe the survey only the range, and start from Boltzmann weights.
		schedule = weights.Schedule{Increment: 1}
		for bin, b := range s.Land.Bins {
			s.Learned[bin], s.Evidence[bin] = -b.LnP-tilt*s.Land.Axis.Center(bin), 0
		}
	}
	for i := range s.Posts {
		if s.Spec.Builder == WangLandau {
			s.Posts[i].Schedule = schedule
		}
	}
}

func (s *Sampler) learn(h *replica.Host) error {
	reports, err := s.epoch(h)
	if err != nil || s.Team.Midway() {
		return err
	}
	switch s.Spec.Builder {
	case TransitionMatrix:
		s.Learned = weights.Fit(weights.Transitions(&s.Tally), s.Evidence)
		s.reweigh(h)
	case VisitedStates:
		s.learnFromVisits(reports)
		s.reweigh(h)
	case WangLandau:
		s.lowerIncrements(reports)
	}
	if s.frozen() >= 0 {
		return s.thaw(h)
	}
	if slices.ContainsFunc(s.Posts, s.unfinished) {
		s.checkHeadway()
		return nil
	}
	if s.Spec.Builder == WangLandau {
		s.learnFromWeights(reports)
	}
	// Wang and Landau's method has the last word on an energy bias that it has flattened.
	if s.hasEnergyBias() && (s.Spec.Builder != WangLandau || s.Passes+1 < s.passes()) {
		s.shapeEnergyBias()
	}
	s.Land.correct(s.Learned, &s.Tally)
	s.Passes, s.Informed = s.Passes+1, true
	if s.Passes < s.passes() {
		s.measureDrag()
	}
	if side, lacks := s.lacking(s.Land.distribution(), learnedFall); lacks {
		s.explore(side)
	} else if s.Passes < s.passes() {
		s.beginPass()
	} else {
		s.beginProduction(h)
	}
	return nil
}

// unfinished reports whether a walker has more to do in this pass.
func (s *Sampler) unfinished(p Post) bool {
	return p.Counts.Crossings < s.passCrossings() || s.Spec.Builder == WangLandau && !p.Schedule.OneOverT
}

func visits(t *replica.Tally) []float64 {
	counts := make([]float64, t.Bins())
	for i := range counts {
		counts[i] = t.Samples(t.First + i)
	}
	return counts
}

// links compares the visits to a window with those that its weights were to give.
func (s *Sampler) links(r *report, visits []float64) []weights.Link {
	excess := slices.Clone(r.Weights)
	for i := range excess {
		excess[i] += s.Learned[r.First+i] - s.flattening(r.First+i)
	}
	return weights.Visits(r.First, visits, excess)
}

// learnFromVisits weighs the latest histogram against all that came before.
func (s *Sampler) learnFromVisits(reports []*report) {
	var links []weights.Link
	for _, r := range reports {
		if r != nil {
			links = append(links, s.links(r, r.Visits)...)
		}
	}
	floats.Add(s.Learned, weights.Fit(links, s.Evidence))
	for _, link := range links {
		floats.AddConst(link.Evidence, s.Evidence[link.Low:link.High])
	}
}

// lowerIncrements follows each walker's schedule, by the visits between its marks.
// Crossings that large increments force do not count.
func (s *Sampler) lowerIncrements(reports []*report) {
	for i, r := range reports {
		if p := &s.Posts[i]; r != nil {
			counts := r.Visits
			for bin := range counts {
				counts[bin] /= s.cellsVisited(p.Low + bin)
			}
			low, high := p.Marks[0], p.Marks[1]
			// A lattice has energies that no configuration has.
			exists := func(bin int) bool { return s.Tally.Samples(low+bin) > 0 }
			if p.Schedule.Observe(counts[low-p.Low:high-p.Low+1], exists, p.Counts.Crossings > 0) {
				p.Counts.Crossings, p.Counts.Trials = 0, 0
			}
		}
	}
}

// learnFromWeights takes Wang and Landau's weights to have made the visits flat.
func (s *Sampler) learnFromWeights(reports []*report) {
	flat := make([]float64, len(s.Land.Bins))
	for bin := range flat {
		flat[bin] = 1000 * min(s.Tally.Samples(bin), 1) * s.cellsVisited(bin)
	}
	if s.hasEnergyBias() {
		s.adoptEnergyBias(reports)
	}
	var links []weights.Link
	for _, r := range reports {
		links = append(links, s.links(r, flat[r.First:][:len(r.Weights)])...)
	}
	clear(s.Evidence)
	floats.Add(s.Learned, weights.Fit(links, s.Evidence))
}
