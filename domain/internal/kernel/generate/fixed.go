package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// As in the package kernel, which cannot be imported before it is generated.
const (
	shell   = 12
	reach   = 3
	columns = 2*reach + 2
)

// neighbors loads the slots that count entries of a list name, and returns their
// coordinates by axis.
func (v vectors) neighbors(slots reg.Register, list operand.Mem, count int) [3]vector {
	return [3]vector(v.transposed(slots, list, count, 3))
}

// transposed loads count slots of four words, given their offsets, and returns a
// register for each of their first few words. Slot 4s + r goes to quarter s of
// register r, so that a transposition within the quarters leaves them in order.
func (v vectors) transposed(slots reg.Register, list operand.Mem, count, words int) []vector {
	var rows [4]vector
	for k := range count {
		offset := asm.GP64()
		asm.MOVL(list.Offset(4*k), offset.As32())
		slot, r := operand.Mem{Base: slots, Index: offset, Scale: 1}, k%4
		switch quarter := operand.U8(k / 4); {
		case quarter == 0 && v.hasMasks():
			rows[r] = v.apply(asm.VBROADCASTF32X4, slot)
		case quarter == 0:
			rows[r] = asm.YMM()
			asm.VBROADCASTF128(slot, rows[r])
		case v.hasMasks():
			asm.VINSERTF32X4(quarter, slot, rows[r], rows[r])
		default:
			asm.VINSERTF128(quarter, slot, rows[r], rows[r])
		}
	}
	low := [2]vector{v.apply(asm.VUNPCKLPS, rows[1], rows[0]), v.apply(asm.VUNPCKLPS, rows[3], rows[2])}
	high := [2]vector{v.apply(asm.VUNPCKHPS, rows[1], rows[0]), v.apply(asm.VUNPCKHPS, rows[3], rows[2])}
	columns := []vector{v.apply(asm.VUNPCKLPD, low[1], low[0]), v.apply(asm.VUNPCKHPD, low[1], low[0]), v.apply(asm.VUNPCKLPD, high[1], high[0])}
	if words == 4 {
		columns = append(columns, v.apply(asm.VUNPCKHPD, high[1], high[0]))
	}
	return columns
}

// minus takes a slot in memory from each lane.
func (v vectors) minus(x [3]vector, slot operand.Mem) (d [3]vector) {
	for axis := range d {
		d[axis] = v.apply(asm.VPSUBD, v.apply(asm.VBROADCASTSS, slot.Offset(4*axis)), x[axis])
	}
	return d
}

// inside returns a bit for each lane in which r2 is below core2.
func (v vectors) inside(r2, core2 vector) reg.GPVirtual {
	bits := asm.GP64()
	if v.hasMasks() {
		mask := asm.K()
		asm.VCMPPS(less, core2, r2, mask)
		asm.KMOVW(mask, bits.As32())
	} else {
		asm.VMOVMSKPS(v.apply(asm.VCMPPS, less, core2, r2), bits.As32())
	}
	return bits
}

// list emits the loop over a fixed list of any length.
func (v vectors) list() {
	asm.TEXT("list"+v.name, asm.NOSPLIT, "func(q *Listing) (first, second int)")
	asm.Pragma("noescape")
	q := asm.Dereference(asm.Param("q"))
	slots, list := asm.Load(q.Field("Slots").Base(), asm.GP64()), asm.Load(q.Field("List").Base(), asm.GP64())
	left, done := asm.Load(q.Field("List").Len(), asm.GP64()), asm.GP64()
	overlaps := [2]reg.GPVirtual{asm.GP64(), asm.GP64()}
	for _, r := range []reg.GPVirtual{done, overlaps[0], overlaps[1]} {
		asm.XORL(r.As32(), r.As32())
	}

	asm.Label("loop")
	x := v.neighbors(slots, operand.Mem{Base: list, Index: done, Scale: 4}, v.lanes)
	valid := asm.GP64()
	asm.MOVQ(operand.U32(v.lanes), valid)
	asm.CMPQ(left, valid)
	asm.CMOVQLT(left, valid)
	for k, count := range overlaps {
		d := v.minus(x, address(q.Field("Points").Index(k).Index(0)))
		for axis := range d {
			asm.VCVTDQ2PS(d[axis], d[axis])
		}
		r2 := v.triclinicSquare(q.Field("Metric"), d, nil)
		asm.VMOVUPS(r2, operand.Mem{Base: asm.Load(q.Field("Out").Index(k).Base(), asm.GP64()), Index: done, Scale: 4})
		bits := v.inside(r2, v.field(q.Field("Core2")))
		asm.BZHIQ(valid, bits, bits)
		asm.POPCNTQ(bits, bits)
		asm.ADDQ(bits, count)
	}
	asm.ADDQ(operand.U8(v.lanes), done)
	asm.SUBQ(operand.U8(v.lanes), left)
	asm.JGT(operand.LabelRef("loop"))

	asm.VZEROUPPER()
	asm.Store(overlaps[0], asm.ReturnIndex(0))
	asm.Store(overlaps[1], asm.ReturnIndex(1))
	asm.RET()
}

// overlaps adds to a count the first few lanes whose separations are inside the core.
func (v vectors) overlaps(count reg.GPVirtual, q gotypes.Component, crystal int, d [3]vector, lanes int) {
	for axis := range d {
		d[axis] = v.apply(asm.VMULPS, v.field(q.Field("Metric").Index(crystal).Index(axis)), v.apply(asm.VCVTDQ2PS, d[axis]))
	}
	bits := v.inside(v.norm2(d), v.field(q.Field("Core2")))
	asm.ANDL(operand.U32(1<<lanes-1), bits.As32())
	asm.POPCNTQ(bits, bits)
	asm.ADDQ(bits, count)
}

