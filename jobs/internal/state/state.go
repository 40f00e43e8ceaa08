// Package state declares all that a checkpoint holds.
package state

import (
	"time"

	"github.com/binodal/binodal/algorithms/finitesize"
	"github.com/binodal/binodal/algorithms/gibbsduhem"
	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/algorithms/stability"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/io/trajectory"
	"github.com/binodal/binodal/jobs/internal/method"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/replica"
)

// State is all that a checkpoint holds, and all that a resume needs. Its tags, and
// those of the types in it, are the file format, which schema.txt lists.
type State struct {
	Job    string                 `store:"job"`    // as TOML, with every default, the seed and the walkers
	Start  *domain.Configuration  `store:"start"`  // if the job names a file
	Phases []domain.Configuration `store:"phases"` // if it names files of sites
	Guess  *multicanonical.Guess  `store:"guess"`  // if it names an earlier run
	From   *gibbsduhem.Origin     `store:"from"`   // if it starts from one
	Source *model.Source          `store:"source"` // if its potential is a user's
	Method method.Held            `store:"method"`
	Sizes  []method.Held          `store:"sizes"` // in place of Method under [finite_size]: one for each size begun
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

	Excursions Excursions `store:"excursions"` // of embedded atoms

	// Only rank 0 keeps the rest up to date.
	Seconds      float64               `store:"seconds"` // of running, over all restarts
	Kernel       string                `store:"kernel"`  // that made the last epoch
	Facts        []result.Fact         `store:"facts"`   // about the program that made it
	History      history               `store:"history"`
	Trajectories []trajectory.Position `store:"trajectories"` // by walker
}

// Elapsed is the running time, over all restarts.
func (s *State) Elapsed() time.Duration { return Seconds(s.Seconds) }

// GrownCutoff is that of the largest box of a series so far, or 0 if it has the job's own.
func (s *State) GrownCutoff() float64 {
	if len(s.Sizes) == 0 || s.Sizes[len(s.Sizes)-1].Critical == nil {
		return 0
	}
	return s.Sizes[len(s.Sizes)-1].Critical.Cutoff
}

// Seconds converts to a duration, and stops short of overflow at a century.
func Seconds(s float64) time.Duration { return time.Duration(min(s, 3.2e9) * float64(time.Second)) }

// Excursions are the ways in which embedded atoms have left their tables during a run.
type Excursions struct {
	Seen uint64 `store:"seen"` // a set of bits, which package record defines
	Next int64  `store:"next"` // the trials at which to look again
}

// An Effort is how much a run had done at some moment.
type Effort struct {
	Trials  int64
	Seconds float64
}

// Effort is that so far.
func (s *State) Effort() Effort { return Effort{s.Ledger.Total(), s.Seconds} }

func (e Effort) String() string {
	return human.Count(float64(e.Trials)) + " trials and " + human.Duration(Seconds(e.Seconds))
}
