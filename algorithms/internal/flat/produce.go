package flat

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/transition"
	"github.com/binodal/binodal/algorithms/internal/weights"
	"github.com/binodal/binodal/replica"
)

// Block is what all walkers tallied in one block of time. Walkers that exchange
// are not independent, so they are never resampled apart.
type Block struct {
	Sums     []float64 `store:"sums"` // of a [replica.Tally]
	Energies Sketch    `store:"energies"`
}

func (s *Sampler) beginProduction(h *replica.Host) {
	// The first blocks together last about as long as the last pass did.
	s.Series = block.Series[Block]{Level: max(bits.Len64(uint64(s.Units/block.Least)), 3, block.LeastLevel(len(s.Posts)))}
	d := s.Land.distribution()
	_, split := s.focus(d)
	s.Stage, s.Tilt = producing, s.wanted(d)
	s.apportion(s.demand(split), split)
	learned := s.Tally
	s.restart(1)
	if s.sluggish() && s.Spec.Builder == TransitionMatrix {
		for bin := range s.Evidence {
			s.Evidence[bin] += transition.Across(&learned, bin)
		}
	}
	for i := range s.Posts {
		s.Posts[i].Counts = replica.Counts{}
	}
	for i, w := range s.Team.Local(h) {
		w.Window = s.window(&s.Posts[i])
		w.Fields, _ = s.tilted()
	}
}

func (s *Sampler) produce(h *replica.Host) (bool, error) {
	if err := s.sample(h, s.Series.EpochUnits()); err != nil || s.Team.Midway() {
		return false, err
	}
	s.Team.Exchange(h)
	if !s.Series.Tick() {
		return false, nil
	}
	if s.Series.Add(s.gather(h), merge) {
		s.review(h)
	} else if s.sluggish() && len(s.Series.Blocks)%4 == 0 {
		s.mend(h)
	}
	if s.frozen() >= 0 {
		return true, s.thaw(h)
	}
	if s.Stage == producing {
		s.checkHeadway()
	}
	// An assessment costs about as much as a short block.
	return s.Stage != producing || s.Series.Level > 7 || len(s.Series.Blocks)%4 == 0, nil
}

func (s *Sampler) gather(h *replica.Host) Block {
	reports := replica.Pool(h, &s.Team, func(w *replica.Walker) report {
		return report{Value: w.Window.Axis.Value(&w.Config.Macrostate), Counts: w.TakeCounts()}
	})
	for i, r := range reports {
		s.Posts[i].Value = r.Value
		s.Posts[i].Counts.Add(r.Counts)
	}
	pooled, tally := s.poolTallies(h), replica.NewTally(0, len(s.Land.Bins), s.Land.Axis)
	tally.Add(pooled.Tally)
	fresh := s.sumHistograms(pooled.Energies)
	s.Energies = s.sumHistograms(s.Energies, fresh)
	return Block{tally.Sums, s.sketch(fresh)}
}

func merge(first, second Block) Block {
	floats.Add(first.Sums, second.Sums)
	for i, count := range second.Energies {
		first.Energies[i] += count
	}
	return first
}

// sluggish reports whether a crossing may take much of the run, as it does in a
// cold fluid. The counts of one hurried passage through a slab are then far from
// equilibrium, and weights that rest on them can shut a walker out for long.
func (s *Sampler) sluggish() bool { return s.Setup.Ensemble != replica.Spins }

// mend fits the weights to the counts so far, and to the evidence of learning.
// It needs no counts that tie the whole range together.
func (s *Sampler) mend(h *replica.Host) {
	s.Learned = weights.Fit(weights.Transitions(s.tally(block.Sum(s.blocks()))), s.Evidence)
	s.reweigh(h)
}

// review uses the data so far to improve the weights, which alters no bin's
// ensemble and so no count. If the range or the tilt proves wrong, it starts again.
func (s *Sampler) review(h *replica.Host) {
	p := s.Profile()
	if !p.Valid() {
		s.mend(h)
		return
	}
	for bin, lnP := range p.LnP {
		s.Learned[bin] = lnP - s.Land.Bins[bin].LnP
		if math.IsInf(lnP, -1) {
			s.Learned[bin] = math.NaN()
		}
	}
	fillGaps(s.Learned)
	side, lacks := s.lacking(p.Distribution, leastFall)
	if lacks && math.IsInf(p.LnP[side*(len(p.LnP)-1)], -1) { // no walker has been to that end yet, so what was learned of it stands
		d := s.Land.distribution()
		floats.Add(d.LnP, s.Learned)
		side, lacks = s.lacking(d, leastFall)
	}
	switch kept := !lacks && !s.astray(p.Distribution); {
	case kept && s.sluggish():
		s.mend(h)
		return
	case kept:
		s.reweigh(h)
		return
	}
	s.Land.correct(s.Learned, s.tally(block.Sum(s.blocks())))
	if lacks {
		s.Series = block.Series[Block]{}
		s.explore(side)
		return
	}
	s.Units = block.Least << s.Series.Level // so that each new start is longer than the last
	s.beginProduction(h)
}

// fillGaps replaces each NaN with the number before it or, at the start, after it.
func fillGaps(values []float64) {
	last := values[slices.IndexFunc(values, func(x float64) bool { return !math.IsNaN(x) })]
	for i, x := range values {
		if math.IsNaN(x) {
			values[i] = last
		}
		last = values[i]
	}
}
