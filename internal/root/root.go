// Package root finds where a function changes sign.
package root

// Bisect narrows an interval, on whose upper part something holds, until it is no wider than a tolerance.
func Bisect(low, high, tolerance float64, holds func(x float64) bool) (below, above float64) {
	for middle := (low + high) / 2; high-low > tolerance && low < middle && middle < high; middle = (low + high) / 2 {
		if holds(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return low, high
}

// Rising returns the root of a rising function, or the end of the interval that is nearer to it.
func Rising(low, high float64, f func(x float64) float64) float64 {
	low, high = Bisect(low, high, 1e-7*(high-low), func(x float64) bool { return !(f(x) < 0) })
	return (low + high) / 2
}
