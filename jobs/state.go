package jobs

import (
	"errors"
	"fmt"
	"time"

	"github.com/binodal/binodal/algorithms/finitesize"
	"github.com/binodal/binodal/algorithms/gibbsduhem"
	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/algorithms/stability"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/io/checkpoint"
	"github.com/binodal/binodal/io/trajectory"
	"github.com/binodal/binodal/replica"
)

// state is all that a checkpoint holds, and all that a resume needs. Its tags, and
// those of the types in it, are the file format, which testdata/schema.txt lists.
type state struct {
	Job    string                 `store:"job"`    // as TOML, with every default, the seed and the walkers
	Start  *domain.Configuration  `store:"start"`  // if the job names a file
	Phases []domain.Configuration `store:"phases"` // if it names files of sites
	Guess  *multicanonical.Guess  `store:"guess"`  // if it names an earlier run
	From   *gibbsduhem.Origin     `store:"from"`   // if it starts from one
	Source *source                `store:"source"` // if its potential is a user's
	Method methods                `store:"method"`
	Sizes  []methods              `store:"sizes"` // in place of Method under [finite_size]: one for each size begun
	Turns  finitesize.Turns       `store:"turns"`
	// Stability has the surveys of other phases. Chosen says that the start has been settled
	// by them, and StableDensity is not 0 if that took another than the usual one.
	Stability     stability.Check `store:"stability"`
	Chosen        bool            `store:"chosen"`
	StableDensity float64         `store:"stable_density"`

	Ledger         replica.Ledger `store:"ledger"`
	Fresh          bool           `store:"fresh"`           // the last epoch may have changed the assessment
	NextAssessment int64          `store:"next_assessment"` // the trials before which no assessment is worth making
	Status         result.Status  `store:"status"`          // why the run stopped; empty while it goes on

	Excursions excursions `store:"excursions"` // of embedded atoms

	// Only rank 0 keeps the rest up to date.
	Seconds      float64               `store:"seconds"` // of running, over all restarts
	Kernel       string                `store:"kernel"`  // that made the last epoch
	Facts        []result.Fact         `store:"facts"`   // about the program that made it
	History      history               `store:"history"`
	Trajectories []trajectory.Position `store:"trajectories"` // by walker
}

func (s *state) elapsed() time.Duration { return seconds(s.Seconds) }

// A record is a checkpoint that has been read, with the plan of its job.
type record struct {
	*state
	plan *plan
	note string // for the user, if the newest generation was unusable
}

// load reads the checkpoint in a folder or a file. If there is none, the error
// is both [checkpoint.ErrNone] and bad input.
func load(path string) (record, error) {
	r := record{state: new(state)}
	var err error
	r.note, err = checkpoint.Load(path, r.state, upgrades()...)
	if errors.Is(err, checkpoint.ErrNone) {
		return r, badInput(err)
	} else if err != nil {
		return r, err
	}
	if r.Method.active() == nil && len(r.Sizes) == 0 {
		return r, fmt.Errorf("the checkpoint in %s holds no run", path)
	}
	// This plan samples nothing, so any kernel will do.
	if r.plan, err = restorePlan(r.state, nil, domain.Kernels()[0]); err != nil {
		return r, fmt.Errorf("%s does not suit this version of binodal: %s", path, err.Error())
	}
	r.Excursions.inspectStored(r.active(r.plan), r.plan)
	return r, nil
}

// active returns the method of a run, or nil before the start.
func (s *state) active(p *plan) method {
	m := s.Method.active()
	if len(s.Sizes) > 0 {
		m = s.series(p)
	}
	m = s.Excursions.inspect(p.tail.guard(m), p)
	if m != nil && p.tensionless {
		m = tensionless{m}
	}
	if m != nil && p.model.units.metal {
		return converted{m, p.model.units}
	}
	return m
}

// begin starts the method of a plan, on all ranks together.
func (s *state) begin(h *replica.Host, p *plan) (err error) {
	if len(p.series.sizes) > 0 {
		return s.series(p).Begin(h)
	}
	s.Method, err = p.recipe.start(h, p.walkers())
	return err
}

// series joins the runs at each size into one method, which adds to them as it goes.
func (s *state) series(p *plan) *finitesize.Series {
	series := &finitesize.Series{Key: p.series.key, Sizes: p.series.sizes, Turns: &s.Turns}
	for i := range s.Sizes {
		series.Members = append(series.Members, s.Sizes[i].active())
	}
	series.Next = func(h *replica.Host) (_ finitesize.Member, err error) {
		var m methods
		if n, r := len(s.Sizes), p.series.recipes[len(s.Sizes)]; n > 0 && r.follow != nil {
			m, err = r.follow(h, p.walkers(), s.Sizes[n-1])
		} else {
			m, err = r.start(h, p.walkers())
		}
		if err != nil {
			return nil, fmt.Errorf("at %s = %.6g: %w", p.series.key, p.series.sizes[len(s.Sizes)].Key, err)
		}
		s.Sizes = append(s.Sizes, m)
		return m.active(), nil
	}
	return series
}
