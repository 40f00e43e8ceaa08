package canonical

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/observe"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Open says what a job leaves to the program in the start of a mixture.
type Open struct {
	Density, Composition bool
}

// A Contest finds the stable phase of a mixture, before the run proper. One walker starts in each
// phase that there might be, and those that last are compared by their free energies.
type Contest struct {
	Setup   replica.Setup `store:"setup"`
	Walkers int           `store:"walkers"` // of the run proper
	Failure string        `store:"failure"` // why there is no winner, and will be none
}

// NewOpen is [New] with an observer. A mixture starts in its stable phase, as far as that is open.
func NewOpen(h *replica.Host, setup replica.Setup, open Open, c Observer, walkers int) (*Run, error) {
	starts := rivals(h.Model, setup, open, len(c.Species))
	r := &Run{Fields: setup.Fields, Crystal: setup.Crystal, Observer: c}
	if len(starts) == 1 {
		return r, r.start(h, setup.Under(h.Model, setup.Fields), walkers)
	}
	team, most := replica.NewTeam(h, len(starts)), 0
	for i, w := range team.Local(h) {
		if err := starts[i].Seat(h, w); err != nil {
			return nil, err
		}
	}
	for _, start := range starts {
		most = max(most, start.Scatter)
	}
	r.Contest, r.Sampler = &Contest{Setup: setup, Walkers: walkers}, sampler.New(h, team, setup.Ensemble, most)
	return r, nil
}

// rivals returns a setup, and then as many as fit of a vapor, a liquid, and a fluid of each species alone.
func rivals(m domain.Model, setup replica.Setup, open Open, species int) []replica.Setup {
	own, list := m.Traits(), []replica.Setup{setup}
	if !own.Mixture || own.Size == 0 {
		return list
	}
	var compositions [][]float32 // in which labels take turns
	if open.Density && own.Depth > 0 {
		if setup.Ensemble == replica.MuVT {
			list = append(list, filled(setup, nil, 0))
		}
		compositions = append(compositions, setup.Labels)
	}
	if open.Composition || open.Density && len(setup.Labels) == 0 && own.Depth > 0 {
		for kind := range species {
			compositions = append(compositions, []float32{float32(kind)})
		}
	}
	for _, labels := range compositions {
		if len(labels) == 0 && species > 0 {
			continue
		}
		if len(labels) == 0 {
			labels = []float32{float32(setup.Spectrum.Diameters[floats.MaxIdx(setup.Spectrum.LnActivities)])}
		}
		start := filled(setup, labels, setup.Scatter)
		if open.Density {
			start = condensed(m, setup, labels)
		}
		if _, fits := start.Arrange(m, rand.New(rand.NewPCG(0, 0))); fits {
			list = append(list, start)
		}
	}
	return list
}

// filled returns a setup with n particles, whose labels are in the proportions of some others.
func filled(s replica.Setup, labels []float32, n int) replica.Setup {
	s.Scatter, s.Labels = n, make([]float32, n)
	for i := range n {
		s.Labels[i] = labels[i*len(labels)/n]
	}
	return s
}

// condensed returns a setup at about the density of a liquid, as far as the cutoff allows.
func condensed(m domain.Model, s replica.Setup, labels []float32) replica.Setup {
	const liquid = 0.75
	each := 0.0 // volume
	for _, label := range labels {
		each += math.Pow(m.Traits().SizeOf(label), 3) / liquid / float64(len(labels))
	}
	if s.Ensemble == replica.MuVT {
		return filled(s, labels, int(min(s.Start.Volume/each, replica.MaxParticles/2)))
	}
	return filled(s, labels, s.Scatter).Resized(max(each*float64(s.Scatter), math.Pow(1.01*m.Traits().MinWidth, 3)))
}

// advanceContest makes one epoch of it, and starts the run proper once there is a winner.
func (r *Run) advanceContest(h *replica.Host) (bool, error) {
	c, s, every := r.Contest, &r.Sampler, h.FrameEvery
	tally := Observer{Species: r.Observer.Species, Shifting: r.Observer.Shifting}
	tally.TestParticles = len(tally.Species) > 0 && s.Ensemble != replica.MuVT
	defer h.Observing(tally.Observers()...)()
	h.FrameEvery = 0 // these are not the walkers of a trajectory
	fresh, err := s.Advance(h, nil)
	h.FrameEvery = every
	if !fresh || err != nil {
		return false, err
	}
	if _, ready := s.Begin(); !ready {
		return true, nil
	}
	winner, found := r.pickWinner()
	if !found {
		return true, nil
	}
	c.Setup.Start, c.Setup.Scatter, c.Setup.Labels = s.Configurations(h, winner+1)[winner], 0, nil
	r.Contest = nil
	return true, r.start(h, c.Setup, c.Walkers)
}

// A contender is a walker that holds a phase of its own.
type contender struct {
	walker int
	blocks [][]float64
	sums   replica.Sums
	marks  []result.Estimate // ln ρ, and the mole fractions
}

