package kernel

import "math"

// The short part of an Ewald sum takes two kernels. Unpack lays out the charges of some molecules by axis, about
// a center and in Cartesian coordinates. Potential then sums over them for one point near that center, as often as needed.

// Lanes is how many numbers a register of the path holds. The lists of this file and of waves.go come in whole registers.
func (p Path) Lanes() int {
	if p == AVX512 {
		return 16
	}
	return 8
}

// Unrolled is the number of registers that Potential takes at once.
const Unrolled = 4

// Charge is a [Slot] whose fourth word is a number.
type Charge struct {
	At    [3]uint32
	Value float32
}

// Unpacking asks for the charges of some molecules, each of which has as many.
type Unpacking struct {
	Charges []Charge
	List    []uint32 // the offset in bytes of each molecule's first, in whole registers; not empty
	Each    int
	Center  [3]uint32
	Metric  [6]float32 // as in a [Query] that is not cubic
}

// Cloud is a list of charges.
type Cloud struct {
	X, Y, Z, Values []float32
}

// Screened is 1/r less a polynomial in r² − 1, for r² from Floor to 2. Beyond those it is level.
type Screened struct {
	Coefficients []float32 // from the highest power down; at least two
	Floor        float32
}

func unpackScalar(q *Unpacking, out *Cloud) {
	m, n := &q.Metric, 0
	for _, offset := range q.List {
		for _, charge := range q.Charges[offset/SlotSize:][:q.Each] {
			a, b, c := float32(int32(charge.At[0]-q.Center[0])), float32(int32(charge.At[1]-q.Center[1])), float32(int32(charge.At[2]-q.Center[2]))
			out.X[n], out.Y[n], out.Z[n], out.Values[n] = m[0]*a+m[1]*b+m[2]*c, m[3]*b+m[4]*c, m[5]*c, charge.Value
			n++
		}
	}
}

func potentialScalar(f *Screened, c *Cloud, count int, at *[3]float32) float32 {
	var sum float64
	for i, charge := range c.Values[:count] {
		x, y, z := c.X[i]-at[0], c.Y[i]-at[1], c.Z[i]-at[2]
		r2 := x*x + y*y + z*z
		if r2 >= 2 {
			continue
		}
		square, polynomial := float64(max(r2, f.Floor)), 0.0
		for _, coefficient := range f.Coefficients {
			polynomial = polynomial*(square-1) + float64(coefficient)
		}
		sum += float64(charge) * (1/math.Sqrt(square) - polynomial)
	}
	return float32(sum)
}
