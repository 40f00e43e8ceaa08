package chance

import "math"

// Nearly every trial needs a logarithm or an exponential, and those of package math would
// cost as much as all the rest of it. These have ten digits, from a table and a cubic.

const (
	knotBits = 7
	knots    = 1 << knotBits // in each factor of two
)

type knot struct {
	power       float64 // 2 to the fraction at which the knot stands
	inverse, ln float64 // of the middle of that part of [1, 2)
}

var knotTable = func() (table [knots]knot) {
	for i := range table {
		middle := 1 + (float64(i)+0.5)/knots
		table[i] = knot{math.Exp2(float64(i) / knots), 1 / middle, math.Log(middle)}
	}
	return table
}()

// Metropolis is min(1, exp(lnRatio)).
func Metropolis(lnRatio float64) float64 {
	switch {
	case lnRatio >= 0:
		return 1
	case lnRatio < -700:
		return 0
	}
	k := int64(lnRatio*(knots*math.Log2E) - 0.5)
	r := lnRatio - float64(k)*(math.Ln2/knots)
	power := math.Float64frombits(math.Float64bits(knotTable[k&(knots-1)].power) + uint64(k>>knotBits<<52))
	return power * (1 + r + r*r*(1.0/2+r*(1.0/6)))
}

// Log is ln x, for a normal number that is positive.
func Log(x float64) float64 {
	word := math.Float64bits(x)
	at := &knotTable[word>>(52-knotBits)%knots]
	r := math.Float64frombits(word&(1<<52-1)|1023<<52)*at.inverse - 1
	return float64(int64(word>>52)-1023)*math.Ln2 + at.ln + r + r*r*(r*(1.0/3)-1.0/2)
}

// Accepts returns true with probability min(1, exp(lnRatio)). The logarithm need not wait for
// the energy, and leaves one branch that a processor cannot foresee. Hard cores need neither.
func (r *Stream) Accepts(lnRatio float64) bool {
	if lnRatio == 0 || lnRatio == math.Inf(-1) {
		return lnRatio == 0
	}
	return lnRatio >= Log(1-r.Uniform())
}
