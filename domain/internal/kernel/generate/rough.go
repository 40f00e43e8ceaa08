package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// guess emits the loop over some neighbors, each of which meets all the trials at once.
func (v vectors) guess() {
	const ceiling = 100 // as in the package kernel
	asm.TEXT("guess"+v.name, asm.NOSPLIT, "func(f *Rough, neighbors [][3]float32, t *Trials)")
	asm.Pragma("noescape")
	f, t := asm.Dereference(asm.Param("f")), asm.Dereference(asm.Param("t"))
	next, left := asm.Load(asm.Param("neighbors").Base(), asm.GP64()), asm.Load(asm.Param("neighbors").Len(), asm.GP64())
	square, floor, most, sum := v.field(f.Field("Square")), v.field(f.Field("Floor")), v.number(ceiling), v.integer(0)
	below := v.apply(asm.VSUBPS, v.number(1), floor)

	asm.Label("loop")
	var r2 vector
	for axis, name := range []string{"X", "Y", "Z"} {
		d := v.apply(asm.VSUBPS, address(t.Field(name).Index(0)), v.apply(asm.VBROADCASTSS, operand.Mem{Base: next, Disp: 4 * axis}))
		if axis == 0 {
			r2 = v.apply(asm.VMULPS, d, d)
		} else {
			asm.VFMADD231PS(d, d, r2)
		}
	}
	s := v.apply(asm.VMINPS, most, v.apply(asm.VDIVPS, r2, square))
	s = v.apply(asm.VMAXPS, floor, v.apply(asm.VMULPS, s, v.apply(asm.VMULPS, s, s)))
	asm.VFMADD231PS(v.apply(asm.VSUBPS, floor, s), v.apply(asm.VADDPS, below, s), sum)
	asm.ADDQ(operand.U8(12), next)
	asm.SUBQ(operand.U8(1), left)
	asm.JGT(operand.LabelRef("loop"))

	energies := address(t.Field("Energies").Index(0))
	asm.VMOVUPS(multiplyAdd(sum, v.field(f.Field("Scale")), v.apply(asm.VMOVUPS, energies)), energies)
	asm.VZEROUPPER()
	asm.RET()
}
