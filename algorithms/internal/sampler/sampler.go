// Package sampler runs a team under Boltzmann weights: it tunes the steps,
// waits for equilibrium, and then gathers blocks of averages.
package sampler

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// Record is what one walker observed in one block.
type Record struct {
	Sums replica.Sums        `store:"sums"`
	Kept []domain.Macrostate `store:"kept"` // a thinned series, for reweighting

	// See [replica.Probe].
	Watched []float64   `store:"watched"`
	Rows    [][]float64 `store:"rows"`
}

// Sampler is the state of the sampling, as plain data.
type Sampler struct {
	Team      replica.Team           `store:"team"`
	Ensemble  replica.Ensemble       `store:"ensemble"`
	Magnet    bool                   `store:"magnet"`    // see [domain.Traits.Magnet]
	Forgetful bool                   `store:"forgetful"` // production keeps no macrostates, which are most of a checkpoint
	Producing bool                   `store:"producing"`
	Series    block.Series[[]Record] `store:"series"`   // a record for each walker
	Counts    []replica.Counts       `store:"counts"`   // by walker, since production began
	Steps     []move.Mix             `store:"steps"`    // by walker, as frozen
	Anchors   [][]domain.Point       `store:"anchors"`  // by walker: where particles stood as production began; nil once they left
	Lingered  []int64                `store:"lingered"` // by walker: the trials after which they were last seen there

	// Interaction tells which averages must fluctuate. If it is zero, none need.
	Interaction domain.Interaction `store:"interaction"`

	UnitTrials int64 `store:"unit_trials"`
	KeepEvery  int64 `store:"keep_every"`
	Sweep      int64 `store:"sweep"`   // trials, about the number of particles
	Warming    int64 `store:"warming"` // trials that each walker spent before production
}

const observationsPerSweep = 2

// pressureEvery is the most observations between samples of the pressure, each of which costs about a sweep.
const pressureEvery = 16

// keptPerBlock bounds the macrostates that a block keeps, over all walkers.
const keptPerBlock = 1024

// New starts on a team whose walkers have about that many particles.
func New(h *replica.Host, team replica.Team, e replica.Ensemble, particles int) Sampler {
	s := Sampler{Team: team, Ensemble: e, Magnet: h.Model.Traits().Magnet(), Interaction: h.Model.Traits().Interaction}
	s.pace(h, float64(particles), 100, nil)
	return s
}

// pace sets the length of the blocks and what is measured in them.
func (s *Sampler) pace(h *replica.Host, particles, work float64, goal result.Precision) {
	s.Sweep, s.UnitTrials = max(int64(particles), 16), block.UnitTrials(work)
	sweeps := int64(8)
	if s.Ensemble == replica.NPT {
		sweeps = 32 // there are only two volume moves in each
	}
	if h.Model.Traits().Crystal {
		// Its longest waves relax in about 1.4·N^(2/3) sweeps, and weigh in its free
		// energy far more than in any average whose trend could be seen.
		sweeps = max(sweeps, int64(math.Pow(particles, 2.0/3)/4))
	}
	s.Series = block.Series[[]Record]{Level: max(s.Series.Level, block.LeastLevel(len(s.Team.Walkers)), bits.Len64(uint64(sweeps*s.Sweep/s.UnitTrials)))}

	probe := replica.Probe{Every: s.Sweep / observationsPerSweep}
	observations := s.UnitTrials << s.Series.Level / probe.Every
	s.KeepEvery = min(max(1, observations*int64(len(s.Team.Walkers))/keptPerBlock), observations)
	probe.KeepEvery = s.KeepEvery
	if s.Forgetful {
		probe.KeepEvery = math.MaxInt64
	}
	// The warm-up needs the pressure too: for hard spheres at fixed volume nothing else can show a trend.
	probe.PressureEvery = pressureEvery
	if s.Producing && (goal.Has("pressure") || goal.Has("pressure_virial")) {
		probe.PressureEvery = 4
	} else if s.Ensemble == replica.NPT && h.Model.Traits().Oriented() { // where it takes two whole sums, and is only a check
		probe.PressureEvery = 2 * pressureEvery
	}
	for _, w := range s.Team.Local(h) {
		own := probe
		w.Probe, w.Counts = &own, replica.Counts{}
		w.Moves.Aggregate.Radius = move.AggregationRadius(h.Model.Traits(), w.Fields.Beta, float64(w.Config.Particles)/w.Config.Volume)
	}
}

// Advance makes one epoch, or part of a long one, and reports whether it completed a block.
func (s *Sampler) Advance(h *replica.Host, goal result.Precision) (bool, error) {
	return s.AdvanceBy(h, goal, func(trials int64) error { return s.Team.SamplePart(h, func(int) int64 { return trials }) })
}

// AdvanceBy is Advance with another way to make each walker's trials.
func (s *Sampler) AdvanceBy(h *replica.Host, goal result.Precision, sample func(trials int64) error) (bool, error) {
	trials := s.UnitTrials * s.Series.EpochUnits()
	if err := sample(trials); err != nil || s.Team.Midway() {
		return false, err
	}
	if !s.Producing {
		s.Warming += trials
		for _, w := range s.Team.Local(h) {
			w.Tune()
		}
	}
	if !s.Series.Tick() {
		return false, nil
	}
	if s.Producing {
		s.produce(h, goal)
	} else {
		s.equilibrate(h, goal)
	}
	if len(s.Series.Blocks)%inspectEvery == inspectEvery/2 {
		s.inspect(h)
	}
	return true, nil
}

