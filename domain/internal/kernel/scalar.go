package kernel

import "math"

// fused is a·b + c with one rounding, as the vector paths compute it. The
// product is exact in double precision.
func fused(a, b, c float32) float32 {
	return float32(float64(a)*float64(b) + float64(c))
}

func gatherScalar(q *Query) int {
	found := 0
	m := q.Metric
	for _, span := range q.Spans {
		xs, ys, zs := q.X[span.Start:span.End], q.Y[span.Start:span.End], q.Z[span.Start:span.End]
		skip := int(q.Skip - span.Start)
		for j := range xs {
			a := float32(int32(q.Point[0] - xs[j]))
			b := float32(int32(q.Point[1] - ys[j]))
			c := float32(int32(q.Point[2] - zs[j]))
			scale := m[0]
			if !q.Cubic {
				a, b, c, scale = fused(m[2], c, fused(m[1], b, m[0]*a)), fused(m[4], c, m[3]*b), m[5]*c, 1
			}
			r2 := scale * fused(c, c, fused(b, b, a*a))
			if j == skip {
				continue
			}
			if q.Radii != nil {
				contact := q.Radius + q.Radii[int(span.Start)+j]
				r2 /= contact * contact
			}
			if r2 < q.Core2 {
				return Overlap
			}
			// Storing first leaves no branch that depends on the distance.
			q.Out[found] = r2
			if q.Slots != nil {
				q.Slots[found] = span.Start + int32(j)
			}
			inRange := 0
			if r2 < q.Range2 {
				inRange = 1
			}
			found += inRange
		}
	}
	return found
}

func sumScalar(c *Curve, squares []float32) float32 {
	var sum float32
	switch c.Form {
	case Zero:
	case TwelveSix:
		for _, r2 := range squares {
			t := c.Rate / r2
			t3 := t * t * t
			sum += t3 * (c.A*t3 + c.B)
		}
	case Power:
		for _, r2 := range squares {
			sum += c.A * exp2(c.Offset+c.Rate*float32(math.Log(float64(r2))*math.Log2E))
		}
	case Exponential:
		for _, r2 := range squares {
			r := sqrt(r2)
			e := exp2(c.Offset + c.Rate*r)
			sum += e * (c.A + c.B*r + c.C/r + e*(c.D+c.E*r))
		}
	case Linear:
		for _, r2 := range squares {
			sum += c.A * sqrt(r2)
		}
	case Band:
		for _, r2 := range squares {
			if x := c.Rate * ((r2 - c.Offset) / (sqrt(r2) + c.E)); 0 <= x && x < 1 {
				sum += c.A + x*(c.B+x*(c.C+x*c.D))
			}
		}
	case Tabulated:
		for _, r2 := range squares {
			sum += c.Table.At(r2)
		}
	}
	return sum
}

func sqrt(x float32) float32 { return float32(math.Sqrt(float64(x))) }

func exp2(x float32) float32 {
	return float32(math.Exp(math.Ln2 * float64(min(max(x, minExponent), maxExponent))))
}
