package block

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Widen allows for a slow mode that outlasts the blocks, and is too weak beside the noise
// to show in the correlation of successive ones. It joins the leave-one-out values of a series into
// some longer stretches. Where those give a larger error, it spreads the values out to match.
func Widen(replicates [][]float64, stretches int) {
	n := len(replicates)
	if stretches < 2 || stretches >= n {
		return
	}
	x := make([]float64, n)
	for k, short := range FromReplicates(replicates[0], replicates).Estimates {
		for i := range x {
			x[i] = replicates[i][k]
		}
		mean, means, lengths := stat.Mean(x, nil), make([]float64, stretches), make([]float64, stretches)
		for j := range stretches {
			stretch := x[j*n/stretches : (j+1)*n/stretches]
			means[j], lengths[j] = stat.Mean(stretch, nil), float64(len(stretch))
		}
		long := float64(n-1) * stat.PopStdDev(means, lengths) / math.Sqrt(float64(stretches-1))
		if short.Error > 0 && long > short.Error {
			for i := range x {
				replicates[i][k] = mean + (x[i]-mean)*long/short.Error
			}
		}
	}
}
