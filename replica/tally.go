package replica

import "gonum.org/v1/gonum/floats"

// Tally holds sums for a range of bins. Tallies add, which is how walkers and
// periods of time are pooled.
type Tally struct {
	First, Reach int       `store:"first,reach"`
	Extras       int       `store:"extras"` // columns after the flows
	Sums         []float64 `store:"sums"`   // one row of columns for each bin
}

// The columns of a tally. The flows follow, for jumps of −1, +1, −2, +2, …
const (
	samples = iota
	valueSum
	energySum
	particleSum
	densitySum
	workSum
	attemptsDown
	attemptsUp
	firstFlow
)

// An Extra is one of the columns that only a [Gap] has.
type Extra int

// The extras. The work w of a switch is minus ln of its unbiased ratio.
const (
	AspectSum   Extra = iota // of the box, over the observations
	Switches                 // tried
	WorkSum                  // of w
	ExponentSum              // of exp(−w)
	FermiSum                 // of 1/(1 + exp w)
	extras
)

func flowColumn(jump int) int {
	if jump < 0 {
		return firstFlow - 2*jump - 2
	}
	return firstFlow + 2*jump - 1
}

// NewTally returns an empty tally.
func NewTally(first, bins int, axis Axis) Tally {
	t := Tally{First: first, Reach: axis.Reach}
	if axis.Variable == Gap {
		t.Extras = int(extras)
	}
	t.Sums = make([]float64, bins*t.columns())
	return t
}

func (t *Tally) columns() int { return firstFlow + 2*t.Reach + t.Extras }

// row counts from First.
func (t *Tally) row(i int) []float64 { return t.Sums[i*t.columns() : (i+1)*t.columns()] }

func (t *Tally) at(bin, column int) float64 { return t.Sums[(bin-t.First)*t.columns()+column] }

// Bins is the number of bins.
func (t *Tally) Bins() int { return len(t.Sums) / t.columns() }

// Add includes a tally whose bins lie within this one's.
func (t *Tally) Add(other Tally) {
	floats.Add(t.Sums[(other.First-t.First)*t.columns():][:len(other.Sums)], other.Sums)
}

// Joined returns the sum of two tallies, over the bins of both and those between. If one
// has no bins, that is the other itself.
func (t *Tally) Joined(other Tally) Tally {
	switch {
	case t.Bins() == 0:
		return other
	case other.Bins() == 0:
		return *t
	}
	sum, end := *t, max(t.First+t.Bins(), other.First+other.Bins())
	sum.First = min(t.First, other.First)
	sum.Sums = make([]float64, (end-sum.First)*t.columns())
	sum.Add(*t)
	sum.Add(other)
	return sum
}

// Samples is the number of observations in a bin.
func (t *Tally) Samples(bin int) float64 { return t.at(bin, samples) }

// Trials is the number of trials that those observations stand for.
func (t *Tally) Trials(bin int) float64 { return observeEvery * t.Samples(bin) }

// Value is the mean of the order parameter in a bin.
func (t *Tally) Value(bin int) float64 { return t.at(bin, valueSum) / t.Samples(bin) }

// Energy is the mean total energy in a bin.
func (t *Tally) Energy(bin int) float64 { return t.at(bin, energySum) / t.Samples(bin) }

// Particles is the mean number of particles in a bin.
func (t *Tally) Particles(bin int) float64 { return t.at(bin, particleSum) / t.Samples(bin) }

// Density is the mean density in a bin.
func (t *Tally) Density(bin int) float64 { return t.at(bin, densitySum) / t.Samples(bin) }

// Work is the mean effort of a trial in a bin.
func (t *Tally) Work(bin int) float64 { return t.at(bin, workSum) / t.Samples(bin) }

// Extra is the sum of an extra in a bin.
func (t *Tally) Extra(bin int, e Extra) float64 { return t.at(bin, firstFlow+2*t.Reach+int(e)) }

// Flow is the sum of the acceptance probabilities, in the gauge of the
// [Window], of the moves proposed from one bin to another, at most Reach away.
func (t *Tally) Flow(from, to int) float64 { return t.at(from, flowColumn(to-from)) }

// Attempts is the number of moves from a bin that might have gone toward another.
func (t *Tally) Attempts(from, to int) float64 {
	if to < from {
		return t.at(from, attemptsDown)
	}
	return t.at(from, attemptsUp)
}
