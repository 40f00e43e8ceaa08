// Package coexist finds two phases in the distribution of an order parameter.
package coexist

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Distribution is ln Π over bins. Tilting it by t multiplies Π by exp(t·X),
// which is a change in the field that couples to X.
type Distribution struct {
	X   []float64 // increasing
	LnP []float64 // −Inf for an empty bin
	// Levels means that the bins are the energies of a lattice.
	Levels bool
}

// Tilted returns the tilted and normalized distribution.
func (d Distribution) Tilted(tilt float64) Distribution {
	lnP := floats.AddScaledTo(make([]float64, len(d.X)), d.LnP, tilt, d.X)
	floats.AddConst(-floats.LogSumExp(lnP), lnP)
	return Distribution{d.X, lnP, d.Levels}
}

// Probabilities returns Π of a normalized distribution.
func (d Distribution) Probabilities() []float64 {
	p := make([]float64, len(d.LnP))
	for i, lnP := range d.LnP {
		p[i] = math.Exp(lnP)
	}
	return p
}

func (d Distribution) empty(bin int) bool { return math.IsInf(d.LnP[bin], -1) }

// level is the tilt that makes two bins equally probable.
func (d Distribution) level(i, j int) float64 { return -(d.LnP[j] - d.LnP[i]) / (d.X[j] - d.X[i]) }

// ragged is the number of bins, or two flips, by which a lattice's lowest levels rise and fall.
const ragged = 8

// dip finds where ln Π sags most below its concave hull, and returns the bins at
// which the hull leaves it and rejoins it. It goes by area, since the levels just
// above a lattice's ground state are ragged, with dips that are deep and narrow.
// Those never count, or a survey from the ground state would stop at one.
func (d Distribution) dip() (low, high int, found bool) {
	var hull []int
	for i := range d.X {
		if d.empty(i) {
			continue
		}
		for n := len(hull); n > 1 && d.level(hull[n-2], hull[n-1]) >= d.level(hull[n-1], i); n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, i)
	}
	largest := 0.0
	for k := 1; k < len(hull); k++ {
		a, b, area := hull[k-1], hull[k], 0.0
		for i := a + 1; i < b; i++ {
			if !d.empty(i) {
				area += d.LnP[a] - d.LnP[i] - d.level(a, b)*(d.X[i]-d.X[a])
			}
		}
		if area > largest && b-a > ragged {
			largest, low, high = area, a, b
		}
	}
	return low, high, largest > 0
}

// Widest returns about the tilt that spreads the distribution over the most
// bins. That is coexistence if there are two phases, and otherwise the ridge of
// the susceptibility that continues the phase boundary.
func (d Distribution) Widest() float64 {
	var tilts []float64
	if low, high, found := d.dip(); found {
		tilts = append(tilts, d.level(low, high))
	}
	stride := max(1, len(d.X)/40)
	for i := stride; i < len(d.X); i += stride {
		if !d.empty(i) && !d.empty(i-stride) {
			tilts = append(tilts, d.level(i-stride, i))
		}
	}
	best, widest := 0.0, 0.0
	for _, tilt := range tilts {
		mean, square := 0.0, 0.0
		for bin, p := range d.Tilted(tilt).Probabilities() {
			mean += p * float64(bin)
			square += p * float64(bin*bin)
		}
		if variance := square - mean*mean; variance > widest {
			best, widest = tilt, variance
		}
	}
	return best
}

// Phase is one peak.
type Phase struct {
	Peak    int
	Weights []float64 // the probability of each bin, given the phase
	Share   float64   // the probability of the phase
}

// Mean averages values over the phase.
func (p Phase) Mean(values []float64) float64 {
	sum := 0.0
	for bin, weight := range p.Weights {
		if weight > 0 {
			sum += weight * values[bin]
		}
	}
	return sum
}

// Split is a distribution at coexistence.
type Split struct {
	Distribution
	Tilt      float64
	Low, High Phase
	Barrier   float64 // the mean height of the peaks above the minimum, in ln Π
}

// Split tilts the distribution until the lower peak has ratio times the weight
// of the upper one. It reports false if there is no second peak.
func (d Distribution) Split(ratio float64) (Split, bool) {
	low, high, found := d.dip()
	if !found {
		return Split{}, false
	}
	tilt := d.level(low, high)
	for range 200 {
		s := d.Tilted(tilt).cut(low, high)
		// d ln(weight)/d tilt is the mean of X.
		step := math.Log(s.Low.Share/s.High.Share/ratio) / (s.High.Mean(d.X) - s.Low.Mean(d.X))
		if math.IsNaN(step) || math.IsInf(step, 0) {
			break
		}
		s.Tilt = tilt
		if math.Abs(step)*(d.X[high]-d.X[low]) < 1e-9 {
			return s, true
		}
		tilt += step
	}
	return Split{}, false
}

// Divide returns the phases below a bin and from it on, with no tilt and no barrier.
// The distribution need not be normalized, and the shares may differ vastly.
func (d Distribution) Divide(bin int) Split {
	s := Split{Distribution: d.Tilted(0)}
	for phase, ends := range [2][2]int{{0, bin}, {bin, len(d.X)}} {
		own := Distribution{X: d.X[ends[0]:ends[1]], LnP: s.LnP[ends[0]:ends[1]]}
		p := []*Phase{&s.Low, &s.High}[phase]
		p.Weights, p.Share = make([]float64, len(d.X)), math.Exp(floats.LogSumExp(own.LnP))
		copy(p.Weights[ends[0]:], own.Tilted(0).Probabilities())
		p.Peak = floats.MaxIdx(p.Weights)
	}
	return s
}

// cut divides a normalized distribution at its minimum between two bins. It
// takes the center of Π⁻¹⁶, and shares out the bin in which that falls: unlike
// the lowest bin, this moves smoothly with the data, as the jackknife needs.
func (d Distribution) cut(low, high int) Split {
	const sharpness = 16
	if d.Levels && low < 4*ragged { // the dips among them can be deeper than that between the phases
		low += (high - low) / 3
	}
	floor := math.Inf(1)
	for bin := low; bin <= high; bin++ {
		if !d.empty(bin) {
			floor = min(floor, d.LnP[bin])
		}
	}
	center, total := 0.0, 0.0
	for bin := low; bin <= high; bin++ {
		if !d.empty(bin) {
			w := math.Exp(sharpness * (floor - d.LnP[bin]))
			center += w * float64(bin)
			total += w
		}
	}
	center /= total

	s := Split{Distribution: d}
	s.Low.Weights = d.Probabilities()
	s.High.Weights = slices.Clone(s.Low.Weights)
	for bin := range d.X {
		below := min(max(center-float64(bin)+0.5, 0), 1)
		s.Low.Weights[bin] *= below
		s.High.Weights[bin] *= 1 - below
	}
	for _, phase := range []*Phase{&s.Low, &s.High} {
		phase.Peak, phase.Share = floats.MaxIdx(phase.Weights), floats.Sum(phase.Weights)
		floats.Scale(1/phase.Share, phase.Weights)
	}
	s.Barrier = (d.LnP[s.Low.Peak]+d.LnP[s.High.Peak])/2 - floor
	return s
}
