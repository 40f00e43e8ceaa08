package kernel

import "golang.org/x/sys/cpu"

// Best is the fastest path that this processor runs. A virtual machine may hide any
// one feature, so none is inferred from another. The AVX-512 path uses AVX2's kernels too.
func Best() Path {
	x := &cpu.X86
	avx2 := x.HasAVX && x.HasAVX2 && x.HasFMA && x.HasPOPCNT && x.HasBMI2
	switch {
	case avx2 && x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL:
		return AVX512
	case avx2:
		return AVX2
	}
	return Scalar
}

// Gather writes the squared distances below q.Range2 to q.Out, in slot order,
// and returns their number, or Overlap as soon as one is below q.Core2.
func (p Path) Gather(q *Query) int {
	switch {
	case q.Radii != nil:
		return p.gatherSized(q)
	case q.Slots != nil:
		return p.gatherNumbered(q)
	case p == AVX512 && q.Cubic:
		return gatherCubicAVX512(q)
	case p == AVX512:
		return gatherTriclinicAVX512(q)
	case p == AVX2 && q.Cubic:
		return gatherCubicAVX2(q)
	case p == AVX2:
		return gatherTriclinicAVX2(q)
	}
	return gatherScalar(q)
}

func (p Path) gatherSized(q *Query) int {
	switch {
	case p == AVX512 && q.Cubic:
		return gatherSizedCubicAVX512(q)
	case p == AVX512:
		return gatherSizedTriclinicAVX512(q)
	case p == AVX2 && q.Cubic:
		return gatherSizedCubicAVX2(q)
	case p == AVX2:
		return gatherSizedTriclinicAVX2(q)
	}
	return gatherScalar(q)
}

func (p Path) gatherNumbered(q *Query) int {
	switch {
	case p == AVX512 && q.Cubic:
		return gatherNumberedCubicAVX512(q)
	case p == AVX512:
		return gatherNumberedTriclinicAVX512(q)
	case p == AVX2 && q.Cubic:
		return gatherNumberedCubicAVX2(q)
	case p == AVX2:
		return gatherNumberedTriclinicAVX2(q)
	}
	return gatherScalar(q)
}

// Sum adds up a curve over squared distances, which must be padded.
func (p Path) Sum(c *Curve, squares []float32) float32 {
	switch {
	case p == AVX512 && c.Form == TwelveSix:
		return sumTwelveSixAVX512(c, squares)
	case p == AVX2 && c.Form == TwelveSix:
		return sumTwelveSixAVX2(c, squares)
	case p == AVX512 && c.Form == Power:
		return sumPowerAVX512(c, squares)
	case p == AVX2 && c.Form == Power:
		return sumPowerAVX2(c, squares)
	case p == AVX512 && c.Form == Exponential:
		return sumExponentialAVX512(c, squares)
	case p == AVX2 && c.Form == Exponential:
		return sumExponentialAVX2(c, squares)
	case p == AVX512 && c.Form == Linear:
		return sumLinearAVX512(c, squares)
	case p == AVX2 && c.Form == Linear:
		return sumLinearAVX2(c, squares)
	case p == AVX512 && c.Form == Band:
		return sumBandAVX512(c, squares)
	case p == AVX2 && c.Form == Band:
		return sumBandAVX2(c, squares)
	case p == AVX512 && c.Form == Tabulated:
		return sumTabulatedAVX512(c, squares)
	case p == AVX2 && c.Form == Tabulated:
		return sumTabulatedAVX2(c, squares)
	}
	return sumScalar(c, squares)
}

// Pass returns the sum of a curve over the neighbors, and what Gather would. It may
// overwrite q.Out.
func (p Path) Pass(q *Query, c *Curve) (sum float32, found int) {
	if p == Scalar || c.Form > TwelveSix || q.Radii != nil {
		return p.passTwice(q, c)
	}
	if c.Form == Zero || q.Core2 > 0 {
		found = p.count(q)
		if found == Overlap || c.Form == Zero {
			return 0, found
		}
	}
	switch {
	case p == AVX512 && q.Cubic:
		return passTwelveSixCubicAVX512(q, c)
	case p == AVX512:
		return passTwelveSixTriclinicAVX512(q, c)
	case q.Cubic:
		return passTwelveSixCubicAVX2(q, c)
	}
	return passTwelveSixTriclinicAVX2(q, c)
}

func (p Path) count(q *Query) int {
	switch {
	case p == AVX512 && q.Cubic:
		return countCubicAVX512(q)
	case p == AVX512:
		return countTriclinicAVX512(q)
	case q.Cubic:
		return countCubicAVX2(q)
	}
	return countTriclinicAVX2(q)
}

// LookUp writes to out the value of a table at each squared distance. Both must be padded.
func (p Path) LookUp(t *Table, squares, out []float32) {
	switch p {
	case AVX512:
		lookUpAVX512(t, squares, out)
	case AVX2:
		lookUpAVX2(t, squares, out)
	default:
		lookUpScalar(t, squares, out)
	}
}

// List writes the squared distances from each point to q.Out, in list order,
// and returns how many of them are below q.Core2. The list must not be empty.
func (p Path) List(q *Listing) (first, second int) {
	switch p {
	case AVX512:
		return listAVX512(q)
	case AVX2:
		return listAVX2(q)
	}
	return listScalar(q)
}

// Translate makes a trial with each two random words, of which there must be some,
// and returns how many it accepted.
func (p Path) Translate(q *Translating, draws []uint64) int {
	switch p {
	case AVX512:
		return translateAVX512(q, draws)
	case AVX2:
		return translateAVX2(q, draws)
	}
	return translateScalar(q, draws)
}

// propose has eight lanes on AVX-512 too, since a small crystal has no more spheres that are apart.
func (p Path) propose(q *Sliding, axis, first int) {
	switch {
	case p == Scalar:
		proposeScalar(q, axis, first)
	case axis == 0:
		proposeXAVX2(q, first)
	case axis == 1:
		proposeYAVX2(q, first)
	default:
		proposeZAVX2(q, first)
	}
}
