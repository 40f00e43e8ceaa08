package replica

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/bennett"
	"github.com/binodal/binodal/replica/internal/chance"
	"github.com/binodal/binodal/replica/move"
)

// Window confines a walker to a range of bins, multiplies the probability of
// each by exp(η), and tallies what the walker does there. The walker must start
// inside.
type Window struct {
	Axis    Axis      `store:"axis"`
	First   int       `store:"first"`   // the lowest bin
	Weights []float64 `store:"weights"` // η, from First

	// Transitions are tallied with the acceptance probability that they would
	// have under the fixed weights of the Gauge, whatever the window and its own
	// weights. A gauge of zero gives the unbiased probability. One near −ln Π
	// gives Bennett's estimate of each step, which has the least variance.
	// It runs from Reach bins below the window to Reach bins above.
	Gauge []float64 `store:"gauge"`

	// EnergyBias, if not nil, adds weights in the energy, for the same bins as the
	// gauge. They count as part of the ensemble, so windows that pool their
	// tallies or exchange must agree on them.
	EnergyBias []EnergyBand `store:"energy_bias"`

	// Moves, if not nil, replaces the walker's mix in each bin. That scales the
	// time spent in a bin and leaves the distribution within it alone, provided
	// that the moves along the axis keep their steps and their proportions.
	Moves []move.Mix `store:"moves"`

	// Increment, if positive, is Wang and Landau's ln f: each observation lowers
	// the weight of its bin, or of its cell in the energy bias, by that much.
	Increment float64 `store:"increment"`

	// A crossing is a passage from one of the two Marks to the other.
	Marks   [2]int `store:"marks"`
	Heading int    `store:"heading"` // −1 or +1 toward the next mark, or 0 before the first

	Tally     Tally              `store:"tally"`
	Energies  Histogram[float64] `store:"energies"`
	Countdown int                `store:"countdown"` // trials until the next observation

	bin, proposed int         // counted from First
	row           []float64   // the tally of bin
	work          float64     // at the last observation
	lists         []move.List // of Moves, as they are needed
}

// EnergyBand holds the weights of a band of cells in one [Row] of the joint
// histogram. The cells at its ends stand for all those beyond.
type EnergyBand struct {
	Width   float64   `store:"width"`
	First   int       `store:"first"`
	Weights []float64 `store:"weights"`
}

// Cell is the index into Weights for an energy.
func (t *EnergyBand) Cell(energy float64) int {
	return int(min(max(math.Floor(energy/t.Width)-float64(t.First), 0), float64(len(t.Weights)-1)))
}

// observeEvery is the number of trials between observations. Successive trials
// mostly leave the energy as it was.
const observeEvery = 16

// NewWindow returns a window with empty tallies and a gauge of zero, marked at
// its ends. The energy histogram suits temperatures near the given one; for a
// temperature of zero there is none.
func NewWindow(axis Axis, first int, weights []float64, temperature float64) *Window {
	w := &Window{Axis: axis, First: first, Weights: weights, Marks: [2]int{first, first + len(weights) - 1}}
	w.Gauge, w.Energies.Temperature = make([]float64, len(weights)+2*axis.Reach), temperature
	w.TakeTallies()
	return w
}

// TakeTallies returns the tallies, and starts them again.
func (w *Window) TakeTallies() (Tally, Histogram[float32]) {
	tally, energies := w.Tally, w.Energies.compact()
	w.Tally = NewTally(w.First, len(w.Weights), w.Axis)
	if w.Energies.Temperature > 0 {
		w.Energies.First, w.Energies.Rows = w.First, make([]Row[float64], len(w.Weights))
	}
	return tally, energies
}

// mark returns a function that takes a window, if there is one, back to the present. That
// leaves out the energies and the energy bias, which no window on a [Gap] has.
func (w *Window) mark() (rewind func()) {
	if w == nil {
		return func() {}
	}
	sums, weights, heading := slices.Clone(w.Tally.Sums), slices.Clone(w.Weights), w.Heading
	return func() { w.Tally.Sums, w.Weights, w.Heading = sums, weights, heading }
}

// binOf counts from First.
func (w *Window) binOf(m *domain.Macrostate) int { return w.Axis.Bin(w.Axis.Value(m)) - w.First }

func (w *Window) holds(bin int) bool { return uint(bin) < uint(len(w.Weights)) }

func (w *Window) locate(walker *Walker) {
	w.work = walker.chain.Work()
	if len(w.lists) != len(w.Moves) {
		w.lists = make([]move.List, len(w.Moves))
	}
	// An audit may have moved the energy a rounding error over the edge.
	w.enter(walker, min(max(w.binOf(&walker.Config.Macrostate), 0), len(w.Weights)-1))
}