// translate emits a run of trials. Most end with an overlap in the first crystal, and
// that is the only branch that depends on the draws.
func (v vectors) translate() {
	asm.TEXT("translate"+v.name, asm.NOSPLIT, "func(q *Translating, draws []uint64) int")
	asm.Pragma("noescape")
	q := asm.Dereference(asm.Param("q"))
	draws, left := asm.Load(asm.Param("draws").Base(), asm.GP64()), asm.Load(asm.Param("draws").Len(), asm.GP64())
	row, accepted := asm.Load(q.Field("Row"), asm.GP64()), asm.GP64()
	asm.XORL(accepted.As32(), accepted.As32())
	slots := func(crystal int) reg.Register { return asm.Load(q.Field("Slots").Index(crystal).Base(), asm.GP64()) }
	half := v.number(0.5)

	asm.Label("trial")
	own := asm.GP64() // the offset of the particle's slot
	asm.Load(q.Field("Site"), own)
	following, zero := asm.GP64(), asm.GP64()
	asm.LEAQ(operand.Mem{Base: own, Disp: 1}, following)
	asm.XORL(zero.As32(), zero.As32())
	asm.CMPQ(following, address(q.Field("Slots").Index(0).Len()))
	asm.CMOVQEQ(zero, following)
	asm.MOVQ(following, address(q.Field("Site")))
	asm.SHLQ(operand.U8(4), own)
	step := asm.XMM()
	asm.VPMOVSXWD(operand.Mem{Base: draws}, step)
	asm.VCVTDQ2PS(step, step)
	asm.VADDPS(half.AsX(), step, step)
	asm.VMULPS(address(q.Field("Step").Index(0)), step, step)
	asm.VCVTTPS2DQ(step, step)
	var steps [3]vector
	for axis := range steps {
		lowest := asm.XMM()
		asm.VPSHUFD(operand.U8(axis), step, lowest)
		steps[axis] = v.apply(asm.VPBROADCASTD, lowest)
	}

	// after counts the overlaps in each crystal with the move, and before those in the second without it.
	after, before := [2]reg.GPVirtual{asm.GP64(), asm.GP64()}, asm.GP64()
	asm.XORL(before.As32(), before.As32())
	for crystal, count := range after {
		asm.XORL(count.As32(), count.As32())
		base, list := slots(crystal), asm.GP64()
		asm.LEAQ(operand.Mem{Base: own, Index: own, Scale: 2}, list)
		asm.ADDQ(address(q.Field("Lists").Index(crystal).Base()), list)
		for first := 0; first < shell; first += v.lanes {
			lanes := min(shell-first, v.lanes)
			d := v.minus(v.neighbors(base, operand.Mem{Base: list, Disp: 4 * first}, lanes), operand.Mem{Base: base, Index: own, Scale: 1})
			if crystal == 1 {
				v.overlaps(before, q, crystal, d, lanes)
			}
			for axis := range d {
				d[axis] = v.apply(asm.VPSUBD, steps[axis], d[axis])
			}
			v.overlaps(count, q, crystal, d, lanes)
		}
		if crystal == 0 {
			asm.TESTQ(count, count)
			asm.JNE(operand.LabelRef("overlap"))
		}
	}

	column, refused := after[1], asm.GP64()
	asm.SUBQ(before, column)
	asm.IMULQ(address(q.Field("Sign")), column)
	asm.ADDQ(operand.U8(reach), column)
	asm.MOVQ(operand.U32(columns-1), refused)
	asm.CMPQ(column, refused)
	asm.CMOVQHI(refused, column)

	cell, take := asm.GP64(), asm.GP64() // take is all ones, or none
	asm.LEAQ(operand.Mem{Base: row, Index: column, Scale: 1}, cell)
	asm.SHLQ(operand.U8(4), cell)
	asm.ADDQ(address(q.Field("Cells").Base()), cell)
	asm.INCQ(operand.Mem{Base: cell, Disp: 8})
	asm.MOVL(operand.Mem{Base: draws, Disp: 8}, take.As32())
	asm.SUBQ(operand.Mem{Base: cell}, take)
	asm.SARQ(operand.U8(63), take)
	asm.SUBQ(take, accepted)
	asm.SUBQ(operand.U8(reach), column)
	asm.ANDQ(take, column)
	asm.LEAQ(operand.Mem{Base: row, Index: column, Scale: columns}, row)

	taken := asm.XMM()
	asm.VMOVD(take.As32(), taken)
	asm.VPBROADCASTD(taken, taken)
	asm.VPAND(step, taken, taken)
	for crystal := range after {
		slot, moved := operand.Mem{Base: slots(crystal), Index: own, Scale: 1}, asm.XMM()
		asm.VPADDD(slot, taken, moved)
		asm.VMOVUPS(moved, slot)
	}
	next := func() {
		asm.ADDQ(operand.U8(16), draws)
		asm.SUBQ(operand.U8(2), left)
		asm.JGT(operand.LabelRef("trial"))
		asm.MOVQ(row, address(q.Field("Row")))
		asm.VZEROUPPER()
		asm.Store(accepted, asm.ReturnIndex(0))
		asm.RET()
	}
	next()

	asm.Label("overlap")
	asm.MOVQ(row, cell)
	asm.SHLQ(operand.U8(4), cell)
	asm.ADDQ(address(q.Field("Cells").Base()), cell)
	asm.INCQ(operand.Mem{Base: cell, Disp: 16*(columns-1) + 8})
	next()
}
