package fastgrowth

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/replica"
)

// legs is the number of parts of a passage, which all take the same time.
const legs = 12

// Schedule says how a passage spends its time, as plain data.
type Schedule struct {
	Sweeps float64   `store:"sweeps"` // of the whole passage
	Knots  []float64 `store:"knots"`  // where on the path each leg begins, and 1
}

func firstSchedule() Schedule {
	return Schedule{Sweeps: 4 * legs, Knots: floats.Span(make([]float64, legs+1), 0, 1)}
}

// stations returns their places on the path, about a sweep apart unless that would be too many.
func (s *Schedule) stations() []float64 {
	perLeg := min(max(int(s.Sweeps/legs), 1), 100)
	t := make([]float64, legs*perLeg+1)
	for leg := range legs {
		floats.Span(t[leg*perLeg:][:perLeg+1], s.Knots[leg], s.Knots[leg+1])
	}
	return t
}

// A tally is what some passages show.
type tally struct {
	means     [2]float64 // of the work, forth and back
	variance  float64    // of the work, in either direction
	variances []float64  // by leg
}

func tallyOf(passages []replica.Passage) tally {
	t := tally{variances: make([]float64, legs)}
	for way := range t.means {
		works := func(of func(byLeg []float64) float64) (list []float64) {
			for _, p := range passages {
				if p.Backward == (way == 1) {
					list = append(list, of(p.Works))
				}
			}
			return list
		}
		mean, variance := stat.MeanVariance(works(floats.Sum), nil)
		t.means[way], t.variance = mean, t.variance+variance/2
		for leg := range legs {
			t.variances[leg] += stat.Variance(works(func(byLeg []float64) float64 { return byLeg[leg] }), nil) / 2
		}
	}
	return t
}

// dissipation is that of one passage. Near equilibrium it is also half the
// variance of the work, and the two estimates are about as noisy.
func (t *tally) dissipation() float64 {
	return max((t.means[0]+t.means[1])/4+t.variance/4, t.variance/8)
}

// wanted is the dissipation to aim at, in kT. Less would spend the time on rests.
// More would cost the two-sided estimate its overlap, and Jarzynski's its error.
const wanted = 1

// improve moves the knots and sets the duration. A leg of thermodynamic length ℓ
// dissipates ℓ²/time, which the variance of its work measures, so the sum is
// least when legs of equal time have equal lengths.
func (s *Schedule) improve(t *tally) {
	lengths := make([]float64, legs+1) // of the legs before each knot
	var squares float64
	for leg := range legs {
		v := (t.variances[max(leg-1, 0)] + 2*t.variances[leg] + t.variances[min(leg+1, legs-1)]) / 4
		v = max(v, 1e-4*t.variance/legs, 1e-20)
		lengths[leg+1], squares = lengths[leg]+math.Sqrt(v), squares+v
	}
	var place interp.PiecewiseLinear
	_ = place.Fit(lengths, append([]float64(nil), s.Knots...)) // it never fails
	for knot := 1; knot < legs; knot++ {
		s.Knots[knot] = place.Predict(lengths[legs] * float64(knot) / legs)
	}
	expected := t.dissipation() * lengths[legs] * lengths[legs] / (legs * squares)
	s.Sweeps = max(s.Sweeps*min(max(expected/wanted, 0.5), 8), legs)
}
