package main

import (
	"fmt"
	"math"
	"math/bits"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// vector is a register of single-precision or 32-bit lanes.
type vector = reg.VecVirtual

// vectors emits instructions for one instruction set.
type vectors struct {
	name  string
	lanes int
	*tables
}

// tables is the read-only data of the kernels.
type tables struct {
	laneNumbers operand.Mem            // 0, 1, … 15
	packings    operand.Mem            // for each 8-bit mask, the numbers of its set lanes
	ends        operand.Mem            // mostLeft zeros, and then a register of infinities
	hole        operand.Mem            // the same zeros, one infinity, and as many zeros again
	constants   map[uint32]operand.Mem // by bit pattern
}

// mostLeft bounds the slots of a span that do not fill two registers.
const mostLeft = 32

func newTables() *tables {
	t := &tables{constants: map[uint32]operand.Mem{}}
	t.laneNumbers = asm.GLOBL("laneNumbers", asm.RODATA|asm.NOPTR)
	for lane := range 16 {
		asm.DATA(4*lane, operand.U32(lane))
	}
	t.ends = asm.GLOBL("ends", asm.RODATA|asm.NOPTR)
	for lane := range 16 {
		asm.DATA(4*(mostLeft+lane), operand.U32(math.Float32bits(float32(math.Inf(1)))))
	}
	t.hole = asm.GLOBL("hole", asm.RODATA|asm.NOPTR)
	asm.DATA(4*mostLeft, operand.U32(math.Float32bits(float32(math.Inf(1)))))
	asm.DATA(4*2*mostLeft, operand.U32(0))
	t.packings = asm.GLOBL("packings", asm.RODATA|asm.NOPTR)
	for mask := range 256 {
		var packed uint64
		for rest, shift := uint(mask), 0; rest != 0; rest, shift = rest&(rest-1), shift+8 {
			packed |= uint64(bits.TrailingZeros(rest)) << shift
		}
		asm.DATA(8*mask, operand.U64(packed))
	}
	return t
}

func (v vectors) hasMasks() bool { return v.lanes == 16 }

func (v vectors) register() vector {
	if v.hasMasks() {
		return asm.ZMM()
	}
	return asm.YMM()
}

// apply emits an instruction whose result goes to a new register. Operands
// are in Go's order, so apply(VSUBPS, b, a) is a − b.
func (v vectors) apply(instruction func(...operand.Op), operands ...operand.Op) vector {
	out := v.register()
	instruction(append(operands, out)...)
	return out
}

// multiplyAdd replaces a with a·b + c, and returns it.
func multiplyAdd(a, b, c vector) vector {
	asm.VFMADD213PS(c, b, a)
	return a
}

// field fills a register with a 32-bit field of an argument.
func (v vectors) field(c gotypes.Component) vector {
	return v.apply(asm.VBROADCASTSS, address(c))
}

func address(c gotypes.Component) operand.Mem {
	basic, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

// integer fills a register with a bit pattern.
func (v vectors) integer(pattern uint32) vector {
	if _, known := v.constants[pattern]; !known {
		v.constants[pattern] = asm.ConstData(fmt.Sprintf("bits%08x", pattern), operand.U32(pattern))
	}
	return v.apply(asm.VBROADCASTSS, v.constants[pattern])
}

// number fills a register with a real number.
func (v vectors) number(x float64) vector { return v.integer(math.Float32bits(float32(x))) }

// polynomial evaluates Σ coefficients[k]·xᵏ.
func (v vectors) polynomial(x vector, coefficients []float64) vector {
	sum := v.number(coefficients[len(coefficients)-1])
	for k := len(coefficients) - 2; k >= 0; k-- {
		sum = multiplyAdd(sum, x, v.number(coefficients[k]))
	}
	return sum
}

// exp2 is 2ˣ: a Taylor series for the fractional part, and the whole part
// added to the exponent bits. The clamp matches the plain kernel's.
func (v vectors) exp2(x vector) vector {
	x = v.apply(asm.VMINPS, v.number(60), v.apply(asm.VMAXPS, v.number(-60), x))
	whole := v.apply(asm.VCVTPS2DQ, x)
	fraction := v.apply(asm.VSUBPS, v.apply(asm.VCVTDQ2PS, whole), x)
	series := []float64{1}
	for k := 1; k < 8; k++ {
		series = append(series, series[k-1]*math.Ln2/float64(k))
	}
	return v.apply(asm.VPADDD, v.apply(asm.VPSLLD, operand.U8(23), whole), v.polynomial(fraction, series))
}

// log2 writes x as m·2ᵉ with m between √½ and √2, and sums the series of
// ln m = 2 artanh((m−1)/(m+1)).
func (v vectors) log2(x vector) vector {
	exponent := v.apply(asm.VPSRAD, operand.U8(23), v.apply(asm.VPSUBD, v.number(math.Sqrt2/2), x))
	m := v.apply(asm.VPSUBD, v.apply(asm.VPSLLD, operand.U8(23), exponent), x)
	one := v.number(1)
	s := v.apply(asm.VDIVPS, v.apply(asm.VADDPS, one, m), v.apply(asm.VSUBPS, one, m))
	var series []float64
	for k := range 5 {
		series = append(series, 2*math.Log2E/float64(2*k+1))
	}
	return multiplyAdd(v.polynomial(v.apply(asm.VMULPS, s, s), series), s, v.apply(asm.VCVTDQ2PS, exponent))
}

// total adds up the lanes.
func (v vectors) total(x vector) vector {
	y := asm.YMM()
	if v.hasMasks() {
		asm.VEXTRACTF32X8(operand.U8(1), x, y)
		asm.VADDPS(x.AsY(), y, y)
	} else {
		y = x
	}
	sum, other := asm.XMM(), asm.XMM()
	asm.VEXTRACTF128(operand.U8(1), y, sum)
	asm.VADDPS(y.AsX(), sum, sum)
	asm.VMOVHLPS(sum, sum, other)
	asm.VADDPS(other, sum, sum)
	asm.VMOVSHDUP(sum, other)
	asm.VADDSS(other, sum, sum)
	return sum
}