func (w *Window) enter(walker *Walker, bin int) {
	w.bin, w.row = bin, w.Tally.row(bin)
	heading := w.Heading
	if bin+w.First <= w.Marks[0] {
		heading = +1
	} else if bin+w.First >= w.Marks[1] {
		heading = -1
	}
	if heading*w.Heading < 0 {
		walker.Counts.Crossings++
	}
	w.Heading = heading
}

// moves returns those of the walker's bin.
func (w *Window) moves(walker *Walker) move.List {
	if w.Moves == nil {
		return walker.list
	}
	if w.lists[w.bin] == nil {
		w.lists[w.bin] = w.Moves[w.bin].List(nil)
	}
	return w.lists[w.bin]
}

// weigh takes the unbiased ln ratio of a proposal from some energy, and returns
// the biased one. On the way it tallies the transition, even one that would
// leave the window.
func (w *Window) weigh(c *domain.Change, energy, lnRatio float64) float64 {
	down, up := w.Axis.attempts(c.Kind)
	if w.Axis.Aimed && down {
		up = w.Axis.Bin(float64(c.Index)) > w.First+w.bin
		down = !up
	}
	if down {
		w.row[attemptsDown]++
	}
	if up {
		w.row[attemptsUp]++
	}
	if c.Kind == domain.Switch {
		w.observeSwitch(lnRatio)
	}
	if !(lnRatio > math.Inf(-1)) {
		return math.Inf(-1)
	}
	w.proposed = w.bin
	if down || up {
		w.proposed = w.binOf(&c.Next)
	}
	jump, reach := w.proposed-w.bin, w.Axis.Reach
	counted := -reach <= jump && jump <= reach
	if !counted && !w.holds(w.proposed) {
		return math.Inf(-1)
	}
	if w.EnergyBias != nil {
		to, from := &w.EnergyBias[w.proposed+reach], &w.EnergyBias[w.bin+reach]
		lnRatio += to.Weights[to.Cell(c.Next.Energy)] - from.Weights[from.Cell(energy)]
	}
	if jump == 0 {
		return lnRatio
	}
	if counted {
		w.row[flowColumn(jump)] += chance.Metropolis(lnRatio + w.Gauge[w.proposed+reach] - w.Gauge[w.bin+reach])
	}
	if !w.holds(w.proposed) {
		return math.Inf(-1)
	}
	return lnRatio + w.Weights[w.proposed] - w.Weights[w.bin]
}

func (w *Window) extras() []float64 { return w.row[len(w.row)-w.Tally.Extras:] }

// observeSwitch tallies the work of a switch that is proposed, if it is not forbidden.
func (w *Window) observeSwitch(lnRatio float64) {
	sums := w.extras()
	sums[Switches]++
	if lnRatio > math.Inf(-1) {
		ratio := math.Exp(min(lnRatio, 300))
		sums[WorkSum] -= lnRatio
		sums[ExponentSum] += ratio
		sums[FermiSum] += bennett.Fermi(-lnRatio)
	}
}

// lnRatio is the change in η on taking over another macrostate.
func (w *Window) lnRatio(to, from *domain.Macrostate) float64 {
	i, j := w.binOf(from), w.binOf(to)
	if !w.holds(i) || !w.holds(j) {
		return math.Inf(-1)
	}
	return w.Weights[j] - w.Weights[i]
}

func (w *Window) tick(walker *Walker) {
	w.Countdown--
	if w.Countdown <= 0 {
		w.observe(walker)
	}
}

func (w *Window) observe(walker *Walker) {
	m, work := &walker.Config.Macrostate, walker.chain.Work()
	w.row[samples]++
	w.row[valueSum] += w.Axis.Value(m)
	w.row[energySum] += m.Energy
	w.row[particleSum] += float64(m.Particles)
	w.row[densitySum] += float64(m.Particles) / m.Volume
	w.row[workSum] += (work-w.work)/observeEvery + trialWork
	w.Countdown, w.work = observeEvery, work
	if w.Tally.Extras > 0 {
		w.extras()[AspectSum] += walker.chain.Aspect()
	}
	if w.Energies.Temperature > 0 {
		w.Energies.add(w.bin, m)
	}
	switch {
	case w.Increment == 0:
	case w.EnergyBias == nil:
		w.Weights[w.bin] -= w.Increment
	default:
		t := &w.EnergyBias[w.bin+w.Axis.Reach]
		t.Weights[t.Cell(m.Energy)] -= w.Increment
	}
}
