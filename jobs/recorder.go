package jobs

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/progress"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/io/checkpoint"
	"github.com/binodal/binodal/io/output"
	"github.com/binodal/binodal/mpi"
	"github.com/binodal/binodal/replica"
)

// A recorder is the part of a run that only rank 0 has: the clock, the disk and
// the terminal. It talks to no other rank, and steers the run only by alarms.
type recorder struct {
	*folder
	options    Options
	plan       *plan
	assessment *result.Assessment // the runner's
	kernel     string
	facts      []result.Fact

	display      *progress.Display
	board        *statusBoard
	trajectories trajectories
	rescued      bool // the folder was lost, and the run has moved to another

	began, ticked, saved      time.Time // the call, the last epoch and the last checkpoint
	longestEpoch, longestSave time.Duration
	epochs                    int
	first, assessed           effort // at the call, and at the last assessment
}

func newRecorder(f *folder, o Options, began time.Time) *recorder {
	return &recorder{folder: f, options: o, began: began, display: progress.New(orDiscard(o.Log)), trajectories: trajectories{dir: f.dir}}
}

// begin tells the user what is about to run, and opens the files.
func (s *recorder) begin(p *plan, a *result.Assessment, kernel domain.Kernel, ranks int) error {
	s.plan, s.assessment, s.kernel = p, a, kernel.String()
	s.first, s.assessed = s.state.effort(), s.state.effort()
	count, walkers := strconv.Itoa(s.walkers), plural(s.walkers, "walker")
	if p.ownWalkers {
		count, walkers = "one for each rung", "a walker for each rung"
	}
	s.facts = []result.Fact{
		{Name: "version", Text: cmp.Or(s.options.Version, "unknown")},
		{Name: "kernel", Text: s.kernel},
		{Name: "MPI", Text: mpi.Library()},
		{Name: "HDF5", Text: checkpoint.Library()},
		{Name: "ranks", Text: strconv.Itoa(ranks)},
		{Name: "walkers", Text: count},
		{Name: "seed", Text: strconv.FormatInt(s.state.Ledger.Seed, 10)},
	}
	if s.first.trials == 0 {
		s.state.Kernel, s.state.Facts = s.kernel, s.facts
	}

	s.notef("Running %s: %s on %s, %s kernel, seed %d.", p.summary()+p.series.summary(),
		walkers, plural(ranks, "rank"), s.kernel, s.state.Ledger.Seed)
	if s.state.Kernel != s.kernel {
		s.notef("The checkpoint was made with the %s kernel. Rounding differs, so the results will agree "+
			"with those of an undisturbed run within errors, but not digit for digit.", s.state.Kernel)
	}
	if ranks > s.walkers && !p.ownWalkers {
		s.notef("Only %d of the ranks can have a walker; run.walkers is fixed at the first start.", s.walkers)
	}
	if p.trajectoryEvery > 0 && s.trajectories.lost(s.state.Trajectories) {
		s.notef("The trajectory so far is not in the folder, so a new one starts here.")
		s.state.Trajectories = nil
	}
	for _, note := range s.notes {
		s.display.Note(note)
	}
	s.board = newStatusBoard(s.dir)
	s.board.post(s.snapshot())
	s.ticked = time.Now()
	if s.first.trials == 0 {
		return nil // a kill now must not leave trajectories without a checkpoint
	}
	return s.openTrajectories()
}

func plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// openTrajectories opens the trajectories that are wanted and not yet open.
func (s *recorder) openTrajectories() error {
	if s.plan.trajectoryEvery == 0 {
		return nil
	}
	return s.trajectories.open(len(s.state.Ledger.Trials), s.state.Trajectories)
}

