package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// count emits the loop that only counts the neighbors, and stops at an overlap.
func (v vectors) count(name string, square metric) {
	asm.TEXT("count"+name+v.name, asm.NOSPLIT, "func(q *Query) int")
	asm.Pragma("noescape")
	q := asm.Dereference(asm.Param("q"))
	range2, core2, count := v.field(q.Field("Range2")), v.field(q.Field("Core2")), v.integer(0)
	v.eachRegister(q, square, func(squares ...vector) {
		least := squares[0]
		if len(squares) > 1 {
			least = v.apply(asm.VPMINSD, least, squares[1])
		}
		v.jumpIfBelow(least, core2, "overlap")
		for _, r2 := range squares {
			v.countBelow(r2, range2, count)
		}
	})
	found := v.wholeTotal(count)
	asm.JMP(operand.LabelRef("end"))
	asm.Label("overlap")
	asm.MOVQ(operand.I32(-1), found)
	asm.Label("end")
	asm.VZEROUPPER()
	asm.Store(found, asm.ReturnIndex(0))
	asm.RET()
}

// passTwelveSix emits the loop that adds up that form as it goes, and heeds no core.
func (v vectors) passTwelveSix(name string, square metric) {
	asm.TEXT("passTwelveSix"+name+v.name, asm.NOSPLIT, "func(q *Query, c *Curve) (sum float32, found int)")
	asm.Pragma("noescape")
	q, c := asm.Dereference(asm.Param("q")), curve{asm.Dereference(asm.Param("c")), v}
	range2, rate := v.field(q.Field("Range2")), c.coefficient("Rate")
	if name == "Cubic" { // two constants are scaled, and not every square
		scale := v.field(q.Field("Metric").Index(0))
		range2, rate = v.apply(asm.VDIVPS, scale, range2), v.apply(asm.VDIVPS, scale, rate)
		square = func(_ gotypes.Component, d [3]vector, plus operand.Op) vector { return v.norm2Plus(d, plus) }
	}
	count, cubes, sixths := v.integer(0), v.integer(0), v.integer(0)
	v.eachRegister(q, square, func(squares ...vector) {
		for _, r2 := range squares {
			t := v.quotient(rate, r2, v.countBelow(r2, range2, count))
			t3 := v.apply(asm.VMULPS, t, v.apply(asm.VMULPS, t, t))
			asm.VADDPS(t3, cubes, cubes)
			asm.VFMADD231PS(t3, t3, sixths)
		}
	})
	// Two particles at one point must give +Inf, and not Inf − Inf.
	cubes = v.apply(asm.VMINPS, v.number(1e30), cubes)
	sum := v.total(multiplyAdd(sixths, c.coefficient("A"), v.apply(asm.VMULPS, c.coefficient("B"), cubes)))
	found := v.wholeTotal(count)
	asm.VZEROUPPER()
	asm.Store(sum, asm.Return("sum"))
	asm.Store(found, asm.Return("found"))
	asm.RET()
}

// eachRegister emits a loop over all the slots of a query. Its body gets
// their squared distances, two registers at a time while they last. That of the slot to skip is
// infinite, as are those past the end.
func (v vectors) eachRegister(q gotypes.Component, square metric, body func(squares ...vector)) {
	squares, skipped := v.squares(q, square), v.skipping(q)
	span := asm.Load(q.Field("Spans").Base(), asm.GP64())
	spansLeft := asm.Load(q.Field("Spans").Len(), asm.GP64())
	slot, left := asm.GP64(), asm.GP64()
	one, two := operand.U8(v.lanes), operand.U8(2*v.lanes)

	asm.Label("span")
	asm.SUBQ(operand.U8(1), spansLeft)
	asm.JLT(operand.LabelRef("done"))
	asm.MOVL(operand.Mem{Base: span}, slot.As32())
	asm.MOVL(operand.Mem{Base: span, Disp: 4}, left.As32())
	asm.ADDQ(operand.U8(8), span)
	asm.SUBQ(slot, left)
	asm.SUBQ(two, left)
	asm.JLT(operand.LabelRef("rest"))

	asm.Label("pairs")
	plus := skipped(slot)
	body(squares(slot, 0, plus), squares(slot, 1, plus.Offset(4*v.lanes)))
	asm.ADDQ(two, slot)
	asm.SUBQ(two, left)
	asm.JGE(operand.LabelRef("pairs"))

	asm.Label("rest")
	asm.ADDQ(two, left)
	asm.JLE(operand.LabelRef("span"))
	asm.Label("single")
	body(v.beyond(squares(slot, 0, skipped(slot)), left))
	asm.ADDQ(one, slot)
	asm.SUBQ(one, left)
	asm.JGT(operand.LabelRef("single"))
	asm.JMP(operand.LabelRef("span"))
	asm.Label("done")
}

