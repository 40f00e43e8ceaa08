package domain

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

// Point is a position, as 32-bit fractions of the box edges. Addition wraps
// round the periodic box by itself, and a change of box moves no Point.
type Point [3]uint32

// Span is the length of a box edge in the units of a Point.
const Span = 1 << 32

// PointAt converts fractional coordinates, which may lie outside the box.
func PointAt(fraction [3]float64) Point {
	var p Point
	for k, f := range fraction {
		p[k] = uint32(int64(math.Round((f - math.Floor(f)) * Span)))
	}
	return p
}

// Plus is p moved by q.
func (p Point) Plus(q Point) Point { return Point{p[0] + q[0], p[1] + q[1], p[2] + q[2]} }

// Minus is the step from q to p.
func (p Point) Minus(q Point) Point { return Point{p[0] - q[0], p[1] - q[1], p[2] - q[2]} }

// A Travel is a sum of steps between points, each taken the short way round.
type Travel [3]int64

// Add takes one more step.
func (t *Travel) Add(step Point) {
	for k, x := range step {
		t[k] += int64(int32(x))
	}
}

// Box is a periodic parallelepiped.
type Box struct {
	Edges [3][3]float64 `store:"edges"` // each row is an edge vector
}

// Cuboid returns a box with right angles.
func Cuboid(x, y, z float64) Box {
	return Box{Edges: [3][3]float64{{x, 0, 0}, {0, y, 0}, {0, 0, z}}}
}

func vector(v [3]float64) r3.Vec { return r3.Vec{X: v[0], Y: v[1], Z: v[2]} }

// Square is the squared length of a vector.
func Square(v [3]float64) float64 { return v[0]*v[0] + v[1]*v[1] + v[2]*v[2] }

// face is the normal to the two edges other than k, with their area as length.
func (b Box) face(k int) r3.Vec {
	return r3.Cross(vector(b.Edges[(k+1)%3]), vector(b.Edges[(k+2)%3]))
}

func (b Box) determinant() float64 { return r3.Dot(vector(b.Edges[0]), b.face(0)) }

// Volume returns the volume.
func (b Box) Volume() float64 { return math.Abs(b.determinant()) }

// Widths returns the distances between opposite faces.
func (b Box) Widths() [3]float64 {
	var widths [3]float64
	for k := range widths {
		widths[k] = b.Volume() / r3.Norm(b.face(k))
	}
	return widths
}

// Fits reports whether the box is wide enough for a model. Then every
// interacting pair is also the nearest image in fractional coordinates,
// however the box is tilted.
func (b Box) Fits(m Model) bool {
	w := b.Widths()
	return min(w[0], w[1], w[2])*(1+1e-12) >= m.Traits().MinWidth
}

// Scaled returns the box with every edge stretched by a factor.
func (b Box) Scaled(factor float64) Box { return b.Stretched([3]float64{factor, factor, factor}) }

// Stretched returns the box with each edge stretched by its own factor.
func (b Box) Stretched(factors [3]float64) Box {
	for k := range b.Edges {
		for axis := range b.Edges[k] {
			b.Edges[k][axis] *= factors[k]
		}
	}
	return b
}

// Stretch returns the length of each edge over that in another box.
func (b Box) Stretch(from Box) (factors [3]float64) {
	for k := range factors {
		factors[k] = r3.Norm(vector(b.Edges[k])) / r3.Norm(vector(from.Edges[k]))
	}
	return factors
}

// Aspect is the third width over the geometric mean of the other two.
func (b Box) Aspect() float64 {
	w := b.Widths()
	return w[2] / math.Sqrt(w[0]*w[1])
}

// Point converts a Cartesian position, wrapping it into the box.
func (b Box) Point(position [3]float64) Point { return PointAt(b.Fractions(position)) }

// Fractions converts a Cartesian position to fractions of the edges.
func (b Box) Fractions(position [3]float64) (fraction [3]float64) {
	for k := range fraction {
		fraction[k] = r3.Dot(vector(position), b.face(k)) / b.determinant()
	}
	return fraction
}

// Inverse has a row for each edge, whose product with a Cartesian vector is its fraction of that edge.
func (b Box) Inverse() (rows [3][3]float64) {
	for k := range rows {
		row := r3.Scale(1/b.determinant(), b.face(k))
		rows[k] = [3]float64{row.X, row.Y, row.Z}
	}
	return rows
}

// Position converts a point to Cartesian coordinates.
func (b Box) Position(p Point) [3]float64 {
	return b.Combine(float64(p[0]), float64(p[1]), float64(p[2]))
}

// Separation is the vector from q to the nearest image of p.
func (b Box) Separation(p, q Point) [3]float64 {
	return b.Combine(float64(int32(p[0]-q[0])), float64(int32(p[1]-q[1])), float64(int32(p[2]-q[2])))
}

// Combine is the vector with some components along the edges, in the units of a Point.
func (b *Box) Combine(u, v, w float64) [3]float64 {
	e := &b.Edges
	return [3]float64{
		(u*e[0][0] + v*e[1][0] + w*e[2][0]) / Span,
		(u*e[0][1] + v*e[1][1] + w*e[2][1]) / Span,
		(u*e[0][2] + v*e[1][2] + w*e[2][2]) / Span,
	}
}

// dot is the product of two edges, per squared unit of a Point.
func (b *Box) dot(i, j int) float64 {
	return r3.Dot(vector(b.Edges[i]), vector(b.Edges[j])) / Span / Span
}

// Rectangular reports whether the edges are at right angles.
func (b Box) Rectangular() bool { return b.dot(0, 1) == 0 && b.dot(0, 2) == 0 && b.dot(1, 2) == 0 }

// Metric returns the box in the form that a search takes.
func (b Box) Metric() (m [6]float32, cubic bool) {
	if b.dot(0, 0) == b.dot(1, 1) && b.dot(0, 0) == b.dot(2, 2) && b.Rectangular() {
		return [6]float32{float32(b.dot(0, 0))}, true
	}
	return b.Upright(), false
}

// Upright returns the Cholesky factor of the edges' dot products, which is the
// box turned so that its first edge lies along x and its second in the xy plane.
func (b Box) Upright() [6]float32 {
	dot := b.dot
	xa := math.Sqrt(dot(0, 0))
	xb, xc := dot(0, 1)/xa, dot(0, 2)/xa
	yb := math.Sqrt(dot(1, 1) - xb*xb)
	yc := (dot(1, 2) - xb*xc) / yb
	zc := math.Sqrt(dot(2, 2) - xc*xc - yc*yc)
	return [6]float32{float32(xa), float32(xb), float32(xc), float32(yb), float32(yc), float32(zc)}
}

// Length is that of a vector.
func Length(v [3]float64) float64 { return math.Sqrt(Square(v)) }

// Distance is that between two Cartesian positions.
func Distance(a, b [3]float64) float64 { return r3.Norm(r3.Sub(vector(a), vector(b))) }

// Same compares two boxes. It allows for the rounding of an edge that came from a density.
func (b Box) Same(a Box) bool {
	tolerance := 1e-12 * math.Cbrt(a.Volume())
	for k := range a.Edges {
		if !slices.EqualFunc(a.Edges[k][:], b.Edges[k][:], func(x, y float64) bool { return math.Abs(x-y) <= tolerance }) {
			return false
		}
	}
	return true
}
