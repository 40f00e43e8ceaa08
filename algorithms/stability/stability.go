// Package stability says whether a state of a pure substance is the bulk's equilibrium.
//
// A Markov chain stays in a metastable phase for as long as anyone samples it, and its
// averages do not show that. So each phase that might be more stable is surveyed: its free
// energy along the isotherm is found roughly, in a small box. A survey is refined only
// while the outcome is in doubt.
package stability

import (
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/replica"
)

// Isotherm says which substance is meant, at which temperature.
type Isotherm struct {
	Beta      float64 `store:"beta"`
	Parameter float64 `store:"parameter"` // tells apart the models along a line, and is otherwise 0
}

// Phase is a crystal or, with no lattice, a fluid.
type Phase struct {
	Lattice crystal.Lattice
	Density float64
}

// State is one phase that was sampled, or two that coexist.
type State struct {
	Isotherm
	Model  domain.Substance
	Phases []Phase
	// The ensemble says which of the density, the pressure and the activity was fixed. The pressure
	// may have been measured, or be NaN. Coexistence goes by the pressure.
	Ensemble             replica.Ensemble
	Pressure, LnActivity float64
}

// Check holds the surveys of a run, as plain data. They have a ledger of their
// own, so that they alter neither the run's random numbers nor its count of trials.
type Check struct {
	Surveys []*Survey      `store:"surveys"`
	Ledger  replica.Ledger `store:"ledger"`

	melting map[landmarkKey]landmark
}

// Request names a survey that must be begun or refined.
type Request struct {
	model   domain.Substance
	on      Isotherm
	lattice crystal.Lattice
	scale   float64
}

// Advance makes one epoch of the survey that is asked for, on all ranks together.
// It reports whether that may have changed any verdict.
func (c *Check) Advance(run *replica.Host, r *Request) (fresh bool, err error) {
	const firstTeam = 1 << 40 // far from those of the run
	c.Ledger.Seed, c.Ledger.Teams = run.Ledger.Seed, max(c.Ledger.Teams, firstTeam)
	h := &replica.Host{Comm: run.Comm, Model: r.model, Ledger: &c.Ledger, Abandon: run.Abandon}
	s := c.survey(r.on, r.lattice)
	if s == nil {
		if s, err = newSurvey(h, r); err != nil {
			return false, err
		}
		c.Surveys = append(c.Surveys, s)
	}
	return s.advance(h)
}

func (c *Check) survey(on Isotherm, lattice crystal.Lattice) *Survey {
	i := slices.IndexFunc(c.Surveys, func(s *Survey) bool { return s.Isotherm == on && s.Lattice == lattice })
	if i < 0 {
		return nil
	}
	return c.Surveys[i]
}

// JudgeAll gives the verdict on each state of a list, whose isotherms must be in order. States
// between two that have the same verdict share it. Until all is known it returns a request.
func (c *Check) JudgeAll(states []State) ([]Verdict, *Request) {
	verdicts := make([]Verdict, len(states))
	judge := func(i int) (r *Request) {
		verdicts[i], r = c.Judge(&states[i])
		return r
	}
	var between func(low, high int) *Request
	between = func(low, high int) *Request {
		if high-low < 2 {
			return nil
		}
		if verdicts[low].Like(verdicts[high]) {
			for i := low + 1; i < high; i++ {
				verdicts[i] = verdicts[low]
			}
			return nil
		}
		middle := (low + high) / 2
		if r := judge(middle); r != nil {
			return r
		}
		if r := between(low, middle); r != nil {
			return r
		}
		return between(middle, high)
	}
	if len(states) == 0 {
		return nil, nil
	}
	last := len(states) - 1
	for _, end := range slices.Compact([]int{0, last}) {
		if r := judge(end); r != nil {
			return nil, r
		}
	}
	if r := between(0, last); r != nil {
		return nil, r
	}
	return verdicts, nil
}
