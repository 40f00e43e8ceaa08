package scaling

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/binodal/binodal/internal/result"
)

// LeastSizes is the number that any form needs.
const LeastSizes = 2

// unlikely is the chance of a χ² below which a fit is poor.
const unlikely = 0.01

// Point is a result at one size, less the known term of its form.
type Point struct {
	Length float64
	result.Estimate
}

// Fit is an extrapolation.
type Fit struct {
	Limit       result.Estimate // whose error allows for a poor fit
	Statistical float64         // the error that sampling alone gives
	Slope       float64         // b
	ChiSquared  float64
	Freedom     int
	First       int       // the points before it were left out
	Variances   []float64 // what each point adds to the square of the statistical error
	Misses      []float64 // and to χ²
}

// Chance is that of a χ² as large, if the form were right.
func (f *Fit) Chance() float64 {
	if f.Freedom == 0 {
		return 1
	}
	return distuv.ChiSquared{K: float64(f.Freedom)}.Survival(f.ChiSquared)
}

// Poor reports whether the points do not follow the form.
func (f *Fit) Poor() bool { return f.Chance() < unlikely }

// Fit extrapolates at least [LeastSizes] points, in ascending order and with
// errors above zero. While the fit is poor it leaves out the smallest, so long
// as those that remain can still show a misfit.
func (f Form) Fit(points []Point) Fit {
	if f.Power == 0 {
		return largest(points)
	}
	fit := f.line(points, 0)
	for fit.Poor() && fit.Freedom > 1 {
		fit = f.line(points, fit.First+1)
	}
	if fit.Poor() {
		fit.Limit.Error *= math.Sqrt(fit.ChiSquared / float64(fit.Freedom))
	}
	return fit
}

// line is the weighted least-squares fit to the points from the first on.
func (f Form) line(points []Point, first int) Fit {
	var x, y, weights []float64
	total := 0.0
	for _, p := range points[first:] {
		w := 1 / (p.Error * p.Error)
		x, y, weights, total = append(x, math.Pow(p.Length, -f.Power)), append(y, p.Value), append(weights, w), total+w
	}
	fit := Fit{First: first, Freedom: len(x) - 2, Variances: make([]float64, len(points)), Misses: make([]float64, len(points))}
	middle, spread := stat.PopMeanVariance(x, weights)
	level := stat.Mean(y, weights)
	for i, w := range weights {
		fit.Slope += w / total * (x[i] - middle) * (y[i] - level) / spread
	}
	limit := level - fit.Slope*middle
	for i, w := range weights {
		sensitivity := w / total * (1 - middle*(x[i]-middle)/spread) // ∂a/∂y
		fit.Variances[first+i] = sensitivity * sensitivity / w
		if miss := y[i] - limit - fit.Slope*x[i]; fit.Freedom > 0 {
			fit.Misses[first+i] = w * miss * miss
		}
	}
	fit.ChiSquared = floats.Sum(fit.Misses)
	fit.Statistical = math.Sqrt((1 + middle*middle/spread) / total)
	fit.Limit = result.Estimate{Value: limit, Error: fit.Statistical}
	return fit
}

// largest takes the last point for the limit. If the one before differs, the
// shift has not died out, and what is left of it may be as large again.
func largest(points []Point) Fit {
	n := len(points)
	last, before := points[n-1], points[n-2]
	shift := last.Value - before.Value
	fit := Fit{Limit: last.Estimate, Statistical: last.Error, Slope: math.NaN(), Freedom: 1, First: n - 2, Variances: make([]float64, n)}
	noise := last.Error*last.Error + before.Error*before.Error
	fit.ChiSquared, fit.Misses = shift*shift/noise, make([]float64, n)
	for i := n - 2; i < n; i++ {
		fit.Misses[i] = fit.ChiSquared * points[i].Error * points[i].Error / noise
	}
	fit.Variances[n-1] = last.Error * last.Error
	if fit.Poor() {
		fit.Limit.Error = math.Hypot(last.Error, shift)
	}
	return fit
}
