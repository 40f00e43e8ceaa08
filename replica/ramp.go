package replica

import "github.com/binodal/binodal/domain"

// A Station is one state on the path of a [Ramp].
type Station struct {
	Fields  domain.Fields `store:"fields"`
	Stretch [3]float64    `store:"stretch"` // of the box, from that of the first station
	Step    float64       `store:"step"`    // half-width of a translation
}

// Ramp drives a walker to and fro along a path, too fast for equilibrium, with a
// rest at each end. The work of a passage is minus the sum of ln of the Boltzmann
// ratios of its steps, each taken at fixed fractional coordinates. The volume must
// be the same at every station.
type Ramp struct {
	Stations    []Station `store:"stations"`
	Dwell, Rest int64     `store:"dwell,rest"` // trials at a station on the way, and at an end
	Legs        int       `store:"legs"`       // equal parts of the path, whose work is kept apart

	At        int       `store:"at"`
	Countdown int64     `store:"countdown"` // trials until the next step
	Passage   Passage   `store:"passage"`
	Done      []Passage `store:"done"`
}

// Passage is one way along a ramp.
type Passage struct {
	Backward bool      `store:"backward"`
	Works    []float64 `store:"works"` // by leg, in the order of the path
}

func (r *Ramp) sample(w *Walker, trials int64) {
	for trials > 0 {
		n := min(r.Countdown, trials)
		w.step(n)
		trials, r.Countdown = trials-n, r.Countdown-n
		if r.Countdown == 0 {
			r.advance(w)
		}
	}
}

// advance steps to the next station. Every dwell lies between two steps, so a
// passage back is one forth in reverse, as Crooks's relation needs.
func (r *Ramp) advance(w *Walker) {
	last, to := len(r.Stations)-1, r.At+1
	if r.At == 0 || r.At == last {
		r.Passage = Passage{Backward: r.At == last, Works: make([]float64, r.Legs)}
	}
	if r.Passage.Backward {
		to = r.At - 1
	}
	var zero domain.Macrostate
	from, next := &r.Stations[r.At], &r.Stations[to]
	work := w.Fields.LnRatio(&w.Config.Macrostate, &zero)
	if c := &w.change; next.Stretch != from.Stretch {
		for k := range c.Scale {
			c.Kind, c.Scale[k] = domain.Rescale, next.Stretch[k]/from.Stretch[k]
		}
		w.chain.System.Try(c)
		w.chain.Apply(c)
	}
	w.Fields, w.Moves.Translate.Step = next.Fields, next.Step
	r.Passage.Works[min(r.At, to)*r.Legs/last] += work - w.Fields.LnRatio(&w.Config.Macrostate, &zero)
	r.At, r.Countdown = to, r.Dwell
	if to == 0 || to == last {
		r.Done, r.Countdown = append(r.Done, r.Passage), r.Rest
	}
}
