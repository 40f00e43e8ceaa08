package kernel

import "math"

// The long part of an Ewald sum keeps the amplitude of each wave as a whole number, so that a sum over molecules
// does not depend on their order or history. All lists come in whole registers, and none is empty.

// Harmonics lists pairs of whole numbers, by which two phases are multiplied.
type Harmonics struct {
	First, Second []uint32
}

// A Wave is Amplitude·cos(m·First + n·Second + Shift) for the harmonics m and n, where 2³² is a whole turn.
type Wave struct {
	First, Second, Shift uint32
	Amplitude            float32
}

// Product asks for a sum of outer products, rounded to whole numbers. Each term has Stride numbers in Factors:
// first those for the columns, and from Rows on those for the rows. Row i has only its first Lengths[i] columns.
type Product struct {
	Factors             []float32
	Terms, Stride, Rows int
	Lengths             []int
}

func cosinesScalar(h *Harmonics, w *Wave, out []float32) {
	for i, first := range h.First {
		phase := int32(first*w.First + h.Second[i]*w.Second + w.Shift)
		out[i] = w.Amplitude * float32(math.Cos(float64(phase)*(math.Pi/(1<<31))))
	}
}

func multiplyScalar(q *Product, out []int32) {
	for row, length := range q.Lengths {
		for column := range length {
			var sum float32
			for at := 0; at < q.Terms*q.Stride; at += q.Stride {
				sum += q.Factors[at+q.Rows+row] * q.Factors[at+column]
			}
			out[column] = int32(math.RoundToEven(float64(sum)))
		}
		out = out[length:]
	}
}

func riseScalar(weights []float32, sums, to, from []int32) float32 {
	var rise float64
	for i, weight := range weights {
		step := float64(to[i] - from[i])
		rise += float64(weight) * step * (2*float64(sums[i]) + step)
	}
	return float32(rise)
}

func replaceScalar(sums, to, from []int32) {
	for i := range sums {
		sums[i] += to[i] - from[i]
	}
}
