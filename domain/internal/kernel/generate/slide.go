package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// propose emits proposeScalar for one axis, with a sphere in each of eight lanes.
func (v vectors) propose(axis int) {
	const refused, register = 1 << 10, 32
	asm.TEXT("propose"+"XYZ"[axis:axis+1]+v.name, asm.NOSPLIT, "func(q *Sliding, first int)")
	asm.Pragma("noescape")
	q := asm.Dereference(asm.Param("q"))
	first, stride := asm.Load(asm.Param("first"), asm.GP64()), asm.Load(q.Field("Stride"), asm.GP64())
	core2 := v.field(q.Field("Core2"))

	// rows returns what loads the coordinates of each row of a list in turn.
	rows := func(crystal int) func() [3]vector {
		slots, list := asm.Load(q.Field("Slots").Index(crystal).Base(), asm.GP64()), asm.Load(q.Field("Lists").Index(crystal).Base(), asm.GP64())
		asm.LEAQ(operand.Mem{Base: list, Index: first, Scale: 4}, list)
		return func() [3]vector {
			x := v.neighbors(slots, operand.Mem{Base: list}, v.lanes)
			asm.LEAQ(operand.Mem{Base: list, Index: stride, Scale: 4}, list)
			return x
		}
	}
	scaled := func(crystal, k int, d vector) vector {
		return v.apply(asm.VMULPS, v.field(q.Field("Metric").Index(crystal).Index(k)), v.apply(asm.VCVTDQ2PS, d))
	}
	// separations returns the whole one along the axis, and all three scaled.
	separations := func(crystal int, own, other [3]vector) (along vector, f [3]vector) {
		for k := range f {
			d := v.apply(asm.VPSUBD, own[k], other[k])
			f[k] = scaled(crystal, k, d)
			if k == axis {
				along = d
			}
		}
		return along, f
	}
	// eachScratch emits a loop over the neighbors in the first crystal.
	eachScratch := func(label string, body func(at operand.Mem)) {
		at, left := asm.GP64(), asm.Load(q.Field("Neighbors"), asm.GP64())
		asm.LEAQ(address(q.Field("Scratch").Index(0).Index(0).Index(0)), at)
		asm.Label(label)
		body(operand.Mem{Base: at})
		asm.ADDQ(operand.U8(3*register), at)
		asm.SUBQ(operand.U8(1), left)
		asm.JGT(operand.LabelRef(label))
	}

	next := rows(0)
	own, high := next(), v.field(q.Field("Longest"))
	low := v.apply(asm.VMULPS, v.number(-1), high)
	eachScratch("stretch", func(at operand.Mem) {
		along, f := separations(0, own, next())
		for k, kept := range f {
			if k == axis {
				kept = along
			}
			asm.VMOVUPS(kept, at.Offset(k*register))
		}
		b, c := f[(axis+1)%3], f[(axis+2)%3]
		half := v.apply(asm.VSQRTPS, v.apply(asm.VSUBPS, multiplyAdd(c, c, v.apply(asm.VMULPS, b, b)), core2))
		// A neighbor that is out of the way, or on the other side, gives NaN, which these pass over.
		behind := v.apply(asm.VPSRAD, operand.U8(31), along)
		asm.VMINPS(high, v.apply(asm.VORPS, behind, v.apply(asm.VSUBPS, half, f[axis])), high)
		asm.VMAXPS(low, v.apply(asm.VORPS, v.apply(asm.VXORPS, v.integer(1<<32-1), behind), v.apply(asm.VADDPS, half, f[axis])), low)
	})
	length := v.apply(asm.VSUBPS, low, high)
	end := multiplyAdd(v.apply(asm.VMOVUPS, address(q.Field("Fractions").Index(0))), length, low)
	steps := v.apply(asm.VCVTTPS2DQ, v.apply(asm.VDIVPS, v.field(q.Field("Metric").Index(0).Index(axis)), end))
	asm.VMOVUPS(steps, address(q.Field("Steps").Index(0)))

	// moved is all ones where a pair overlaps after the step.
	moved := func(crystal int, along operand.Op, f [3]vector) vector {
		f[axis] = scaled(crystal, axis, v.apply(asm.VPSUBD, along, steps))
		return v.apply(asm.VCMPPS, less, core2, v.norm2(f))
	}
	allowed := v.apply(asm.VCMPPS, less, v.field(q.Field("Longest")), length)
	eachScratch("verify", func(at operand.Mem) {
		var f [3]vector
		for k := range f {
			if k != axis {
				f[k] = v.apply(asm.VMOVUPS, at.Offset(k*register))
			}
		}
		asm.VANDNPS(allowed, moved(0, at.Offset(axis*register), f), allowed)
	})

	next = rows(1)
	own, jumps := next(), v.integer(0)
	left := asm.Load(q.Field("Differing"), asm.GP64())
	asm.Label("image")
	along, f := separations(1, own, next())
	spare := [3]vector{f[0], v.apply(asm.VMOVUPS, f[1]), v.apply(asm.VMOVUPS, f[2])} // norm2 spends these two
	asm.VPADDD(v.apply(asm.VCMPPS, less, core2, v.norm2(spare)), jumps, jumps)
	asm.VPSUBD(moved(1, along, f), jumps, jumps)
	asm.SUBQ(operand.U8(1), left)
	asm.JGT(operand.LabelRef("image"))

	asm.VBLENDVPS(allowed, jumps, v.integer(refused), jumps)
	asm.VMOVUPS(jumps, address(q.Field("Jumps").Index(0)))
	asm.VZEROUPPER()
	asm.RET()
}
