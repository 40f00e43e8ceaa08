package run

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/human"
	"github.com/binodal/binodal/internal/progress"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/io/checkpoint"
	"github.com/binodal/binodal/io/output"
	"github.com/binodal/binodal/jobs/internal/folder"
	"github.com/binodal/binodal/jobs/internal/plan"
	"github.com/binodal/binodal/jobs/internal/record"
	"github.com/binodal/binodal/jobs/internal/state"
	"github.com/binodal/binodal/mpi"
	"github.com/binodal/binodal/replica"
)

// A Recorder is the part of a run that only rank 0 has: the clock, the disk and
// the terminal. It talks to no other rank, and steers the run only by alarms.
type Recorder struct {
	*folder.Folder
	options    Options
	plan       *plan.Plan
	assessment *result.Assessment // the runner's
	kernel     string
	facts      []result.Fact

	display      *progress.Display
	board        *folder.StatusBoard
	trajectories folder.Trajectories
	rescued      bool // the folder was lost, and the run has moved to another

	began, ticked, saved      time.Time // the call, the last epoch and the last checkpoint
	longestEpoch, longestSave time.Duration
	epochs                    int
	first, assessed           state.Effort // at the call, and at the last assessment
}

// Options says how a run is to be recorded.
type Options struct {
	Began        time.Time
	Walltime     time.Duration
	Version      string
	Results, Log io.Writer
}

// NewRecorder returns one for a folder that has been claimed.
func NewRecorder(f *folder.Folder, o Options) *Recorder {
	return &Recorder{Folder: f, options: o, began: o.Began, display: progress.New(o.Log), trajectories: folder.Trajectories{Dir: f.Dir}}
}

// begin tells the user what is about to run, and opens the files.
func (s *Recorder) begin(p *plan.Plan, a *result.Assessment, kernel domain.Kernel, ranks int) error {
	s.plan, s.assessment, s.kernel = p, a, kernel.String()
	s.first, s.assessed = s.State.Effort(), s.State.Effort()
	count, walkers := strconv.Itoa(s.Walkers), human.Plural(s.Walkers, "walker")
	if p.OwnWalkers {
		count, walkers = "one for each rung", "a walker for each rung"
	}
	s.facts = []result.Fact{
		{Name: "version", Text: cmp.Or(s.options.Version, "unknown")},
		{Name: "kernel", Text: s.kernel},
		{Name: "MPI", Text: mpi.Library()},
		{Name: "HDF5", Text: checkpoint.Library()},
		{Name: "ranks", Text: strconv.Itoa(ranks)},
		{Name: "walkers", Text: count},
		{Name: "seed", Text: strconv.FormatInt(s.State.Ledger.Seed, 10)},
	}
	if s.first.Trials == 0 {
		s.State.Kernel, s.State.Facts = s.kernel, s.facts
	}

	s.Notef("Running %s: %s on %s, %s kernel, seed %d.", p.Summary(),
		walkers, human.Plural(ranks, "rank"), s.kernel, s.State.Ledger.Seed)
	if s.State.Kernel != s.kernel {
		s.Notef("The checkpoint was made with the %s kernel. Rounding differs, so the results will agree "+
			"with those of an undisturbed run within errors, but not digit for digit.", s.State.Kernel)
	}
	if ranks > s.Walkers && !p.OwnWalkers {
		s.Notef("Only %d of the ranks can have a walker; run.walkers is fixed at the first start.", s.Walkers)
	}
	if p.TrajectoryEvery > 0 && s.trajectories.Lost(s.State.Trajectories) {
		s.Notef("The trajectory so far is not in the folder, so a new one starts here.")
		s.State.Trajectories = nil
	}
	for _, note := range s.Notes {
		s.display.Note(note)
	}
	s.board = folder.NewStatusBoard(s.Dir)
	s.board.Post(s.snapshot())
	s.ticked = time.Now()
	if s.first.Trials == 0 {
		return nil // a kill now must not leave trajectories without a checkpoint
	}
	return s.openTrajectories()
}

// openTrajectories opens the trajectories that are wanted and not yet open.
func (s *Recorder) openTrajectories() error {
	if s.plan.TrajectoryEvery == 0 {
		return nil
	}
	return s.trajectories.Open(len(s.State.Ledger.Trials), s.State.Trajectories)
}

