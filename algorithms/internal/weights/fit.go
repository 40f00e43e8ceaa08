// Package weights estimates ln Π well enough to sample with, from data that may
// be scant. Each way of building weights turns what it saw into links between
// bins, and one fit joins the links of all windows.
package weights

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/binodal/binodal/algorithms/internal/transition"
	"github.com/binodal/binodal/replica"
)

// Link is a measure of ln Π(High) − ln Π(Low), less what a guess says it is.
type Link struct {
	Low, High int
	Step      float64
	Evidence  float64 // roughly one over its variance
}

// Fit returns the correction to the guess that suits the links best. The guess
// has some evidence of its own for the step above each bin. A slight stiffness
// extrapolates the correction in a straight line into the bins without data, so
// there is a number everywhere, however little is known.
func Fit(links []Link, prior []float64) []float64 {
	const stiffness = 0.05
	n, band := len(prior), 2
	for _, link := range links {
		band = max(band, link.High-link.Low)
	}
	normal, right := mat.NewSymBandDense(n, min(band, n-1), nil), mat.NewVecDense(n, nil)
	// require adds weight·(Σ factor·x[bin] − value)² to the misfit.
	require := func(weight, value float64, bins []int, factors ...float64) {
		weight = min(max(weight, 1e-5), 1e6) // which keeps the matrix well conditioned
		for a, i := range bins {
			right.SetVec(i, right.AtVec(i)+weight*value*factors[a])
			for b, j := range bins[a:] {
				normal.SetSymBand(i, j, normal.At(i, j)+weight*factors[a]*factors[a+b])
			}
		}
	}
	require(1, 0, []int{0}, 1)
	for i := range n - 1 {
		require(prior[i], 0, []int{i, i + 1}, -1, 1)
		if i+2 < n {
			require(stiffness, 0, []int{i, i + 1, i + 2}, 1, -2, 1)
		}
	}
	for _, link := range links {
		require(link.Evidence, link.Step, []int{link.Low, link.High}, -1, 1)
	}
	// mat.BandCholesky would spend n² operations on the condition number.
	factors, ok := lapack64.Pbtrf(normal.RawSymBand())
	if !ok {
		return make([]float64, n)
	}
	lapack64.Pbtrs(factors, blas64.General{Rows: n, Cols: 1, Stride: 1, Data: right.RawVector().Data})
	return right.RawVector().Data
}

// Transitions links the bins of a tally whose gauge is minus the guess.
func Transitions(t *replica.Tally) []Link {
	var links, blind []Link
	slowest := 1.0
	for i := range t.Bins() {
		for j := i + 1; j <= min(i+t.Reach, t.Bins()-1); j++ {
			if !transition.Linked(t, i, j) {
				blind = append(blind, Link{Low: i, High: j})
				continue
			}
			links = append(links, compare(t, i, j))
			slowest = min(slowest, transition.Rate(t, i, j))
		}
	}
	// A bin that moves aim at, and enter far less readily than any other, has too little weight.
	for _, link := range blind {
		from, to, sign := link.Low, link.High, 1.0
		if t.Flow(from, to) == 0 {
			from, to, sign = to, from, -1
		}
		if t.Flow(from, to) > 0 && t.Attempts(to, from) == 0 && t.Attempts(from, to)*slowest > 20 {
			link.Step = sign * min(0, math.Log(transition.Probability(t, from, to)/slowest))
			link.Evidence = 0.2 * surprise(link.Step)
			links = append(links, link)
		}
	}
	return links
}

// compare links two bins between which moves were seen both ways. Lopsided flows
// may mean a poor gauge, or a rare move that has yet to be seen. It is the gauge
// if the hard way was tried often enough to have succeeded as the easy way does.
func compare(t *replica.Tally, low, high int) Link {
	link := Link{Low: low, High: high, Step: math.Log(transition.Probability(t, low, high)) - math.Log(transition.Probability(t, high, low))}
	from, to := low, high // the easy way
	if link.Step < 0 {
		from, to = high, low
	}
	expected := t.Attempts(to, from) * transition.Probability(t, from, to)
	link.Evidence = 1 / (1/t.Flow(from, to) + 1/expected)
	if expected > 10 {
		link.Evidence *= surprise(link.Step)
	}
	return link
}

// surprise lets a large step overrule the guess, which would otherwise hold a
// walker in the bin that it had got wrong.
func surprise(step float64) float64 { return 1 + step*step }

// Visits links each visited bin of a window to the next. The excess of a bin is
// ln of the visits that it was to have by the guess. Evidence is that of
// independent visits, as in Berg's recursion.
func Visits(first int, visits, excess []float64) []Link {
	var links []Link
	last := -1
	for i, n := range visits {
		if n == 0 {
			continue
		}
		if last >= 0 && i-last <= 32 {
			step := math.Log(n/visits[last]) - excess[i] + excess[last]
			links = append(links, Link{first + last, first + i, step, 1 / (1/n + 1/visits[last])})
		}
		last = i
	}
	return links
}
