package stability

import (
	"math"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Standing is how a state compares with the other phases.
type Standing int

// The standings.
const (
	Stable     Standing = iota // no phase was found to be more stable
	Borderline                 // another is as stable, as nearly as a survey can tell
	Metastable
	Separating // its density lies between those of the vapor and the liquid
)

// Verdict is the outcome for a state.
type Verdict struct {
	Standing Standing
	// Phase names that of the state, and Rival the one that comes nearest to it or beats it.
	Phase, Rival string
	Margin       float64 // by which the rival is the more stable, in βμ
	Density      float64 // of the rival
}

// Unstable reports whether the state is surely not the bulk's equilibrium.
func (v Verdict) Unstable() bool { return v.Standing >= Metastable }

// Like reports whether two verdicts differ only in degree.
func (v Verdict) Like(w Verdict) bool {
	return v.Unstable() == w.Unstable() && v.Phase == w.Phase && (!v.Unstable() || v.Standing == w.Standing && v.Rival == w.Rival)
}

// allowance is what a survey's small box, its quadrature and its gas of B₂ alone may leave in βμ.
const allowance = 0.02

// Judge gives the verdict on a state, or a request if that needs more sampling.
func (c *Check) Judge(s *State) (Verdict, *Request) { return c.judge(s, c.screen(s), false) }

// StableFluid returns the density of the vapor or the liquid, whichever is the more stable at the pressure
// or the activity of a state that has no phases. It is 0 if any start would soon become that.
func (c *Check) StableFluid(s *State) (float64, *Request) {
	g, vapor := newGas(s.Model, s.Beta), *s
	density := s.Beta * s.Pressure
	if s.Ensemble == replica.MuVT {
		density = math.Exp(s.LnActivity - g.alone)
	}
	const thin, liquid = 0.05, 0.7 // in σ⁻³
	switch volume, collapses := math.Pow(s.Model.Scales().Sigma, 3), -2*g.b2*density > 1; {
	case !condenses(s.Model, s.Beta), collapses && density*volume > thin:
		return 0, nil
	case collapses: // but into droplets, which would be slow to meet
		return liquid / volume, nil
	}
	vapor.Phases = []Phase{{Density: min(density, -0.4/g.b2)}}
	v, r := c.judge(&vapor, []Request{s.request(fluid, c.landmark(s, crystal.FCC).density)}, true)
	switch {
	case r != nil || v.Rival != liquidName:
		return 0, r
	case v.Margin > 0:
		return v.Density, nil
	}
	return density, nil
}

// judge refines the surveys until the margin is clearly above the allowance, or clearly never will be.
// If it is the sign of the margin that is wanted, that must be clear.
func (c *Check) judge(s *State, requests []Request, signed bool) (Verdict, *Request) {
	if len(requests) == 0 {
		return Verdict{}, nil
	}
	var surveys []*Survey
	var roughest *Request
	rounds := lastRound
	for i, r := range requests {
		survey := c.survey(r.on, r.lattice)
		if survey == nil || !survey.ready() || survey.Epochs > 0 {
			return Verdict{}, &requests[i]
		}
		if !survey.holds() {
			continue
		}
		surveys = append(surveys, survey)
		if survey.Rounds < rounds {
			rounds, roughest = survey.Rounds, &requests[i]
		}
	}
	v, margin := s.compare(surveys)
	if v.Standing == Separating || !margin.Valid() {
		return v, nil
	}
	// A short round may still show the start.
	doubt := 3*margin.Error + 0.3/float64(int(1)<<rounds)
	switch {
	case margin.Value > allowance+doubt:
		v.Standing = Metastable
	case margin.Value < -allowance-doubt:
	case roughest != nil && (signed || margin.Value+doubt > 3*allowance):
		return Verdict{}, roughest
	case margin.Value > -3*allowance:
		v.Standing = Borderline
	}
	return v, nil
}

// compare finds the rival of a state, and gives an error to its margin.
func (s *State) compare(surveys []*Survey) (Verdict, result.Estimate) {
	d := diagram{surveys: surveys, gas: newGas(s.Model, s.Beta), condenses: condenses(s.Model, s.Beta)}
	blocks := d.blocks()
	d.lay(block.Sum(blocks))
	v := s.weigh(d.branches(block.Sum(blocks)))
	if v.Rival == "" || v.Standing == Separating {
		return v, result.Missing()
	}
	return v, block.Jackknife(blocks, func(sums []float64) []float64 { return []float64{s.weigh(d.branches(sums)).Margin} }).Estimates[0]
}