// contenders returns the first walker in each phase.
func (r *Run) contenders() (list []contender) {
	for i := range r.Sampler.Counts {
		blocks := r.Sampler.Of(i)
		c := contender{walker: i, blocks: blocks, sums: block.Sum(blocks)}
		c.marks = block.Jackknife(blocks, func(sums []float64) []float64 {
			s := replica.Sums(sums)
			marks := []float64{math.Log((s.Mean(replica.N) + 1) / s.Mean(replica.Volume))} // which is finite in an empty box
			for kind := range r.Observer.Species {
				marks = append(marks, observe.Fraction(s, kind))
			}
			return marks
		}).Estimates
		if !slices.ContainsFunc(list, c.like) {
			list = append(list, c)
		}
	}
	return list
}

func (c contender) like(other contender) bool {
	const leastGap = 0.15
	for k, mark := range c.marks {
		if math.Abs(mark.Value-other.marks[k].Value) > max(leastGap, 6*math.Hypot(mark.Error, other.marks[k].Error)) {
			return false
		}
	}
	return true
}

// pickWinner returns the walker in the stable phase, if that is known. If it never will be, the contest fails.
func (r *Run) pickWinner() (walker int, found bool) {
	// The resolution is in kT for each particle. A single size gives the bulk's coexistence no more closely.
	const resolution, patience = 0.005, 2e5 // sweeps
	list, c, s := r.contenders(), r.Contest, &r.Sampler
	if len(list) == 1 {
		return list[0].walker, true
	}
	var densities, values, errors []float64
	for _, phase := range list {
		densities = append(densities, phase.sums.Mean(replica.Density))
	}
	for _, phase := range list {
		e := r.potential(phase, floats.Max(densities))
		values, errors = append(values, e.Value), append(errors, e.Error)
	}
	best, closest, noise := floats.MinIdx(values), math.Inf(1), floats.Norm(errors, 2)
	for k, value := range values {
		if k != best {
			closest = min(closest, (value-values[best])/max(math.Hypot(errors[k], errors[best]), resolution))
		}
	}
	switch unweighable := len(r.Observer.Species) == 0 && s.Ensemble != replica.MuVT; {
	case closest > 4:
		r.Remark = r.splitting(list, best)
		return list[best].walker, true
	case noise < resolution || s.Counts[0].Trials > patience*s.Sweep || unweighable && len(s.Series.Blocks) >= block.Least:
		c.Failure = fmt.Sprintf("fluids of the densities %.3g all last in this state, and which is stable could not be told, so there are no results: "+
			"choose one with system.density or system.composition, or find their coexistence with the method gibbs", densities)
	}
	return 0, false
}

// potential is the free energy of a phase in the ensemble of the run, in kT for each particle; in μVT, for each
// of a phase with some density. It is missing until the samples support it.
func (r *Run) potential(c contender, density float64) result.Estimate {
	const leastEffective, leastIndependent = 30, 40
	ensemble, spectrum, beta := r.Sampler.Ensemble, r.Contest.Setup.Spectrum, r.Fields.Beta
	shares := make([]float64, len(r.Observer.Species))
	for kind := range shares {
		shares[kind] = observe.Fraction(c.sums, kind)
	}
	if ensemble != replica.MuVT && len(shares) == 0 || sampler.Independent(c.blocks) < leastIndependent {
		return result.Missing()
	}
	for kind, share := range shares {
		if ensemble != replica.MuVT && share > 0.01 && observe.Effective(c.sums, kind) < leastEffective {
			return result.Missing()
		}
	}
	return block.Jackknife(c.blocks, func(sums []float64) []float64 {
		s, value := replica.Sums(sums), 0.0
		switch {
		case ensemble == replica.MuVT:
			return []float64{-beta * s.Mean(replica.Pressure) / density}
		case spectrum != nil: // every species gives the same, and the commonest most precisely
			kind := floats.MaxIdx(shares)
			value = observe.LnActivity(s, kind) - spectrum.LnActivities[kind]
		default:
			for kind, share := range shares {
				if share > 0 {
					value += share * observe.LnActivity(s, kind)
				}
			}
		}
		if ensemble == replica.NVT {
			value -= beta * s.Mean(replica.Pressure) / s.Mean(replica.Density)
		}
		return []float64{value}
	}).Estimates[0]
}

// splitting returns a warning if the winner, at a fixed composition, would give off a rival of another one. That is the
// test of the tangent plane, with the rival taken for an ideal solution.
func (r *Run) splitting(list []contender, best int) string {
	if r.Observer.Shifting {
		return ""
	}
	for _, rival := range list {
		sum := 0.0
		for kind := range r.Observer.Species {
			if share := observe.Fraction(rival.sums, kind); share > 0 {
				sum += share * math.Exp(observe.LnActivity(list[best].sums, kind)-observe.LnActivity(rival.sums, kind))
			}
		}
		if sum > 1.1 {
			return "this composition seems to lie in the two-phase region: the bulk would separate into a vapor and a liquid, " +
				"which the method gibbs finds, and the results are those of the better of the two uniform fluids"
		}
	}
	return ""
}

// assessContest has no results.
func (r *Run) assessContest() result.Assessment {
	a, _ := r.Sampler.Begin()
	switch {
	case r.Contest.Failure != "":
		a.Abandon(r.Contest.Failure)
	case a.Verdict != result.Hopeless:
		a = result.Assessment{Stage: "looking for the stable phase"}
		a.Unfinished("the run stopped before it had found the stable phase, so there are no results")
	}
	return a
}