// alarms reads the clock. The wall time allows one epoch however short it is,
// so that every resume makes progress.
func (s *Recorder) alarms() (alarms uint64) {
	if limit := s.options.Walltime; limit > 0 && s.epochs > 0 {
		writing := min(limit/4, 2*time.Second) + 3*s.longestSave
		if time.Since(s.began)+s.longestEpoch+writing >= limit {
			alarms |= alarmInterrupt
		}
	}
	if s.rescued || s.Guard.Lost() {
		alarms |= alarmInterrupt
	}
	if s.plan.MaxTime > 0 && s.State.Elapsed() >= s.plan.MaxTime {
		alarms |= alarmOutOfTime
	}
	if s.saved.IsZero() || time.Since(s.saved) >= s.plan.CheckpointEvery {
		alarms |= alarmSave
	}
	return alarms
}

// epoch records an epoch, given the frames of each rank.
func (s *Recorder) epoch(frames [][]replica.Frame) error {
	took := time.Since(s.ticked)
	s.ticked = s.ticked.Add(took)
	s.epochs++
	s.longestEpoch = max(s.longestEpoch, took)
	s.State.Seconds += took.Seconds()
	s.State.Kernel, s.State.Facts = s.kernel, s.facts
	if s.State.Fresh {
		s.assessed = s.State.Effort()
		s.State.History.Add(s.assessed.Trials, &s.assessment.Findings, s.plan.Goal, s.plan.Model.Units)
	}
	now := s.snapshot()
	s.display.Update(now.Progress())
	s.board.Post(now)
	if s.plan.TrajectoryEvery == 0 || len(frames) == 0 && len(s.trajectories.Writers) >= len(s.State.Ledger.Trials) {
		return nil // without a look at the disk
	}
	return s.store(func() error {
		if err := s.openTrajectories(); err != nil {
			return err
		}
		return s.trajectories.Append(&s.plan.Model, slices.Concat(frames...))
	})
}

func (s *Recorder) snapshot() folder.Snapshot {
	return folder.NewSnapshot(record.Record{State: s.State, Plan: s.plan}, s.assessment, s.first, s.assessed)
}

// save writes a checkpoint, once the walkers have been collected.
func (s *Recorder) save() error {
	began := time.Now()
	err := s.store(func() (err error) {
		s.State.Trajectories, err = s.trajectories.Sync(s.State.Trajectories)
		if err != nil {
			return err
		}
		return checkpoint.Save(s.Dir, s.State)
	})
	s.saved = time.Now()
	s.longestSave = max(s.longestSave, s.saved.Sub(began))
	return err
}

// finish writes and prints the results, after the last checkpoint.
func (s *Recorder) finish() error {
	s.display.Close()
	// First, since a launcher may kill the run before it has drawn its plots.
	switch now := s.Dir.Path(""); {
	case now != s.Path:
		s.display.Note(fmt.Sprintf("This run's folder is no longer %s, but %s.", s.Path, now))
	case s.State.Status == result.Interrupted:
		s.display.Note("The checkpoint is saved. To continue, give the same command again, or binodal resume " + s.Path)
	}
	defer func() { s.board.Close(s.snapshot()) }()
	report := record.Record{State: s.State, Plan: s.plan}.Report()
	if err := s.store(func() error { return s.WriteReport(report) }); err != nil {
		return err
	}
	if err := s.trajectories.Close(); err != nil {
		return err
	}
	if err := output.Print(s.options.Results, report.Findings); err != nil {
		return err
	}
	s.display.Note(fmt.Sprintf("%s after %s. The report is in %s.", outcome(s.State.Status), s.State.Effort(), s.Page))
	switch {
	case s.rescued:
		return fmt.Errorf("%s; its work is saved in %[2]s: to continue, binodal resume %[2]s", s.loss(), s.Dir.Path(""))
	case s.epochs == 0 && s.State.Status == result.Converged:
		s.display.Note("The run had already finished. A tighter run.precision continues it.")
	case s.epochs == 0 && s.State.Status == result.Budget:
		s.display.Note("The run had already finished. A larger run.max_time or run.trials continues it.")
	}
	return nil
}

// close ends whatever a failure left open.
func (s *Recorder) close() error {
	s.display.Close()
	if s.board != nil {
		s.board.Stop()
	}
	return s.trajectories.Close()
}

// outcome words a status as the start of a sentence.
func outcome(s result.Status) string {
	switch s {
	case result.Converged:
		return "Converged"
	case result.Budget:
		return "Used up the budget"
	case result.Unresolved:
		return "Ended unresolved"
	}
	return "Interrupted"
}
