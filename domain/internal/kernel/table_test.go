package kernel

import (
	"math"
	"math/rand/v2"
	"testing"
)

func inverseCube(r float64) (value, slope float64) { return 1 / (r * r * r), -3 / (r * r * r * r) }

func TestEveryPathLooksUpAFunctionAndItsVirial(t *testing.T) {
	const n, far = 1001, 3
	random, edge := rand.New(rand.NewPCG(5, 5)), Edge(0.7)
	squares, out := make([]float32, n+Padding), make([]float32, n+Padding)
	for i := range squares {
		squares[i] = math.Float32frombits(random.Uint32()) // what lies past the end must do no harm
		if i > 0 && i < n {
			squares[i] = far * far * random.Float32()
		}
	}
	squares[0] = 0
	for bits := CoarsestTable; bits <= FinestTable; bits++ {
		values, virials := Tabulate(inverseCube, edge, far, bits)
		tolerance := 3e-7 + math.Exp2(-3*float64(bits))/2 // rounding, and the slope of a cubic
		for path := Scalar; path <= Best(); path++ {
			for factor, c := range map[float64]*Curve{1: &values, 3: &virials} {
				path.LookUp(&c.Table, squares[:n], out)
				for i, r2 := range squares[:n] {
					r := math.Sqrt(float64(r2))
					want, _ := inverseCube(max(r, edge))
					want *= factor
					if r < edge && c == &virials {
						want = 0
					}
					if !(math.Abs(float64(out[i])-want) <= tolerance*want) {
						t.Fatalf("path %d, %d bits: %v at r = %v, want %v", path, bits, out[i], r, want)
					}
				}
			}
		}
	}
}
