// Package flat samples the whole range of an order parameter, under weights
// that let walkers cross it freely. It passes through three stages:
//
//   - The survey moves all walkers outward in narrow windows, until the range
//     holds every distribution that is wanted.
//   - Learning deals the range out in windows of equal cost, and builds weights.
//   - Production freezes the moves and gathers blocks of transition counts.
//     Results come from these alone.
package flat

import (
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/weights"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// maxBins is the longest range.
const maxBins = 100_000

// Builder is a way to learn weights.
type Builder int

// The builders.
const (
	TransitionMatrix Builder = iota
	VisitedStates
	WangLandau
)

// Spec says what to sample. A tilt t stands for the distribution Π(X)·exp(t·X).
type Spec struct {
	Axis      replica.Axis    `store:"axis"`
	Dimension units.Dimension `store:"dimension"` // of its values
	Builder   Builder         `store:"builder"`
	Stride    int             `store:"stride"` // bins in a step of the survey
	Size      float64         `store:"size"`   // of the system, in any measure that is extensive

	// LongestStep bounds translations. Those of a vapor would grow until they did
	// nothing for the droplet in it.
	LongestStep float64 `store:"longest_step"`

	// The range lies within Limits, and reaches those that it is to Keep.
	Limits [2]float64 `store:"limits"`
	Keep   [2]bool    `store:"keep"`

	// It holds the distribution at each of the Tilts. To Seek coexistence is to
	// add the tilt at which the lower peak has Ratio times the weight of the upper
	// one or, failing that, the tilt that spreads the distribution most and the Fallback.
	Tilts    []float64 `store:"tilts"`
	Seek     bool      `store:"seek"`
	Ratio    float64   `store:"ratio"`
	Fallback []float64 `store:"fallback"`
	Even     bool      `store:"even"`  // all bins matter alike, and not only those between the peaks
	Whole    bool      `store:"whole"` // every walker has the whole range as its window
	// Upward means that a walker which is drawn down toward the gateway may jam on the
	// way. One that is above its window there goes back to the start, and comes from below.
	Upward bool `store:"upward"`

	// Hottest, if positive, makes the energy a second order parameter: the samples
	// are to serve every temperature from that of the fields up to this one.
	Hottest float64 `store:"hottest"`

	Ladder []domain.Fields `store:"ladder"` // for an axis of rungs
}

// Check returns an error if the range that must be sampled has too many bins, or too few.
func (s *Spec) Check() error {
	if s.Keep != [2]bool{true, true} {
		return nil
	}
	if bins := s.Axis.Bin(s.Limits[1]) - s.Axis.Bin(s.Limits[0]) + 1; bins < 2*s.Axis.Reach || bins > maxBins {
		return fmt.Errorf("the range from %g to %g has %d bins, and must have from %d to %d", s.Dimension.Of(s.Limits[0]), s.Dimension.Of(s.Limits[1]), max(bins, 0), 2*s.Axis.Reach, maxBins)
	}
	return nil
}

type stage int

const (
	warming stage = iota
	surveying
	learning
	producing
	failed
)

// Sampler is the state of the sampling, as plain data.
type Sampler struct {
	Spec  Spec          `store:"spec"`
	Setup replica.Setup `store:"setup"` // its fields are those to which ln Π refers
	Moves move.Mix      `store:"moves"`
	Team  replica.Team  `store:"team"`
	// Internal is βF of a lone molecule, if those come and go. See [domain.Internal].
	Internal float64 `store:"internal"`

	Stage   stage     `store:"stage"`
	Failure string    `store:"failure"`
	Land    Landscape `store:"land"`
	Tilt    float64   `store:"tilt"`    // of the fields under which the walkers move
	Effort  []float64 `store:"effort"`  // by bin: ln of the trials that a walker should spend there
	Posts   []Post    `store:"posts"`   // by walker
	Side    int       `store:"side"`    // of the range, where the survey is: 0 low, 1 high
	Blocked [2]bool   `store:"blocked"` // the survey could go no further, and drew a limit in

	// Since the step of the survey, the pass of learning or production began:
	Epochs, Units int64                      `store:"epochs,units"`
	Work          float64                    `store:"work"` // of a walker, on average, unless in production
	Tally         replica.Tally              `store:"tally"`
	Energies      replica.Histogram[float32] `store:"energies"`
	Learned       []float64                  `store:"learned"`  // the correction to the landscape's ln Π
	Evidence      []float64                  `store:"evidence"` // for the step above each bin

	Passes   int                 `store:"passes"`   // of learning, since the last survey
	Informed bool                `store:"informed"` // the builder may start from the landscape
	Series   block.Series[Block] `store:"series"`
}

// Post is a walker's place in the plan, as every rank knows it.
type Post struct {
	Low, High  int              `store:"low,high"` // the bins of its window
	Marks      [2]int           `store:"marks"`
	UnitTrials int64            `store:"unit_trials"`
	Schedule   weights.Schedule `store:"schedule"`

	Value  float64        `store:"value"`  // of the order parameter, when last heard from
	Placed bool           `store:"placed"` // it has arrived and has its window
	Pull   float64        `store:"pull"`   // until then, η rises by this much for each bin closer
	Counts replica.Counts `store:"counts"`
}

// New starts sampling. A guess, if not nil, takes the place of most of the survey.
func New(h *replica.Host, setup replica.Setup, spec Spec, walkers int, guess *Guess) (Sampler, error) {
	team, err := setup.NewTeam(h, walkers)
	if err != nil {
		return Sampler{}, err
	}
	s := Sampler{Spec: spec, Setup: setup, Moves: setup.MovesFor(h.Model), Team: team, Side: 1, Posts: make([]Post, walkers)}
	if setup.Ensemble == replica.MuVT {
		s.Internal = h.Model.Traits().InternalAt(setup.Fields.Beta)
	}
	if len(spec.Ladder) > 0 {
		const hops = 0.1
		s.Moves.Dilute(hops)
		s.Moves.Hop = move.Hop{Share: hops, Open: setup.Ensemble == replica.MuVT}
	}
	s.Land = Landscape{Axis: spec.Axis}
	if guess != nil {
		s.Land = guess.landscape(&s)
		s.Informed = len(s.Land.Bins) > 1
	}
	return s, nil
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (s *Sampler) Advance(h *replica.Host) (bool, error) {
	var err error
	switch s.Stage {
	case warming:
		err = s.warm(h)
	case surveying:
		err = s.survey(h)
	case learning:
		err = s.learn(h)
	case producing:
		return s.produce(h)
	}
	return s.Stage != producing && !s.Team.Midway() && (s.Stage == failed || s.Epochs%32 == 1), err
}

func (s *Sampler) fail(reason string) { s.Stage, s.Failure = failed, reason }

// restart clears what a step or a pass has gathered.
func (s *Sampler) restart(evidence float64) {
	n := len(s.Land.Bins)
	s.Tally, s.Energies = replica.NewTally(0, n, s.Land.Axis), replica.Histogram[float32]{}
	s.Learned, s.Evidence = make([]float64, n), slices.Repeat([]float64{evidence}, n)
}

// tilted returns the fields under which walkers move, and how much of the tilt
// they take up. The weights do the rest.
func (s *Sampler) tilted() (domain.Fields, float64) {
	f := s.Setup.Fields
	switch s.Spec.Axis.Variable {
	case replica.Particles:
		f.LnActivity += s.Tilt
	case replica.BoxVolume:
		f.Pressure -= s.Tilt / f.Beta
	default:
		return f, 0
	}
	return f, s.Tilt
}

// gauge is the weight that would make a bin as probable as any, by the landscape.
func (s *Sampler) gauge(bin int) float64 {
	_, tilt := s.tilted()
	bin = min(max(bin, 0), len(s.Land.Bins)-1)
	return -s.Land.Bins[bin].LnP - tilt*s.Land.Axis.Center(bin)
}

// moves returns the mix in a bin.
func (s *Sampler) moves(bin int) move.Mix {
	m, b := s.Moves, s.Land.at(bin)
	switch s.Spec.Axis.Variable {
	case replica.Energy, replica.Custom, replica.Gap:
		return m // translations run along the axis, so their step is the same everywhere
	case replica.Particles:
		if !s.Setup.Mixed() {
			m.Translate.Share = translations(b.Mobility)
			m.SetExchanges(1 - m.Translate.Share)
		}
	}
	if !m.Translate.Fixed {
		m.Translate.Step = b.Step
	}
	return m
}

// translations is their share where insertions succeed that often. An
// insertion is cheap, and serves the estimate directly. But in a dense liquid
// it needs a cavity, and only translations make new ones.
func translations(mobility float64) float64 {
	return min(max(0.3*math.Pow(mobility/0.01, -0.2), 0.02), 0.6)
}

// flattening is the weight that would spread a walker's trials evenly, by the
// landscape. A bin where fewer moves run along the axis holds a walker longer.
func (s *Sampler) flattening(bin int) float64 {
	m := s.moves(bin)
	return s.gauge(bin) + math.Log(s.Land.Axis.Share(&m))
}

// weights returns η for a window, by all that is known.
func (s *Sampler) weights(low, high int) []float64 {
	eta := make([]float64, high-low+1)
	for i := range eta {
		bin := min(max(low+i, 0), len(s.Land.Bins)-1)
		eta[i] = s.flattening(bin) - s.Learned[bin] + s.Effort[bin]
	}
	return eta
}

// Center is that of a bin, for a message.
func (s *Sampler) Center(bin int) units.Value { return s.Spec.Dimension.Of(s.Land.Axis.Center(bin)) }
