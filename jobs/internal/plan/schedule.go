package plan

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/start"
)

// A Schedule says when a run saves and stops. A zero budget is no limit.
type Schedule struct {
	Goal            result.Precision
	MaxTime         time.Duration
	Trials          int64
	CheckpointEvery time.Duration
	TrajectoryEvery int64
}

// readSchedule reads [run].
func (p *Plan) readSchedule() error {
	k := &p.Job.Run
	k.Seed.Auto()
	if needed := int64(p.Recipe.Walkers); needed > 0 && k.Walkers.Or(needed) != needed {
		return k.Walkers.Errorf("this method needs exactly %d; remove the key", needed)
	}
	if walkers, _ := k.Walkers.Auto(); walkers > p.MostWalkers() {
		return k.Walkers.Errorf("with %d particles each the limit is %d", p.Particles(), p.MostWalkers())
	}
	p.MaxTime, p.Trials = k.MaxTime.Or(0), k.Trials.Or(0)
	p.CheckpointEvery, p.TrajectoryEvery = k.CheckpointEvery.Or(5*time.Minute), k.TrajectoryEvery.Or(0)
	least := max(p.Particles(), 100)
	if p.Particles() == 0 { // the box may fill up
		least = max(least, int64(p.Setup.Start.Volume/p.Model.Volume()))
	}
	if p.TrajectoryEvery > 0 && p.TrajectoryEvery < least {
		return k.TrajectoryEvery.Errorf("must be at least %d: it counts trials, each of which moves one particle at most", least)
	}
	return p.readGoal()
}

// readGoal reads run.precision, into the units of the methods.
func (p *Plan) readGoal() error {
	key, u := &p.Job.Run.Precision, p.Model.Units
	results := result.WithTwins(p.Targets, p.Model.Mass())
	find := func(name string) int {
		return slices.IndexFunc(results, func(q result.Quantity) bool { return q.Name == name })
	}
	targets, _ := key.Lookup()
	if p.MaxTime == 0 && p.Trials == 0 {
		var usual []jobfile.Target
		for _, t := range p.Precision {
			if !t.Relative {
				t.Value = u.Exact(results[find(t.Name)].Dimension, t.Value)
			}
			usual = append(usual, jobfile.Target{Name: t.Name, Value: t.Value, Relative: t.Relative})
		}
		targets = key.Or(usual)
		if len(targets) == 0 {
			return key.Errorf("is empty, so nothing would end the run; give a target, max_time or trials")
		}
	}
	for _, t := range targets {
		i := find(cmp.Or(p.StandIns[t.Name], t.Name))
		if i < 0 {
			return unknownResult(key, t.Name, results)
		}
		target, d := result.Target{Name: results[i].Name, Value: t.Value, Relative: t.Relative}, results[i].Dimension
		if t.Quantity != "" {
			var err error
			if target.Value, err = p.Model.Units.Parse(t.Quantity, d, true); err != nil || target.Value <= 0 {
				return key.Errorf("for %s, %w", t.Name, cmp.Or(err, errors.New("an error must be above 0")))
			}
		}
		scale := u.Scale(d)
		if d == units.MassDensity && p.Model.Mass() > 0 { // the methods know only its twin
			target.Name, scale = results[i-1].Name, scale*p.Model.Mass()
		}
		if !t.Relative {
			target.Value /= scale
		}
		p.Goal = append(p.Goal, target)
	}
	return nil
}

func unknownResult(key *jobfile.Option[[]jobfile.Target], name string, results []result.Quantity) error {
	var names []string
	for _, q := range results {
		names = append(names, q.Name)
	}
	if nearest, ok := text.Nearest(name, names); ok {
		return key.Errorf("this job has no result %s; did you mean %s?", name, nearest)
	}
	return key.Errorf("this job has no result %s; it has %s", name, strings.Join(names, ", "))
}

// Unmet names the targets whose results are missing. Those of a method's own
// precision are for different outcomes, such as one phase or two, so any will do.
func (p *Plan) Unmet(f *result.Findings) []string {
	missing := p.Goal.Missing(f)
	usual := !slices.ContainsFunc(p.Goal, func(t result.Target) bool {
		return !slices.ContainsFunc(p.Precision, func(own result.Target) bool {
			return own.Name == t.Name && own.Relative == t.Relative && scalar.EqualWithinRel(own.Value, t.Value, 1e-12)
		})
	})
	if usual && len(missing) < len(p.Goal) {
		return nil
	}
	return missing
}

// MostWalkers is how many can hold the particles.
func (p *Plan) MostWalkers() int64 { return min(MaxRanks, start.MaxHeld/max(p.Particles(), 1)) }

// Walkers is the number of Markov chains, once a run has settled it.
func (p *Plan) Walkers() int {
	n, _ := p.Job.Run.Walkers.Lookup()
	return int(n)
}

// MaxRanks bounds the goroutine ranks. It is also the limit of run.walkers.
const MaxRanks = 4096
