package scaling

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/internal/result"
)

var inverseSquare = Form{Text: "a + b/L²", Power: 2}

func points(err float64, value func(length float64) float64, lengths ...float64) []Point {
	var list []Point
	for _, l := range lengths {
		list = append(list, Point{l, result.Estimate{Value: value(l), Error: err}})
	}
	return list
}

func line(l float64) float64 { return 3 - 5/(l*l) }

func near(t *testing.T, name string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.9g, want %.9g ± %.2g", name, got, want, tolerance)
	}
}

func TestTwoPointsGiveTheLineThroughThem(t *testing.T) {
	fit := inverseSquare.Fit(points(0.1, line, 1, 2)) // a = (4·y₂ − y₁)/3
	near(t, "limit", fit.Limit.Value, 3, 1e-12)
	near(t, "slope", fit.Slope, -5, 1e-12)
	near(t, "error", fit.Limit.Error, 0.1*math.Sqrt(17)/3, 1e-12)
	near(t, "ratio of the variances", fit.Variances[1]/fit.Variances[0], 16, 1e-9)
	if fit.Freedom != 0 || fit.Poor() {
		t.Errorf("got %+v, want no freedom and no misfit", fit)
	}
}

func TestErrorsAndChiSquaredAreTrue(t *testing.T) {
	const n = 4000
	random := rand.New(rand.NewPCG(1, 2))
	var pulls, chiSquared []float64
	for range n {
		list := points(0, line, 4, 6, 8, 12, 16)
		for i := range list {
			list[i].Error = 0.001 * list[i].Length
			list[i].Value += list[i].Error * random.NormFloat64()
		}
		fit := inverseSquare.line(list, 0)
		near(t, "sum of the variances", floats.Sum(fit.Variances), fit.Statistical*fit.Statistical, 1e-15)
		pulls, chiSquared = append(pulls, (fit.Limit.Value-3)/fit.Limit.Error), append(chiSquared, fit.ChiSquared)
	}
	// Each is allowed four standard errors.
	near(t, "mean pull", stat.Mean(pulls, nil), 0, 4/math.Sqrt(n))
	near(t, "spread of the pulls", stat.StdDev(pulls, nil), 1, 4/math.Sqrt(2*n))
	near(t, "mean χ²", stat.Mean(chiSquared, nil), 3, 4*math.Sqrt(6.0/n))
}

func TestAMisfitDropsSmallSizesOrWidensTheError(t *testing.T) {
	bent := func(l float64) float64 { return line(l) + 20*math.Exp(-2*l) }
	fit := inverseSquare.Fit(points(1e-3, bent, 2, 6, 8, 12))
	near(t, "limit", fit.Limit.Value, 3, 1e-3)
	if fit.First != 1 || fit.Poor() || fit.Variances[0] != 0 {
		t.Errorf("got %+v, want a good fit without the first point", fit)
	}
	fit = inverseSquare.Fit(points(1e-3, bent, 2, 4, 12))
	near(t, "error", fit.Limit.Error, fit.Statistical*math.Sqrt(fit.ChiSquared), 1e-12)
	if fit.First != 0 || !fit.Poor() {
		t.Errorf("got %+v, want a poor fit of all points", fit)
	}
}

func TestTheLargestSizeStandsForAnExponentialLimit(t *testing.T) {
	decay := func(l float64) float64 { return 1 + math.Exp(-l) }
	settled := Largest().Fit(points(1e-3, decay, 1, 8, 12))
	if settled.Poor() || settled.Limit != (result.Estimate{Value: decay(12), Error: 1e-3}) {
		t.Errorf("got %+v, want the last point", settled)
	}
	moving := Largest().Fit(points(1e-3, decay, 1, 2))
	if !moving.Poor() || moving.Limit.Error < moving.Limit.Value-1 {
		t.Errorf("got %+v, want an error that covers the shift", moving)
	}
}

func TestTheTensionLosesItsLogarithm(t *testing.T) {
	const sigma, temperature = 0.3, 0.9
	for dimensions := 2; dimensions <= 3; dimensions++ {
		d := float64(dimensions)
		var list []Point
		var form Form
		for _, l := range []float64{8, 12, 20} {
			s, area := Size{Amount: math.Pow(l, d), Dimensions: dimensions, Local: true}, math.Pow(l, d-1)
			barrier := 2*sigma*area/temperature - (d/2-1)*math.Log(l) + 0.7
			tension := result.Estimate{Value: temperature * barrier / (2 * area), Error: 1e-6}
			form = Usual("apparent_tension", s)
			if form.Known != nil {
				tension.Value -= form.Known(s, &result.Findings{Results: []result.Quantity{
					{Name: "barrier", Estimate: result.Estimate{Value: barrier}}, {Name: "apparent_tension", Estimate: tension},
				}})
			}
			list = append(list, Point{s.Length(), tension})
		}
		near(t, form.Text, form.Fit(list).Limit.Value, sigma, 1e-10)
	}
}