// skipping returns what emits, for the two registers from a slot, the address of numbers
// to add to their squares. That of the slot to skip is infinite, and the others are zero.
func (v vectors) skipping(q gotypes.Component) func(slot reg.Register) operand.Mem {
	table, lead, zero := asm.GP64(), asm.GP64(), asm.GP64()
	asm.LEAQ(v.hole, table)
	asm.MOVQ(operand.U32(mostLeft), lead)
	asm.SUBQ(asm.Load(q.Field("Skip"), asm.GP64()), lead)
	asm.XORQ(zero, zero)
	return func(slot reg.Register) operand.Mem {
		at := asm.GP64()
		asm.LEAQ(operand.Mem{Base: slot, Index: lead, Scale: 1}, at)
		asm.CMPQ(at, operand.U8(mostLeft))
		asm.CMOVQHI(zero, at)
		return operand.Mem{Base: table, Index: at, Scale: 4}
	}
}

// wholeTotal adds up lanes of whole numbers.
func (v vectors) wholeTotal(x vector) reg.GPVirtual {
	total := asm.GP64()
	asm.VCVTTSS2SIQ(v.total(v.apply(asm.VCVTDQ2PS, x)), total)
	return total
}

// Squares are not negative, so the three functions below may treat them as integers,
// which more of a processor's units can.

// beyond makes all lanes but the first few infinite.
func (v vectors) beyond(r2 vector, few reg.Register) vector {
	table := asm.GP64()
	asm.LEAQ(v.ends, table)
	back := asm.GP64()
	asm.MOVQ(few, back)
	asm.NEGQ(back)
	return v.apply(asm.VPMAXSD, operand.Mem{Base: table, Index: back, Scale: 4, Disp: 4 * mostLeft}, r2)
}

// jumpIfBelow jumps if any lane is below a limit.
func (v vectors) jumpIfBelow(r2, limit vector, label string) {
	if v.hasMasks() {
		below := asm.K()
		asm.VPCMPGTD(r2, limit, below)
		asm.KORTESTW(below, below)
	} else {
		below := v.apply(asm.VPCMPGTD, r2, limit)
		asm.VTESTPS(below, below)
	}
	asm.JNZ(operand.LabelRef(label))
}

// countBelow adds one to the lanes of count where r2 is below a limit, and returns their mask.
func (v vectors) countBelow(r2, limit, count vector) (below reg.Register) {
	if v.hasMasks() {
		below = asm.K()
		asm.VPCMPGTD(r2, limit, below)
		asm.VPADDD(v.integer(1), count, below, count)
		return below
	}
	below = v.apply(asm.VPCMPGTD, r2, limit)
	asm.VPSUBD(below, count, count)
	return below
}

// quotient is a/b in the lanes of a mask, and zero in the others.
func (v vectors) quotient(a, b vector, mask reg.Register) vector {
	out := v.register()
	if v.hasMasks() {
		asm.VDIVPS_Z(b, a, mask, out)
	} else {
		asm.VPAND(v.apply(asm.VDIVPS, b, a), mask, out)
	}
	return out
}
