// Package tempering samples a ladder of states at once, with one walker on each
// rung, and lets neighbors exchange their configurations. One that is trapped at
// a low temperature escapes by way of a high one. Along a path in (T, ln z) it
// goes round the critical point, from the liquid to the vapor (Bruce and Wilding,
// Adv. Chem. Phys. 127, 1 (2003)).
package tempering

import (
	"cmp"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Run is the state of the method, as plain data.
type Run struct {
	Setup   replica.Setup   `store:"setup"`
	Ladder  Ladder          `store:"ladder"`
	Rungs   []Rung          `store:"rungs"`
	Sampler sampler.Sampler `store:"sampler"`
	// Internal covers a path.
	Internal domain.Internal `store:"internal"`

	Places  []float64 `store:"places"`  // of the rungs along the ladder's points, while they are being placed
	Surveys int       `store:"surveys"` // made so far
	// Mixed says that configurations have gone round the ladder, and that what
	// was sampled before they had is discarded.
	Mixed   bool      `store:"mixed"`
	Origins []float64 `store:"origins"` // by pair of rungs: see [replica.Bridge]

	Waited   int64   `store:"waited"`   // trials since the last exchange
	Assessed float64 `store:"assessed"` // the work that had been done at the last fresh epoch
}

// New starts a run. The setup's temperature does not matter. On a path its
// activity does not either, and its box is empty.
func New(h *replica.Host, setup replica.Setup, ladder Ladder) (*Run, error) {
	r := &Run{Setup: setup, Ladder: ladder, Rungs: ladder.Points}
	if ladder.Path {
		warmer := func(a, b Rung) int { return cmp.Compare(a.Temperature, b.Temperature) }
		r.Internal = h.Model.Traits().InternalOver(slices.MinFunc(ladder.Points, warmer).Temperature, slices.MaxFunc(ladder.Points, warmer).Temperature)
	}
	if ladder.Place {
		r.Places = ladder.firstPlaces()
		r.Rungs = ladder.at(r.Places)
	}
	return r, r.start(h)
}

// start puts a new walker on each rung. Its configuration has a number that travels with it.
func (r *Run) start(h *replica.Host) (err error) {
	team := replica.NewTeam(h, len(r.Rungs))
	particles := r.Setup.Start.Particles + r.Setup.Scatter
	for i, w := range team.Local(h) {
		setup := r.Setup.Under(h.Model, r.fields(i))
		if err := setup.Seat(h, w); err != nil {
			return err
		}
	}
	if r.Ladder.Path {
		if particles, err = r.startPhases(h, &team); err != nil {
			return err
		}
	}
	for i, w := range team.Local(h) {
		w.Config.Replica = i + 1
	}
	r.Sampler, r.Waited = sampler.New(h, team, r.Setup.Ensemble, particles), 0
	return nil
}

func (r *Run) fields(rung int) domain.Fields {
	f := r.Setup.Fields
	f.Beta = 1 / r.Rungs[rung].Temperature
	if r.Ladder.Path {
		f.LnActivity = r.Rungs[rung].LnActivity
	}
	return f
}

// Advance makes one epoch, and reports whether it is time for a new assessment.
func (r *Run) Advance(h *replica.Host, goal result.Precision) (bool, error) {
	s := &r.Sampler
	closed, err := s.AdvanceBy(h, goal, func(trials int64) error { return r.sample(h, trials) })
	switch {
	case !closed:
		return false, err
	case !s.Producing: // still, or again
		r.Mixed, r.Assessed = false, 0
	case r.Places != nil:
		return true, r.survey(h)
	case r.Mixed:
		return r.due(), nil
	case r.roundTrips() >= r.tripsToMix():
		r.bridge(h)
		s.Discard()
		r.Mixed = true
	}
	return true, nil
}

// sample makes each walker's trials, in rounds that end with exchanges. A round
// grows with the blocks until it pays for its messages, at about a millisecond.
// It always pays for the few sweeps that a change of configuration costs.
func (r *Run) sample(h *replica.Host, trials int64) error {
	s := &r.Sampler
	round := max(min(s.UnitTrials<<s.Series.Level/16, 2*s.UnitTrials), 4*s.Sweep)
	for trials > 0 {
		part := min(trials, max(round-r.Waited, 1))
		if err := s.Team.Sample(h, func(int) int64 { return part }); err != nil {
			return err
		}
		trials, r.Waited = trials-part, r.Waited+part
		if r.Waited >= round {
			s.Team.Exchange(h)
			r.countTrips(h)
			r.Waited = 0
		}
	}
	return nil
}

// countTrips keeps in the sign of each label the end that its configuration
// touched last, and counts those that come back from the far one.
func (r *Run) countTrips(h *replica.Host) {
	for i, w := range r.Sampler.Team.Local(h) {
		switch label := &w.Config.Replica; {
		case i == 0 && *label < 0:
			*label = -*label
			w.Counts.Crossings++
		case i == len(r.Rungs)-1:
			*label = min(*label, -*label)
		}
	}
}

// due spaces the assessments, so that reweighting takes a small share of the work. Every
// rank repeats it, so until the run has grown by half that means the work of one walker.
func (r *Run) due() bool {
	work, s := r.Sampler.Total().Work, r.trusted()
	cost := 20 * r.reweightingWork(s)
	wait := max(r.Assessed/16, cost, min(cost*float64(len(r.Rungs)), r.Assessed/2))
	if len(s.Series.Blocks) < block.Least || work < r.Assessed+wait {
		return false
	}
	r.Assessed = work
	return true
}

// trusted returns the sampler with the blocks that estimates may use. On a path
// the shares of the phases can relax more slowly than configurations go round.
// Leaving out a share of the run covers that, since it must hold many passages.
func (r *Run) trusted() *sampler.Sampler {
	s := r.Sampler
	if r.Ladder.Path {
		s.Series.Blocks = s.Series.Blocks[len(s.Series.Blocks)/8:]
	}
	return &s
}

func (r *Run) source(s *sampler.Sampler) reweight.Source {
	fields := make([]domain.Fields, len(r.Rungs))
	for i := range fields {
		fields[i] = r.fields(i)
	}
	source := s.Source(fields)
	source.Internal = r.Internal
	return source
}

// Sources returns the samples, for reweighting, if they support any result.
func (r *Run) Sources() []reweight.Source {
	if a := r.Assess(nil); a.Table("states").Name == "" {
		return nil
	}
	return []reweight.Source{r.source(r.trusted())}
}
