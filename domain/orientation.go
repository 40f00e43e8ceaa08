package domain

import (
	"math"
	"math/rand/v2"
)

// Orientation is that of a rigid molecule: a unit quaternion, with its real part first.
type Orientation [4]float64

// RandomOrientation is uniform over all rotations (Marsaglia, Ann. Math. Stat. 43, 645 (1972)).
func RandomOrientation(random rand.Source) Orientation {
	inDisk := func() (x, y, square float64) {
		for {
			bits := random.Uint64()
			x, y = float64(int32(bits))/(1<<31), float64(int32(bits>>32))/(1<<31)
			if square = x*x + y*y; 0 < square && square < 1 {
				return x, y, square
			}
		}
	}
	a, b, first := inDisk()
	c, d, second := inDisk()
	scale := math.Sqrt((1 - first) / second)
	return Orientation{a, b, c * scale, d * scale}
}

// Turned returns the orientation after a rotation about a vector, whose length is the tangent of half the angle.
func (o *Orientation) Turned(a, b, c float64) Orientation {
	w := o[0] - a*o[1] - b*o[2] - c*o[3]
	x := o[1] + a*o[0] + b*o[3] - c*o[2]
	y := o[2] + b*o[0] + c*o[1] - a*o[3]
	z := o[3] + c*o[0] + a*o[2] - b*o[1]
	scale := 1 / math.Sqrt(w*w+x*x+y*y+z*z)
	return Orientation{w * scale, x * scale, y * scale, z * scale}
}

// Matrix has a row for each axis of the box, whose product with a vector in the frame of the molecule is its component there.
func (o *Orientation) Matrix(m *[3][3]float64) {
	w, x, y, z := o[0], o[1], o[2], o[3]
	m[0][0], m[0][1], m[0][2] = 1-2*(y*y+z*z), 2*(x*y-w*z), 2*(x*z+w*y)
	m[1][0], m[1][1], m[1][2] = 2*(x*y+w*z), 1-2*(x*x+z*z), 2*(y*z-w*x)
	m[2][0], m[2][1], m[2][2] = 2*(x*z-w*y), 2*(y*z+w*x), 1-2*(x*x+y*y)
}

// Rotate takes a vector from the frame of a molecule to that of its box.
func (o *Orientation) Rotate(v [3]float64) (turned [3]float64) {
	var m [3][3]float64
	o.Matrix(&m)
	for k, row := range m {
		turned[k] = row[0]*v[0] + row[1]*v[1] + row[2]*v[2]
	}
	return turned
}
