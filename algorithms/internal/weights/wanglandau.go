package weights

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Schedule lowers the increment ln f of Wang and Landau's method. It halves
// whenever the visits are flat, until it falls below 1/t, where t counts the
// observations per bin. From then on it is 1/t, as Belardinelli and Pereyra
// proposed, since halving would freeze the error in.
type Schedule struct {
	Increment float64   `store:"increment"`
	OneOverT  bool      `store:"one_over_t"`
	Time      float64   `store:"time"`
	Visits    []float64 `store:"visits"` // by bin, since the last halving
}

// Observe takes the latest visits to the bins of a window, lowers the increment
// if it is time to, and reports whether it halved. Only the bins that are known
// to exist must be flat, so the walker must also have crossed them all.
func (s *Schedule) Observe(visits []float64, exists func(bin int) bool, crossed bool) (halved bool) {
	if len(s.Visits) == 0 {
		s.Visits = make([]float64, len(visits))
	}
	floats.Add(s.Visits, visits)
	s.Time += floats.Sum(visits) / float64(len(visits))
	var counts []float64
	for bin, n := range s.Visits {
		if exists(bin) {
			counts = append(counts, n)
		}
	}
	halved = !s.OneOverT && crossed && len(counts) > 0 && floats.Min(counts) > stat.Mean(counts, nil)/2
	if halved {
		clear(s.Visits)
		s.Increment /= 2
		s.OneOverT = s.Increment*s.Time < 1
	}
	if s.OneOverT {
		s.Increment = 1 / s.Time
	}
	return halved
}
