package flat

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/internal/transition"
	"github.com/binodal/binodal/replica"
)

// Landscape is a guess at what each bin is like. Weights, windows and moves are
// planned from it, and no result depends on it.
type Landscape struct {
	Axis replica.Axis `store:"axis"` // bin 0 is the lowest
	Bins []Bin        `store:"bins"`
}

// Bin is one bin of a landscape.
type Bin struct {
	LnP        float64            `store:"ln_p"`
	Seen       bool               `store:"seen"`     // a lattice has energies that no configuration has
	Mobility   float64            `store:"mobility"` // see [transition.Mobility]
	Drag       float64            `store:"drag"`     // ln of how much slower than that walkers really travel
	Work       float64            `store:"work"`     // of a trial
	Step       float64            `store:"step"`     // of a translation
	EnergyBias replica.EnergyBand `store:"energy_bias"`
}

// at returns the nearest bin.
func (l *Landscape) at(bin int) *Bin { return &l.Bins[min(max(bin, 0), len(l.Bins)-1)] }

// levels reports whether two phases would be looked for among the energies of a lattice.
func (l *Landscape) levels() bool { return l.Axis.Variable == replica.Energy }

func (l *Landscape) distribution() coexist.Distribution {
	d := coexist.Distribution{X: make([]float64, len(l.Bins)), LnP: make([]float64, len(l.Bins)), Levels: l.levels()}
	for i, b := range l.Bins {
		d.X[i], d.LnP[i] = l.Axis.Center(i), b.LnP
		if !b.Seen {
			d.LnP[i] = math.Inf(-1)
		}
	}
	return d
}

// seen returns the lowest and the highest bin seen between two, or those two.
func (l *Landscape) seen(low, high int) (int, int) {
	first, last := low, high
	for first < high && !l.Bins[first].Seen {
		first++
	}
	for last > low && !l.Bins[last].Seen {
		last--
	}
	if first >= last {
		return low, high
	}
	return first, last
}

// slope is d ln Π/dX between two bins.
func (l *Landscape) slope(low, high int) float64 {
	low, high = l.seen(max(low, 0), min(high, len(l.Bins)-1))
	if low == high {
		return 0
	}
	return (l.Bins[high].LnP - l.Bins[low].LnP) / (l.Axis.Center(high) - l.Axis.Center(low))
}

// span cuts or extends the landscape to run from one bin to another, and numbers
// them from 0 again. New bins continue the slope over the last few.
func (l *Landscape) span(low, high, few int) {
	first, last := l.seen(0, len(l.Bins)-1)
	below, above := l.slope(first, first+few), l.slope(last-few, last)
	bins := make([]Bin, 0, high-low+1)
	for i := low; i <= high; i++ {
		edge, slope := min(max(i, first), last), above
		if i < first {
			slope = below
		}
		b := l.Bins[edge]
		b.LnP, b.Seen = b.LnP+slope*(l.Axis.Center(i)-l.Axis.Center(edge)), b.Seen && i == edge
		if i != edge {
			b.EnergyBias = replica.EnergyBand{}
		}
		bins = append(bins, b)
	}
	l.Axis.Origin, l.Bins = l.Axis.Origin+float64(low)*l.Axis.Width, bins
}

// correct adds to ln Π, and records what a tally shows of the bins.
func (l *Landscape) correct(correction []float64, t *replica.Tally) {
	for i := range l.Bins {
		b := &l.Bins[i]
		b.LnP += correction[i]
		if t.Samples(i) == 0 {
			continue
		}
		if mobility := transition.Mobility(t, i); mobility > 0 {
			b.Seen, b.Mobility, b.Work = true, mobility, t.Work(i)
		}
	}
}

// smoothed averages a quantity over the seen bins near each bin.
func (l *Landscape) smoothed(value func(bin int) float64) []float64 {
	const near = 4
	values, means := make([]float64, len(l.Bins)), make([]float64, len(l.Bins))
	for i := range values {
		values[i] = value(i)
	}
	for i := range means {
		sum, count := 1e-6*values[i], 1e-6
		for j := max(i-near, 0); j <= min(i+near, len(values)-1); j++ {
			if l.Bins[j].Seen {
				sum, count = sum+values[j], count+1
			}
		}
		means[i] = sum / count
	}
	return means
}

// resampled returns the landscape on another axis, for a system that is a
// factor larger. The order parameter and ln Π are taken to be extensive.
func (l *Landscape) resampled(axis replica.Axis, factor, lowest, highest float64) Landscape {
	var x []float64
	var known []Bin
	for i, b := range l.Bins {
		if b.Seen {
			x, known = append(x, factor*l.Axis.Center(i)), append(known, b)
		}
	}
	low, high := axis.Bin(max(x[0], lowest)), axis.Bin(min(x[len(x)-1], highest))
	out := Landscape{Axis: axis}
	out.Axis.Origin += float64(low) * axis.Width
	for bin := low; bin <= high && len(x) > 1; bin++ {
		k, _ := slices.BinarySearch(x, axis.Center(bin))
		k = min(max(k, 1), len(x)-1)
		b, before := known[k], (x[k]-axis.Center(bin))/(x[k]-x[k-1])
		b.LnP = factor * (b.LnP + before*(known[k-1].LnP-b.LnP))
		out.Bins = append(out.Bins, b)
	}
	return out
}
