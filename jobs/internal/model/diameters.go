package model

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"

	"github.com/binodal/binodal/algorithms/polydisperse"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/jobs/internal/jobfile"
)

// diameterKeys is model.diameters.
type diameterKeys struct {
	Distribution jobfile.Option[string]      `key:"distribution" oneof:"uniform gaussian schulz table"`
	Min          jobfile.Option[float64]     `key:"min" unit:"length" min:"1e-3" max:"1e3"`
	Max          jobfile.Option[float64]     `key:"max" unit:"length" min:"1e-3" max:"1e3"`
	Mean         jobfile.Option[float64]     `key:"mean" unit:"length" min:"1e-3" max:"1e3"`
	Deviation    jobfile.Option[float64]     `key:"deviation" unit:"length" above:"0" max:"1e3"`
	Values       jobfile.Option[[][]float64] `key:"values" unit:"length" min:"0" max:"1e30"`
}

// polydisperse builds a model whose particles have diameters.
func (k *Builder) polydisperse() (Model, error) {
	records, err := jobfile.Records[diameterKeys](&k.Diameters)
	switch {
	case err != nil:
		return Model{}, err
	case len(records) != 1:
		return Model{}, k.Diameters.Errorf(`expected one table, such as { distribution = "uniform", min = 0.7, max = 1.3 }`)
	case k.Sigma.Given():
		return Model{}, k.Sigma.Errorf("the sizes are in model.diameters already; remove it")
	}
	shape, err := records[0].shape()
	if err != nil {
		return Model{}, err
	}
	sigma := k.Sigma
	m, err := k.pure()
	k.Sigma = sigma
	if err != nil {
		return m, err
	}
	if m.OnSites {
		return m, k.Truncation.Errorf(NeedsSites)
	}
	// A repulsion has a range of sizes, out to where it is a trifle beside k_B·T.
	repels := m.Thermal && m.Core == 0 && m.Depth == 0 && m.Substance.PairEnergy(0.5) > k.warm()/1000
	if !k.Saved && (m.Finest > 1.5 || m.Sigma < 0.5 && !repels) {
		return m, k.Diameters.Errorf("they stretch the table, which must be that of a diameter of 1, and its particles have the size %.4g", m.Sigma)
	}
	m.Shape, m.Finest, m.Sigma = shape, shape.Diameters[0], slices.Max(shape.Diameters)
	m.Model = pair.NewPolydisperse(m.Model.(*pair.Model), m.Finest, m.Sigma)
	m.Summary = fmt.Sprintf("%s, diameters from %.4g to %.4g", m.Summary, m.Finest, m.Sigma)
	return m, nil
}

// shape returns ln of the distribution, up to a constant, on nodes so close that it
// is as good as straight between them.
func (k *diameterKeys) shape() (*polydisperse.Shape, error) {
	const intervals = 256
	name := k.Distribution.Or("uniform")
	var low, high float64
	var lnDensity func(diameter float64) float64
	var corners []float64
	var err error
	switch name {
	case "uniform":
		var noHigh error
		low, err = k.Min.Require("give the smallest diameter")
		high, noHigh = k.Max.Require("give the largest diameter")
		lnDensity, err = func(float64) float64 { return 0 }, errors.Join(err, noHigh)
	case "table":
		corners, lnDensity, err = k.table()
		if err == nil {
			low, high = corners[0], corners[len(corners)-1]
		}
	default:
		low, high, lnDensity, err = k.peak(name)
	}
	if err != nil {
		return nil, err
	}
	for _, key := range []*jobfile.Option[float64]{&k.Min, &k.Max, &k.Mean, &k.Deviation} {
		if key.Given() && !key.Read() {
			return nil, key.Errorf("not used by the %s distribution; remove it", name)
		}
	}
	switch {
	case k.Values.Given() && name != "table":
		return nil, k.Values.Errorf(`not used by the %s distribution; remove it, or choose "table"`, name)
	case high < 1.001*low || low < 1e-3 || high > 1e3:
		return nil, k.Max.Errorf("the diameters run from %g to %g; they must lie within 0.001 and 1000, and differ by at least 0.1%%", low, high)
	}
	s := &polydisperse.Shape{Diameters: slices.Concat(corners, floats.Span(make([]float64, intervals+1), low, high))}
	slices.Sort(s.Diameters)
	s.Diameters = slices.CompactFunc(s.Diameters, func(a, b float64) bool { return math.Abs(a-b) < 1e-9*high })
	for _, diameter := range s.Diameters {
		s.LnActivities = append(s.LnActivities, lnDensity(diameter))
	}
	return s, nil
}

// peak reads a Gaussian or a Schulz distribution, which by default ends where it
// has fallen to exp(−8), four deviations out in the first.
func (k *diameterKeys) peak(name string) (low, high float64, lnDensity func(float64) float64, err error) {
	mean, noMean := k.Mean.Require("give the mean diameter")
	deviation, noDeviation := k.Deviation.Require("give the standard deviation of the diameters")
	if err := errors.Join(noMean, noDeviation); err != nil {
		return 0, 0, nil, err
	}
	if deviation >= mean {
		return 0, 0, nil, k.Deviation.Errorf("must be below the mean")
	}
	mode := mean
	lnDensity = func(d float64) float64 { return -(d - mean) * (d - mean) / (2 * deviation * deviation) }
	if z := mean*mean/(deviation*deviation) - 1; name == "schulz" {
		mode = mean * z / (z + 1)
		lnDensity = func(d float64) float64 { return z * (math.Log(d/mode) + 1 - d/mode) }
	}
	end := func(direction float64) float64 {
		d := mode
		for steps := 1.0; d > mean/20 && lnDensity(d) > -8+1e-9; steps++ {
			d = mode + direction*steps*deviation/20
		}
		return max(d, mean/20)
	}
	low, high = k.Min.Or(end(-1)), k.Max.Or(max(end(1), mean))
	if min(lnDensity(low), lnDensity(high)) < -100 {
		err = k.Deviation.Errorf("is so small that no particle comes near min or max; bring those closer, or remove them")
	}
	return low, high, lnDensity, err
}

// table reads rows of a diameter and a weight, which is straight between them.
func (k *diameterKeys) table() (diameters []float64, lnDensity func(float64) float64, err error) {
	rows, err := k.Values.Require("give rows of a diameter and its weight, such as [[0.8, 0], [1.0, 1], [1.2, 0]]")
	if err != nil {
		return nil, nil, err
	}
	diameters, weights, err := Curve(rows, "weight", k.Values.Errorf)
	if err != nil {
		return nil, nil, err
	}
	var straight interp.PiecewiseLinear
	_ = straight.Fit(diameters, weights)
	if slices.Max(weights) == 0 { // they were checked
		return nil, nil, k.Values.Errorf("has no weight above 0")
	}
	floor := 1e-6 * slices.Max(weights) // since ln z cannot be −∞
	return diameters, func(d float64) float64 { return math.Log(max(straight.Predict(d), floor)) }, nil
}

// Curve splits rows of an ascending diameter and a value.
func Curve(rows [][]float64, value string, blame Blame) (diameters, values []float64, err error) {
	for i, row := range rows {
		switch {
		case len(row) != 2 || len(rows) < 2:
			return nil, nil, blame("expected two or more rows [diameter, %s]", value)
		case i > 0 && row[0] <= diameters[i-1]:
			return nil, nil, blame("the diameters must ascend, and %g follows %g", row[0], diameters[i-1])
		}
		diameters, values = append(diameters, row[0]), append(values, row[1])
	}
	return diameters, values, nil
}