// alarms reads the clock. The wall time allows one epoch however short it is,
// so that every resume makes progress.
func (s *recorder) alarms() (alarms uint64) {
	if limit := s.options.Walltime; limit > 0 && s.epochs > 0 {
		writing := min(limit/4, 2*time.Second) + 3*s.longestSave
		if time.Since(s.began)+s.longestEpoch+writing >= limit {
			alarms |= alarmInterrupt
		}
	}
	if s.rescued || s.guard.Lost() {
		alarms |= alarmInterrupt
	}
	if s.plan.maxTime > 0 && s.state.elapsed() >= s.plan.maxTime {
		alarms |= alarmOutOfTime
	}
	if s.saved.IsZero() || time.Since(s.saved) >= s.plan.checkpointEvery {
		alarms |= alarmSave
	}
	return alarms
}

// epoch records an epoch, given the frames of each rank.
func (s *recorder) epoch(frames [][]replica.Frame) error {
	took := time.Since(s.ticked)
	s.ticked = s.ticked.Add(took)
	s.epochs++
	s.longestEpoch = max(s.longestEpoch, took)
	s.state.Seconds += took.Seconds()
	s.state.Kernel, s.state.Facts = s.kernel, s.facts
	if s.state.Fresh {
		s.assessed = s.state.effort()
		s.state.History.add(s.assessed.trials, &s.assessment.Findings, s.plan.goal)
	}
	now := s.snapshot()
	s.display.Update(now.progress())
	s.board.post(now)
	if s.plan.trajectoryEvery == 0 || len(frames) == 0 && len(s.trajectories.writers) >= len(s.state.Ledger.Trials) {
		return nil // without a look at the disk
	}
	return s.store(func() error {
		if err := s.openTrajectories(); err != nil {
			return err
		}
		return s.trajectories.append(&s.plan.model, slices.Concat(frames...))
	})
}

func (s *recorder) snapshot() snapshot {
	return newSnapshot(s.state, &s.plan.schedule, s.assessment, s.first, s.assessed)
}

// save writes a checkpoint, once the walkers have been collected.
func (s *recorder) save() error {
	began := time.Now()
	err := s.store(func() (err error) {
		s.state.Trajectories, err = s.trajectories.sync(s.state.Trajectories)
		if err != nil {
			return err
		}
		return checkpoint.Save(s.dir, s.state)
	})
	s.saved = time.Now()
	s.longestSave = max(s.longestSave, s.saved.Sub(began))
	return err
}

// finish writes and prints the results, after the last checkpoint.
func (s *recorder) finish() error {
	s.display.Close()
	// First, since a launcher may kill the run before it has drawn its plots.
	switch now := s.dir.Path(""); {
	case now != s.path:
		s.display.Note(fmt.Sprintf("This run's folder is no longer %s, but %s.", s.path, now))
	case s.state.Status == result.Interrupted:
		s.display.Note("The checkpoint is saved. To continue, give the same command again, or binodal resume " + s.path)
	}
	defer func() { s.board.close(s.snapshot()) }()
	report := s.state.report(s.plan)
	if err := s.store(func() error { return s.writeReport(report) }); err != nil {
		return err
	}
	if err := s.trajectories.close(); err != nil {
		return err
	}
	if err := output.Print(orDiscard(s.options.Results), report.Findings); err != nil {
		return err
	}
	s.display.Note(fmt.Sprintf("%s after %s. The report is in %s.", outcome(s.state.Status), s.state.effort(), s.page))
	switch {
	case s.rescued:
		return fmt.Errorf("%s; its work is saved in %[2]s: to continue, binodal resume %[2]s", s.loss(), s.dir.Path(""))
	case s.epochs == 0 && s.state.Status == result.Converged:
		s.display.Note("The run had already finished. A tighter run.precision continues it.")
	case s.epochs == 0 && s.state.Status == result.Budget:
		s.display.Note("The run had already finished. A larger run.max_time or run.trials continues it.")
	}
	return nil
}

// close ends whatever a failure left open.
func (s *recorder) close() error {
	s.display.Close()
	if s.board != nil {
		s.board.stop()
	}
	return s.trajectories.close()
}
