package stability

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica"
)

// Batch has one walker at each of some fixed states, as plain data.
type Batch struct {
	Team  replica.Team   `store:"team"`
	Sites []domain.Point `store:"sites"` // of a crystal whose particles are not tied to them
	// By walker: there was no room for it; it was not in its phase as the last round ended; and it
	// was not at either end of that round.
	Idle, Strayed, Lost []bool `store:"idle,strayed,lost"`
	// The means of each walker in each block, of the last round and of the open one.
	Blocks, Open [][]Means `store:"blocks,open"`
}

// Means are those of one walker. Spread is Σ|u − ū|² of a crystal on springs.
type Means struct {
	Energy, Pressure, Spread float64 `store:"energy,pressure,spread"`
}

// newBatch seats each walker by a function that reports whether its particles fit.
func newBatch(h *replica.Host, size int, seat func(i int, w *replica.Walker) bool) Batch {
	b := Batch{Team: replica.NewTeam(h, size)}
	b.Idle = replica.PoolNumbered(h, &b.Team, func(i int, w *replica.Walker) bool {
		fits := seat(i, w)
		if !fits {
			empty := domain.Configuration{Box: domain.Cuboid(2, 2, 2).Scaled(h.Model.Traits().MinWidth)}
			domain.Measure(h.Model, &empty)
			w.Place(empty)
		}
		w.Probe = &replica.Probe{Every: int64(w.Config.Particles), PressureEvery: 2, KeepEvery: math.MaxInt64}
		return !fits
	})
	b.Strayed, b.Lost = slices.Clone(b.Idle), slices.Clone(b.Idle)
	return b
}

// An epoch says what a batch is to do.
type epoch struct {
	particles                    int64
	tuning, endsBlock, endsRound bool
}

func (b *Batch) advance(h *replica.Host, e epoch, crystal bool) error {
	if len(b.Idle) == 0 {
		return nil
	}
	for i, w := range b.Team.Local(h) {
		if e.endsRound && !b.Idle[i] {
			w.Unaudited, w.Counts = 1<<62, replica.Counts{} // so that it ends with an audit of its order
		}
	}
	err := b.Team.Sample(h, func(i int) int64 {
		if b.Idle[i] {
			return 0
		}
		return sweepsPerEpoch * e.particles
	})
	if err != nil {
		return err
	}
	for i, w := range b.Team.Local(h) {
		if e.tuning && !b.Idle[i] {
			w.Tune()
		}
	}
	if e.endsBlock {
		b.Open = append(b.Open, replica.Pool(h, &b.Team, func(w *replica.Walker) Means {
			sums, _ := w.Probe.Take()
			return Means{sums.Mean(replica.E), sums.Mean(replica.Pressure), sums.Mean(replica.Spread)}
		}))
	}
	if e.endsRound {
		b.endRound(h, crystal)
	}
	return nil
}

func (b *Batch) endRound(h *replica.Host, crystal bool) {
	const leastResemblance = 0.65 // a crystal on the point of melting has 0.8
	strayed := replica.PoolNumbered(h, &b.Team, func(i int, w *replica.Walker) bool {
		ordered := w.Counts.Crystalline.Accepted > 0
		if b.Sites != nil {
			ordered = sampler.Resemblance(b.Sites, w.Config.Positions, int64(len(b.Sites))) > leastResemblance
		}
		return b.Idle[i] || ordered != crystal
	})
	for i := range strayed {
		b.Lost[i] = b.Strayed[i] || strayed[i]
	}
	b.Strayed, b.Blocks, b.Open = strayed, b.Open, nil
}
