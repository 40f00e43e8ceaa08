package diagram

import (
	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/algorithms/internal/kriging"
	"github.com/binodal/binodal/domain"
)

// A node is a state at which a phase is sampled at fixed volume. Its pressure and energy are the slopes of its free energy:
//
//	∂(βF/N)/∂ln ρ = βP/ρ,   ∂(βF/N)/∂ln T = −βU/N.
type node struct {
	sample `store:"sample"`
	// The last visit left these, or nothing.
	Positions     []domain.Point       `store:"positions"`
	Orientations  []domain.Orientation `store:"orientations"`
	Conformations [][3]float64         `store:"conformations"`
	Step          float64              `store:"step"`

	Trials float64    `store:"trials"`
	Sweeps float64    `store:"sweeps"` // that were measured
	Slopes [2]float64 `store:"slopes"`
	Noise  [3]float64 `store:"noise"` // their variances and covariance, times the sweeps
	// Spread is the mean squared displacement in a crystal, over (V/N)^⅔.
	Spread     float64    `store:"spread"`
	Insertions insertions `store:"insertions"`
	Remainders []float64  `store:"remainders"` // samples of β times [domain.Remainder]
	Artifact   float64    `store:"artifact"`   // see [crystal.TailArtifact]

	// Waits counts the visits that found it out of equilibrium, each of which doubles the next.
	Waits int `store:"waits"`
	// Lost says why it gets no more visits. Any sweeps that it has are from before.
	Lost string `store:"lost"`
}

// The ways to be lost.
const (
	melted    = "melted or changed its structure"
	frozen    = "froze"
	arrested  = "did not come to equilibrium"
	separated = "separated into liquid and vapor"
)

func (n *node) held() bool    { return n.Sweeps > 0 }
func (n *node) pending() bool { return n.Sweeps == 0 && n.Lost == "" }

// add takes in the means of more sweeps.
func (n *node) add(sweeps float64, slopes [2]float64, noise [3]float64, spread float64) {
	n.Sweeps += sweeps
	share := sweeps / n.Sweeps
	for k := range slopes {
		n.Slopes[k] += share * (slopes[k] - n.Slopes[k])
	}
	for k := range noise {
		n.Noise[k] += share * (sweeps*noise[k] - n.Noise[k])
	}
	n.Spread += share * (spread - n.Spread)
}

// noise returns two data that have the errors of the slopes after some sweeps. Single precision sets a floor, and so
// do events that are too rare to have been seen.
func (n *node) noise(sweeps float64) (data [2]kriging.Datum) {
	const unseen = 1.5e-4
	for k := range data {
		data[k].Variance, data[k].Rough = (n.Noise[k]+unseen)/sweeps+1e-13*(1+n.Slopes[k]*n.Slopes[k]), true
	}
	data[1].Covariance = n.Noise[2] / sweeps
	return data
}

// remainder is what the untruncated potential adds to βF/N, to second order.
func (n *node) remainder() (value, variance float64) {
	mean, spread := stat.MeanVariance(n.Remainders, nil)
	samples, particles := float64(len(n.Remainders)), float64(n.Particles)
	return (mean - spread/2) / particles, (spread/samples+spread*spread/(2*samples))/(particles*particles) + 1e-14*(1+n.Slopes[1]*n.Slopes[1])
}