func record(w *replica.Walker) Record {
	sums, kept := w.Probe.Take()
	r := Record{sums, kept, w.Probe.Watched, w.Probe.Rows}
	w.Probe.Watched, w.Probe.Rows = nil, nil
	return r
}

// equilibrate ends the warm-up when the second half of a round of blocks shows
// no trend, and otherwise starts a round twice as long.
func (s *Sampler) equilibrate(h *replica.Host, goal result.Precision) {
	s.Series.Blocks = append(s.Series.Blocks, replica.Pool(h, &s.Team, record))
	if len(s.Series.Blocks) < block.Least {
		return
	}
	late := s.Series.Blocks[block.Least/2:]
	s.Producing = drift(late, len(late)/2) < 2.5
	if !s.Producing {
		s.Series.Level++
	}
	var spent replica.Counts
	for _, counts := range replica.Pool(h, &s.Team, (*replica.Walker).TakeCounts) {
		spent.Add(counts)
	}
	s.Counts = make([]replica.Counts, len(s.Team.Walkers))
	s.Steps = replica.Pool(h, &s.Team, func(w *replica.Walker) move.Mix { return w.Moves })
	s.Anchors, s.Lingered = replica.Pool(h, &s.Team, tagged), nil
	s.pace(h, replica.Sums(block.Sum(pooled(late))).Mean(replica.N), spent.Work/float64(spent.Trials), goal)
	s.sharpen(h)
}

func (s *Sampler) produce(h *replica.Host, goal result.Precision) {
	latest := replica.Pool(h, &s.Team, (*replica.Walker).TakeCounts)
	for i, counts := range latest {
		s.Counts[i].Add(counts)
	}
	s.follow(h)
	records := replica.Pool(h, &s.Team, record)
	thin := 2*len(records[0].Kept)*len(records) > keptPerBlock
	if !s.Series.Add(records, func(a, b []Record) []Record { return merge(a, b, thin) }) {
		return
	}
	if thin {
		s.KeepEvery *= 2
		for _, w := range s.Team.Local(h) {
			w.Probe.KeepEvery = s.KeepEvery
		}
	}
	switch {
	case !s.drifting():
	case s.mistuned(latest): // a walker has changed phase, so the warm-up starts again
		s.Warming += block.Least * s.UnitTrials << s.Series.Level
		s.Producing, s.Series.Level = false, 0
		s.pace(h, float64(s.Sweep), block.UnitWork/float64(s.UnitTrials), goal)
	default: // the warm-up was too short after all
		s.Warming += block.Least / 2 * s.UnitTrials << s.Series.Level
		s.Series.Blocks = slices.Delete(s.Series.Blocks, 0, block.Least/2)
		for i := range s.Counts {
			s.Counts[i].Crystalline = move.Rate{}
		}
	}
}

// mistuned reports whether a tuned step has become far too long.
func (s *Sampler) mistuned(latest []replica.Counts) bool {
	poor := func(r move.Rate) bool { return r.Tried >= 50 && r.Fraction() < 0.05 }
	for i, counts := range latest {
		if m := s.Steps[i]; !m.Translate.Fixed && poor(counts.Changes[domain.Translate]) || !m.Rescale.Fixed && poor(counts.Changes[domain.Rescale]) {
			return true
		}
	}
	return false
}

// Merged reports, as a block ends, whether that has made the blocks merge or mature.
func (s *Sampler) Merged() bool { return s.Producing && len(s.Series.Blocks) == block.Least }

// Discard counts all that was produced as warm-up. A block must just have ended.
func (s *Sampler) Discard() {
	s.Warming += int64(len(s.Series.Blocks)) * s.UnitTrials << s.Series.Level
	s.Series.Blocks = nil
	clear(s.Counts)
}

func merge(first, second []Record, thin bool) []Record {
	for i := range first {
		r := &first[i]
		floats.Add(r.Sums, second[i].Sums)
		floats.Add(r.Watched, second[i].Watched)
		r.Kept, r.Rows = slices.Concat(r.Kept, second[i].Kept), slices.Concat(r.Rows, second[i].Rows)
		if thin {
			r.Kept, r.Rows = everyOther(r.Kept), everyOther(r.Rows)
		}
	}
	return first
}

func everyOther[T any](list []T) (half []T) {
	for k := 0; k < len(list); k += 2 {
		half = append(half, list[k])
	}
	return half
}

func drift(blocks [][]Record, cut int) float64 {
	sums, worst := pooled(blocks), 0.0
	for _, o := range []replica.Observable{replica.E, replica.Density, replica.Pressure, replica.Spread, replica.GapSum, replica.Order} {
		if d := block.Drift(Means(sums, o), cut); d > worst { // a model without a pressure gives NaN
			worst = d
		}
	}
	return worst
}

func (s *Sampler) drifting() bool { return drift(s.Series.Blocks, len(s.Series.Blocks)/4) > 4.5 }
