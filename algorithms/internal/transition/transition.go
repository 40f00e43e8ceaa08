// Package transition turns transition counts into macrostate probabilities.
//
// Detailed balance, summed over the configurations of two bins, gives
// Π(i)·T(i→j) = Π(j)·T(j→i), where T is the mean acceptance probability of an
// attempt. Here Π includes the gauge in which the counts were tallied, so it
// is nearly flat. All tallies start at bin 0.
//
// On a lattice binned by energy, the acceptance probability is the same for all
// moves between two bins. T is then a constant times the mean number of such
// moves open to a configuration, and this is the broad-histogram relation.
package transition

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/replica"
)

// Linked reports whether moves were seen both ways between two bins.
func Linked(t *replica.Tally, i, j int) bool { return t.Flow(i, j) > 0 && t.Flow(j, i) > 0 }

// Probability is T(from→to).
func Probability(t *replica.Tally, from, to int) float64 {
	return t.Flow(from, to) / t.Attempts(from, to)
}

// evidence is roughly one over the variance of ln Π(j) − ln Π(i).
func evidence(t *replica.Tally, i, j int) float64 {
	return 1 / (1/t.Flow(i, j) + 1/t.Flow(j, i))
}

// Across adds up the evidence that ties the bins up to one to those above it.
func Across(t *replica.Tally, bin int) float64 {
	sum := 0.0
	for i := max(bin+1-t.Reach, 0); i <= bin; i++ {
		for j := bin + 1; j <= min(i+t.Reach, t.Bins()-1); j++ {
			sum += evidence(t, i, j)
		}
	}
	return sum
}

// Rate is about what T would be, either way between two linked bins, if the
// gauge made them equally probable.
func Rate(t *replica.Tally, i, j int) float64 {
	return math.Sqrt(Probability(t, i, j)) * math.Sqrt(Probability(t, j, i))
}

// Mobility is the mean squared jump, in bins, of an attempt under flat weights.
func Mobility(t *replica.Tally, bin int) float64 {
	sum := 0.0
	for to := max(bin-t.Reach, 0); to <= min(bin+t.Reach, t.Bins()-1); to++ {
		if to != bin && Linked(t, bin, to) {
			sum += Rate(t, bin, to) * float64((to-bin)*(to-bin)) / 2
		}
	}
	return sum
}

// Stationary returns ln Π, up to a constant, as the eigenvector of the
// transition matrix. A bin that no moves link to others gets −Inf. It reports
// false if the rest fall apart into pieces.
//
// The elimination is that of Grassmann, Taksar and Heyman, which never
// subtracts. When only neighbors are linked it reduces to the product of the
// ratios T(i→i+1)/T(i+1→i).
func Stationary(t *replica.Tally) ([]float64, bool) {
	n, reach := t.Bins(), t.Reach
	band := make([]float64, n*(2*reach+1))
	rate := func(from, to int) *float64 { return &band[from*(2*reach+1)+to-from+reach] }
	present := make([]bool, n)
	lowest := -1
	for i := range n {
		for j := i + 1; j <= min(i+reach, n-1); j++ {
			if Linked(t, i, j) {
				*rate(i, j), *rate(j, i) = Probability(t, i, j), Probability(t, j, i)
				present[i], present[j] = true, true
			}
		}
		if lowest < 0 && present[i] {
			lowest = i
		}
	}
	if lowest < 0 {
		return nil, false
	}
	// Remove the bins from the top down, sending what entered each to where it would go next.
	for k := n - 1; k > lowest; k-- {
		if !present[k] {
			continue
		}
		first := max(k-reach, 0)
		leaving := floats.Sum(band[k*(2*reach+1)+first-k+reach:][:k-first])
		if leaving == 0 {
			return nil, false
		}
		for i := first; i < k; i++ {
			*rate(i, k) /= leaving
			for j := first; j < k; j++ {
				*rate(i, j) += *rate(i, k) * *rate(k, j)
			}
		}
	}
	weight, lnP := make([]float64, n), make([]float64, n)
	weight[lowest] = 1
	for k := range n {
		for i := max(k-reach, 0); i < k; i++ {
			weight[k] += weight[i] * *rate(i, k)
		}
		lnP[k] = math.Log(weight[k])
	}
	return lnP, true
}
