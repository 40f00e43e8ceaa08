package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Predicates of VCMPPS and VPCMPD.
const (
	less     = operand.U8(1)
	notEqual = operand.U8(4)
)

// limits is what decides whether a lane holds a neighbor.
type limits struct {
	slots, end, skip vector
	range2, core2    vector
}

// A search is a kind of gathering.
type search string

const (
	plain    search = ""
	sized    search = "Sized"    // with radii
	numbered search = "Numbered" // which keeps the slots too
)

// gather emits the loop over spans and, within each, over slots.
func (v vectors) gather(kind search, name string, square metric) {
	asm.TEXT("gather"+string(kind)+name+v.name, asm.NOSPLIT, "func(q *Query) int")
	asm.Pragma("noescape")
	q := asm.Dereference(asm.Param("q"))
	distances := v.squares(q, square)
	var radii reg.Register
	if kind == sized {
		radii = asm.Load(q.Field("Radii").Base(), asm.GP64())
	}
	span := asm.Load(q.Field("Spans").Base(), asm.GP64())
	spansLeft := asm.Load(q.Field("Spans").Len(), asm.GP64())
	out := asm.Load(q.Field("Out").Base(), asm.GP64())
	l := limits{skip: v.field(q.Field("Skip")), range2: v.field(q.Field("Range2")), core2: v.field(q.Field("Core2"))}
	stride := v.integer(uint32(v.lanes))
	found, slot, end := asm.GP64(), asm.GP64(), asm.GP64()
	asm.XORL(found.As32(), found.As32())

	asm.Label("span")
	asm.SUBQ(operand.U8(1), spansLeft)
	asm.JLT(operand.LabelRef("done"))
	asm.MOVL(operand.Mem{Base: span}, slot.As32())
	asm.MOVL(operand.Mem{Base: span, Disp: 4}, end.As32())
	l.slots = v.apply(asm.VPADDD, v.laneNumbers, v.apply(asm.VBROADCASTSS, operand.Mem{Base: span}))
	l.end = v.apply(asm.VBROADCASTSS, operand.Mem{Base: span, Disp: 4})
	asm.ADDQ(operand.U8(8), span)

	// squares are those of the slots that lie some registers ahead.
	squares := func(ahead int) vector {
		r2 := distances(slot, ahead, nil)
		if kind != sized {
			return r2
		}
		contact := v.apply(asm.VADDPS, v.element(radii, slot, ahead), v.field(q.Field("Radius")))
		return v.apply(asm.VDIVPS, v.apply(asm.VMULPS, contact, contact), r2)
	}
	// lanes are what is kept of those slots.
	lanes := func(r2 vector, ahead int) []vector {
		switch {
		case kind != numbered:
			return []vector{r2}
		case ahead > 0:
			return []vector{r2, v.apply(asm.VPADDD, stride, l.slots)}
		}
		return []vector{r2, v.apply(asm.VMOVUPS, l.slots)}
	}
	keep := func(packed []vector, mask reg.GPVirtual) {
		asm.VMOVUPS(packed[0], operand.Mem{Base: out, Index: found, Scale: 4})
		if kind == numbered {
			asm.VMOVUPS(packed[1], operand.Mem{Base: asm.Load(q.Field("Slots").Base(), asm.GP64()), Index: found, Scale: 4})
		}
		asm.POPCNTL(mask.As32(), mask.As32())
		asm.ADDQ(mask, found)
	}
	advance := func(stride vector, registers int) {
		asm.VPADDD(stride, l.slots, l.slots)
		asm.ADDQ(operand.U8(registers*v.lanes), slot)
		asm.CMPQ(slot, end)
		asm.JLT(operand.LabelRef("slots"))
		asm.JMP(operand.LabelRef("span"))
	}

	asm.Label("slots")
	if v.hasMasks() {
		keep(v.packByMask(lanes(squares(0), 0), l))
	} else {
		// Without mask registers, leaving lanes out takes a quarter of the time. So
		// slots go two registers at once, unless the end or the skip is among them.
		jumpIfWithin(address(q.Field("Skip")), slot, 2*v.lanes, "masked")
		jumpIfWithin(end.As32(), slot, 2*v.lanes, "masked")
		first, second, inside := squares(0), squares(1), asm.YMM()
		asm.VCMPPS(less, l.core2, v.apply(asm.VMINPS, first, second), inside)
		asm.VTESTPS(inside, inside)
		asm.JNZ(operand.LabelRef("overlap"))
		for ahead, r2 := range []vector{first, second} {
			keep(v.compress(lanes(r2, ahead), v.apply(asm.VCMPPS, less, l.range2, r2)))
		}
		advance(v.integer(uint32(2*v.lanes)), 2)
		asm.Label("masked")
		keep(v.packByTable(lanes(squares(0), 0), l))
	}
	advance(stride, 1)

	asm.Label("overlap")
	asm.MOVQ(operand.I32(-1), found)
	asm.Label("done")
	asm.Store(found, asm.ReturnIndex(0))
	asm.VZEROUPPER()
	asm.RET()
}

