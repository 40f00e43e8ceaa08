package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
)

// curve is the argument of that type.
type curve struct {
	gotypes.Component
	v vectors
}

// coefficient fills a register with a field.
func (c curve) coefficient(name string) vector { return c.v.field(c.Field(name)) }

// sum emits the loop that adds up a form over squared distances.
func (v vectors) sum(form string, term func(c curve, r2 vector) vector) {
	asm.TEXT("sum"+form+v.name, asm.NOSPLIT, "func(c *Curve, squares []float32) float32")
	asm.Pragma("noescape")
	c := curve{asm.Dereference(asm.Param("c")), v}
	next := asm.Load(asm.Param("squares").Base(), asm.GP64())
	left := asm.GP64()
	asm.Load(asm.Param("squares").Len(), left)
	lanes := v.apply(asm.VMOVUPS, v.laneNumbers)
	count := asm.XMM()
	asm.VMOVD(left.As32(), count)
	end := v.apply(asm.VPBROADCASTD, count)
	sum := v.integer(0)

	asm.Label("loop")
	u := term(c, v.apply(asm.VMOVUPS, operand.Mem{Base: next}))
	// Lanes past the end hold leftovers.
	if v.hasMasks() {
		valid := asm.K()
		asm.VPCMPD(less, end, lanes, valid)
		asm.VADDPS(u, sum, valid, sum)
	} else {
		asm.VADDPS(v.apply(asm.VANDPS, u, v.apply(asm.VPCMPGTD, lanes, end)), sum, sum)
	}
	asm.VPADDD(v.integer(uint32(v.lanes)), lanes, lanes)
	asm.ADDQ(operand.U8(4*v.lanes), next)
	asm.SUBQ(operand.U8(v.lanes), left)
	asm.JGT(operand.LabelRef("loop"))

	total := v.total(sum)
	asm.VZEROUPPER()
	asm.Store(total, asm.ReturnIndex(0))
	asm.RET()
}

func (v vectors) twelveSix(c curve, r2 vector) vector {
	t := v.apply(asm.VDIVPS, r2, c.coefficient("Rate"))
	t3 := v.apply(asm.VMULPS, t, v.apply(asm.VMULPS, t, t))
	return v.apply(asm.VMULPS, t3, multiplyAdd(c.coefficient("A"), t3, c.coefficient("B")))
}

func (v vectors) power(c curve, r2 vector) vector {
	return v.apply(asm.VMULPS, c.coefficient("A"), v.exp2(multiplyAdd(v.log2(r2), c.coefficient("Rate"), c.coefficient("Offset"))))
}

func (v vectors) exponential(c curve, r2 vector) vector {
	r := v.apply(asm.VSQRTPS, r2)
	e := v.exp2(multiplyAdd(c.coefficient("Rate"), r, c.coefficient("Offset")))
	first := v.apply(asm.VADDPS, multiplyAdd(c.coefficient("B"), r, c.coefficient("A")), v.apply(asm.VDIVPS, r, c.coefficient("C")))
	return v.apply(asm.VMULPS, e, multiplyAdd(multiplyAdd(c.coefficient("E"), r, c.coefficient("D")), e, first))
}

func (v vectors) linear(c curve, r2 vector) vector {
	return v.apply(asm.VMULPS, c.coefficient("A"), v.apply(asm.VSQRTPS, r2))
}

func (v vectors) band(c curve, r2 vector) vector {
	sum := v.apply(asm.VADDPS, c.coefficient("E"), v.apply(asm.VSQRTPS, r2))
	x := v.apply(asm.VMULPS, c.coefficient("Rate"), v.apply(asm.VDIVPS, sum, v.apply(asm.VSUBPS, c.coefficient("Offset"), r2)))
	cubic := c.coefficient("D")
	for _, name := range []string{"C", "B", "A"} {
		cubic = multiplyAdd(cubic, x, c.coefficient(name))
	}
	// Only within the band does x − 1 have a sign bit, and x none.
	within := v.apply(asm.VANDNPS, v.apply(asm.VSUBPS, v.number(1), x), x)
	return v.apply(asm.VANDPS, v.apply(asm.VPSRAD, operand.U8(31), within), cubic)
}
