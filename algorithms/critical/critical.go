// Package critical locates a critical point of the 3D Ising class, in a fluid or
// in the Ising model itself. It samples the order parameter and the energy near
// that point, and reweights until the distribution of ρ − s·u has the universal
// form (Bruce and Wilding, Adv. Chem. Phys. 127, 1 (2003)).
package critical

import (
	"fmt"
	"math"

	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// Run is the state of the method, as plain data.
type Run struct {
	Setup   replica.Setup          `store:"setup"`
	Builder multicanonical.Builder `store:"builder"`
	Walkers int                    `store:"walkers"`
	Sample  *multicanonical.Run    `store:"sample"` // the latest attempt
	Tried   []float64              `store:"tried"`  // the temperature of each attempt
	Failure string                 `store:"failure"`
	Cramped bool                   `store:"cramped"` // it failed for a reason that a larger box may remove

	// Of the latest attempt:
	Trials, Reviewed int64           `store:"trials,reviewed"` // in all, and at the last review
	Kept             bool            `store:"kept"`            // it has had sound results, close to the match
	Internal         domain.Internal `store:"internal"`        // as far as it can be reweighted

	// Floor is the highest temperature at which the fluid froze or jammed.
	Floor float64 `store:"floor"`

	// Cutoff, if positive, is the value for [replica.Host.Vary] that gives this box its model.
	Cutoff float64 `store:"cutoff"`
	model  domain.Model
}

// New starts a run at the temperature of the setup or, if a smaller system has found its critical point, at that.
//
// An untruncated run is the smallest box of a series under a tail correction. It and those that follow it have
// the [LongestCutoff], whose model the host's Vary must give.
func New(h *replica.Host, setup replica.Setup, builder multicanonical.Builder, walkers int, smaller *Run, untruncated bool) (*Run, error) {
	r := &Run{Setup: setup, Builder: builder, Walkers: walkers}
	if smaller == nil && untruncated || smaller != nil && smaller.Cutoff > 0 {
		r.Cutoff = LongestCutoff(setup.Start.Box)
	}
	leave, err := r.enter(h)
	if err != nil {
		return nil, err
	}
	defer leave()
	if smaller != nil && smaller.ready() {
		if s := smaller.search(); s.matched {
			return r, r.attempt(h, smaller.fields(s.point), smaller.Sample.Guess())
		}
	}
	if smaller != nil && smaller.Failure != "" && !smaller.Cramped {
		r.Failure = "the search was not repeated, since it failed in a smaller box"
	}
	return r, r.attempt(h, r.Setup.Fields, nil)
}

func (r *Run) lattice() bool { return r.Setup.Ensemble == replica.Spins }

func (r *Run) ready() bool {
	_, ready := r.Sample.Sampler.Begin()
	return ready && r.Failure == ""
}

// fields are those of a point.
func (r *Run) fields(p point) domain.Fields {
	f := r.Sample.Sampler.Setup.Fields
	f.Beta, f.LnActivity = f.Beta+p.change, f.LnActivity+p.tilt+(r.Internal.At(f.Beta)-r.Internal.At(f.Beta+p.change))
	return f
}

// attempt starts sampling afresh.
func (r *Run) attempt(h *replica.Host, f domain.Fields, guess *multicanonical.Guess) (err error) {
	setup, o := r.Setup, multicanonical.Options{Variable: replica.Particles, Builder: r.Builder}
	setup.Fields = f
	if r.lattice() {
		o.Variable = replica.Magnetization
	}
	r.Tried, r.Trials, r.Reviewed, r.Kept = append(r.Tried, 1/f.Beta), 0, 0, false
	r.Internal = h.Model.Traits().InternalOver(1/(f.Beta*(1+stride)), 1/(f.Beta*(1-stride)))
	r.Sample, err = multicanonical.New(h, setup, o, r.Walkers, guess)
	return err
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (r *Run) Advance(h *replica.Host, goal result.Precision) (bool, error) {
	if r.Failure != "" {
		return true, nil
	}
	leave, err := r.enter(h)
	if err != nil {
		return false, err
	}
	defer leave()
	before := h.Ledger.Total()
	fresh, err := r.Sample.Advance(h, goal)
	r.Trials += h.Ledger.Total() - before
	if !fresh || err != nil {
		return false, err
	}
	a, ready := r.Sample.Sampler.Begin()
	switch {
	case a.Verdict == result.Hopeless:
		return true, r.retreat(h)
	case !ready && !r.Kept && r.Trials > r.patience():
		r.giveUp(fmt.Sprintf("at T = %.4g the walkers can hardly pass between the two phases, as happens when the attraction is very short", units.Temperature.Of(r.sampled())))
	case ready && r.Trials < r.Reviewed+r.Reviewed/12:
		return false, nil // matching is too slow to repeat for so few new data
	case ready:
		r.Reviewed = r.Trials
		return true, r.review(h)
	}
	return true, nil
}

func (r *Run) sampled() float64 { return r.Tried[len(r.Tried)-1] }

// patience is the number of trials in which an attempt must give a first result.
// A walker diffuses over a range in proportion to the size of the system, and
// the Lennard-Jones fluid needs about a fiftieth of this.
func (r *Run) patience() int64 {
	sigma := r.Setup.Sigma
	room := r.Setup.Start.Volume / (sigma * sigma * sigma)
	return int64(min(1e8*float64(r.Walkers)+5e3*room*room, 1e18))
}

// stride is the largest relative change in β between attempts.
const stride = 0.2

// review starts again nearer to the match, if the samples cannot reach it. It is
// strict while that loses little.
func (r *Run) review(h *replica.Host) error {
	const attempts = 10
	s := r.search()
	holds := s.matched && r.holds(&s)
	change := math.Abs(s.change * r.sampled())
	if holds && (s.efficiency > 0.6 && change < 0.03 || r.Kept && s.efficiency > 0.2) {
		a := result.Assessment{Verdict: result.Sound}
		r.Sample.Sampler.Judge(&a, nil)
		r.Kept = r.Kept || a.Verdict == result.Sound
		return nil
	}
	next := r.fields(s.point)
	switch blocked := r.Sample.Sampler.Blocked != [2]bool{}; {
	case blocked && !holds:
		return r.retreat(h)
	case 1/next.Beta <= r.Floor:
		r.giveUp(fmt.Sprintf("it would lie near T = %.4g, and the fluid froze or jammed at T = %.4g", units.Temperature.Of(1/next.Beta), units.Temperature.Of(r.Floor)))
	case len(r.Tried) >= attempts:
		r.giveUp(fmt.Sprintf("%d attempts, the last at T = %.4g, did not match the Ising form; try a larger box", attempts, units.Temperature.Of(r.sampled())))
		r.Cramped = true
	case !s.matched && change < 0.01 && r.Trials < r.patience()/10:
		// The temperature is about right, so it is more data that may help.
	default:
		return r.attempt(h, next, r.Sample.Guess())
	}
	return nil
}

// retreat tries a higher temperature, once, after the fluid froze or jammed.
func (r *Run) retreat(h *replica.Host) error {
	if r.Floor > 0 {
		r.giveUp(fmt.Sprintf("the fluid froze or jammed at T = %.4g and %.4g, before a liquid had formed", units.Temperature.Of(r.Floor), units.Temperature.Of(r.sampled())))
		return nil
	}
	r.Floor = r.sampled()
	return r.attempt(h, domain.Fields{Beta: (1 - stride) / r.Floor}, nil)
}

func (r *Run) giveUp(reason string) {
	r.Failure = "no critical point is within reach, so there are no results: " + reason
}

func (r *Run) search() sighting {
	return sight(cloud{r.Sample.Sampler.Joint(), r.lattice()}, stride/r.sampled())
}

// holds reports whether the range that was sampled has the tails of the match.
func (r *Run) holds(s *sighting) bool {
	return r.Sample.Sampler.Holds(s.At(s.change).Tilted(s.tilt), r.Sample.System.Ends)
}

// Sources returns the joint histogram of the latest attempt, for reweighting.
func (r *Run) Sources() []reweight.Source { return r.Sample.Sources() }