// jumpIfWithin jumps if 0 ≤ x − slot < count.
func jumpIfWithin(x operand.Op, slot reg.GPVirtual, count int, label string) {
	distance := asm.GP32()
	asm.MOVL(x, distance)
	asm.SUBL(slot.As32(), distance)
	asm.CMPL(distance, operand.U8(count))
	asm.JCS(operand.LabelRef(label))
}

// packByMask moves the neighbors to the low lanes of some registers, of which the
// first holds the squares, and returns their mask. Or it jumps to the label overlap.
func (v vectors) packByMask(registers []vector, l limits) ([]vector, reg.GPVirtual) {
	r2 := registers[0]
	valid, near, inside, mask := asm.K(), asm.K(), asm.K(), asm.GP64()
	asm.VPCMPD(less, l.end, l.slots, valid)
	asm.VPCMPD(notEqual, l.skip, l.slots, valid, valid)
	asm.VCMPPS(less, l.core2, r2, valid, inside)
	asm.VCMPPS(less, l.range2, r2, valid, near)
	asm.KORTESTW(inside, inside)
	asm.JNZ(operand.LabelRef("overlap"))
	for _, x := range registers {
		asm.VCOMPRESSPS(x, near, x)
	}
	asm.KMOVW(near, mask.As32())
	return registers, mask
}

// packByTable is packByMask for AVX2, which has no instruction to compress.
func (v vectors) packByTable(registers []vector, l limits) ([]vector, reg.GPVirtual) {
	r2 := registers[0]
	valid, skipped, test := asm.YMM(), asm.YMM(), asm.YMM()
	asm.VPCMPGTD(l.slots, l.end, valid)
	asm.VPCMPEQD(l.slots, l.skip, skipped)
	asm.VPANDN(valid, skipped, valid)
	asm.VCMPPS(less, l.core2, r2, test)
	asm.VTESTPS(test, valid)
	asm.JNZ(operand.LabelRef("overlap"))
	asm.VCMPPS(less, l.range2, r2, test)
	asm.VPAND(test, valid, test)
	return v.compress(registers, test)
}

// compress moves the chosen lanes to the low ones, and returns their mask.
func (v vectors) compress(registers []vector, chosen vector) (packed []vector, _ reg.GPVirtual) {
	mask, table := asm.GP64(), asm.GP64()
	asm.VMOVMSKPS(chosen, mask.As32())
	asm.LEAQ(v.packings, table)
	order := v.apply(asm.VPMOVZXBD, operand.Mem{Base: table, Index: mask, Scale: 8})
	for _, x := range registers {
		packed = append(packed, v.apply(asm.VPERMPS, x, order))
	}
	return packed, mask
}
