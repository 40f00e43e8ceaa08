package jobs

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/binodal/binodal/algorithms/gibbsduhem"
	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/jobs/internal/jobfile"
)

// maxHeld bounds the particles of all walkers together, which must fit in one
// message to rank 0.
const maxHeld = 100_000_000

// The refusals, of model.truncation and of run.trajectory_every, that several methods share.
const (
	needsSites = "a lattice sum needs a site for each particle, as in the methods integration, lattice-switch and fast-growth; choose another"
	manyStates = "these walkers sample many states; remove it, or use the method canonical"
)

// A plan is a job that has been checked, and is ready to run. Its job remembers
// the defaults, and must not be shared between goroutines.
type plan struct {
	job    *job
	file   string                 // that the job was read from; empty for a saved one
	start  *domain.Configuration  // as read from system.configuration, or nil
	phases []domain.Configuration // as read from the files in method.phases
	guess  *multicanonical.Guess  // as read from method.weights_from, or nil
	from   *gibbsduhem.Origin     // as read from method.start_from, or nil
	model  model
	// stableDensity is that of the stable fluid, once it is known, if the program chooses the start.
	stableDensity float64
	recipe
	schedule
	series   series // empty without [finite_size]
	warnings []string
}

// A schedule says when a run saves and stops. A zero budget is no limit.
type schedule struct {
	goal            result.Precision
	maxTime         time.Duration
	trials          int64
	checkpointEvery time.Duration
	trajectoryEvery int64
}

// A planner is a plan in the making. Its methods each read some keys, and a
// method's recipe calls those that it needs.
type planner struct {
	plan
	kernel      domain.Kernel
	earlier     *job // of the run that method.start_from names, until the job is saved
	restored    bool // the job has run before, so slow checks can be skipped
	oneOfSeries bool // the job is one size of [finite_size]
}

// errorf makes an error that names the place and the key to blame.
type errorf func(format string, args ...any) error

// readPlan plans the job in a file.
func readPlan(path string, settings []string, potential func(r float64) float64, kernel domain.Kernel) (*plan, error) {
	data, err := text.ReadFile(path, jobfile.MaxSize)
	if err != nil {
		return nil, badInput(err)
	}
	p := planner{plan: plan{job: new(job), file: path}}
	if err := jobfile.Decode(p.job, path, data, settings); err != nil {
		return nil, badInput(err)
	}
	if err := p.job.Model.readSource(path, potential); err != nil {
		return nil, badInput(err)
	}
	if p.start, err = p.job.readStart(path); err != nil {
		return nil, badInput(err)
	}
	if p.phases, err = p.job.Method.readPhases(path); err != nil {
		return nil, badInput(err)
	}
	if p.guess, err = p.job.Method.readGuess(path); err != nil {
		return nil, badInput(err)
	}
	if err := p.readOrigin(path); err != nil {
		return nil, badInput(err)
	}
	return &p.plan, badInput(p.read(kernel))
}

// restorePlan plans the job in a checkpoint.
func restorePlan(s *state, settings []string, kernel domain.Kernel) (*plan, error) {
	p := planner{plan: plan{job: new(job), start: s.Start, phases: s.Phases, guess: s.Guess, from: s.From, stableDensity: s.StableDensity}, restored: true}
	if err := jobfile.Decode(p.job, "the saved job", []byte(s.Job), settings); err != nil {
		return nil, badInput(err)
	}
	p.job.Model.source = s.Source
	return &p.plan, badInput(p.read(kernel))
}

func (p *planner) read(kernel domain.Kernel) (err error) {
	p.kernel = kernel
	if p.job.FiniteSize.given() {
		return p.readSeries(kernel)
	}
	if p.model, err = p.planModel(); err != nil {
		return err
	}
	name, err := p.job.Method.Name.Require(`name one, such as "canonical"`)
	if err != nil {
		return err
	}
	if err := p.checkMethod(name); err != nil {
		return err
	}
	if err := p.limitWalkers(); err != nil {
		return err
	}
	if p.recipe, err = p.method(name); err != nil {
		return err
	}
	p.warnings = append(p.warnings, p.model.warnings...)
	p.checkReach()
	if p.model.onSites && !p.onSites {
		return p.job.Model.Truncation.Errorf(needsSites)
	}
	if err := p.readSchedule(); err != nil {
		return err
	}
	if err := p.checkTail(p.tail); err != nil {
		return err
	}
	return jobfile.Unread(p.job, fmt.Sprintf("this %s job for the %s potential", name, p.model.name))
}

