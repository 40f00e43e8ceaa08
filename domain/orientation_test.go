package domain

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Over uniform rotations each element of the matrix is uniform from −1 to 1.
func TestRandomOrientationsAreUniform(t *testing.T) {
	const draws, standardErrors = 40_000, 4.5
	random := rand.NewPCG(1, 2)
	var means, squares, m [3][3]float64
	for range draws {
		o := RandomOrientation(random)
		o.Matrix(&m)
		for k := range 9 {
			means[k/3][k%3] += m[k/3][k%3] / draws
			squares[k/3][k%3] += m[k/3][k%3] * m[k/3][k%3] / draws
		}
	}
	for k := range 9 {
		if mean, square := means[k/3][k%3], squares[k/3][k%3]; math.Abs(mean) > standardErrors*math.Sqrt(1.0/3/draws) || math.Abs(square-1.0/3) > standardErrors*math.Sqrt(4.0/45/draws) {
			t.Errorf("element %d has the mean %g, and the mean square %g", k, mean, square)
		}
	}
}

func TestTheOppositeTurnUndoesOne(t *testing.T) {
	o := RandomOrientation(rand.NewPCG(3, 4))
	there := o.Turned(0.3, -0.2, 0.9)
	back, v := there.Turned(-0.3, 0.2, -0.9), [3]float64{1, 2, 3}
	if Distance(back.Rotate(v), o.Rotate(v)) > 1e-12 || Distance(there.Rotate(v), o.Rotate(v)) < 0.1 {
		t.Errorf("%v went to %v, and came back as %v", o, there, back)
	}
}