// readSchedule reads [run].
func (p *planner) readSchedule() error {
	k := &p.job.Run
	k.Seed.Auto()
	if needed := int64(p.recipe.walkers); needed > 0 && k.Walkers.Or(needed) != needed {
		return k.Walkers.Errorf("this method needs exactly %d; remove the key", needed)
	}
	if walkers, _ := k.Walkers.Auto(); walkers > p.mostWalkers() {
		return k.Walkers.Errorf("with %d particles each the limit is %d", p.particles(), p.mostWalkers())
	}
	p.maxTime, p.trials = k.MaxTime.Or(0), k.Trials.Or(0)
	p.checkpointEvery, p.trajectoryEvery = k.CheckpointEvery.Or(5*time.Minute), k.TrajectoryEvery.Or(0)
	least := max(p.particles(), 100)
	if p.particles() == 0 { // the box may fill up
		least = max(least, int64(p.recipe.setup.Start.Volume/p.model.volume()))
	}
	if p.trajectoryEvery > 0 && p.trajectoryEvery < least {
		return k.TrajectoryEvery.Errorf("must be at least %d: it counts trials, each of which moves one particle at most", least)
	}
	return p.readGoal()
}

func (p *planner) readGoal() error {
	key := &p.job.Run.Precision
	unlimited := p.maxTime == 0 && p.trials == 0
	targets, _ := key.Lookup()
	if unlimited {
		var usual []jobfile.Target
		for _, t := range p.precision {
			usual = append(usual, jobfile.Target(t))
		}
		targets = key.Or(usual)
		if len(targets) == 0 {
			return key.Errorf("is empty, so nothing would end the run; give a target, max_time or trials")
		}
	}
	for _, t := range targets {
		t.Name = cmp.Or(p.standIns[t.Name], t.Name)
		if !slices.Contains(p.targets, t.Name) {
			if nearest, ok := text.Nearest(t.Name, p.targets); ok {
				return key.Errorf("this job has no result %s; did you mean %s?", t.Name, nearest)
			}
			return key.Errorf("this job has no result %s; it has %s", t.Name, strings.Join(p.targets, ", "))
		}
		p.goal = append(p.goal, result.Target(t))
	}
	return nil
}

// unmet names the targets whose results are missing. Those of a method's own
// precision are for different outcomes, such as one phase or two, so any will do.
func (p *plan) unmet(f *result.Findings) []string {
	missing := p.goal.Missing(f)
	usual := !slices.ContainsFunc(p.goal, func(t result.Target) bool { return !slices.Contains(p.precision, t) })
	if usual && len(missing) < len(p.goal) {
		return nil
	}
	return missing
}

// particles is how many a walker has at the start.
func (p *plan) particles() int64 { return int64(p.setup.Start.Particles + p.setup.Scatter) }

func (p *plan) mostWalkers() int64 { return min(maxRanks, maxHeld/max(p.particles(), 1)) }

// walkers is the number of Markov chains, once a run has settled it.
func (p *plan) walkers() int {
	n, _ := p.job.Run.Walkers.Lookup()
	return int(n)
}

// differences compares the jobs of two plans. The names of the files that they
// read do not count, but their content does.
func (p *plan) differences(other *plan) []jobfile.Difference {
	list := p.job.differences(other.job)
	byContent := func(key string, same bool, was, now string) {
		list = slices.DeleteFunc(list, func(d jobfile.Difference) bool { return d.Key == key })
		if !same {
			list = append(list, jobfile.Difference{Key: key, Old: was, New: now})
		}
	}
	if p.start != nil && other.start != nil {
		byContent("system.configuration", sameStart(p.start, other.start), "one configuration", "a different one")
	}
	if p.setup.Scatter == other.setup.Scatter && p.setup.Start.Volume == other.setup.Start.Volume {
		// A start that was given is no different from the same one chosen.
		list = slices.DeleteFunc(list, func(d jobfile.Difference) bool {
			return (d.Key == "system.density" || d.Key == "system.particles") && d.New == "not set"
		})
	}
	if p.from != nil && other.from != nil {
		same := p.from.Pressure == other.from.Pressure && p.from.Temperature == other.from.Temperature
		byContent("method.start_from", same, "P = "+p.from.Pressure.String(), "P = "+other.from.Pressure.String())
	}
	if len(p.phases) > 0 && len(other.phases) > 0 {
		same := slices.EqualFunc(p.phases, other.phases, func(a, b domain.Configuration) bool { return sameStart(&a, &b) })
		byContent("method.phases", same, "one configuration", "a different one")
	}
	return list
}
