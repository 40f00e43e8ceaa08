package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A metric emits the squared length of differences in the coordinates, given the factors of a query.
// Unless plus is nil, it adds those numbers, which are zero or infinite, at no cost.
type metric func(factors gotypes.Component, d [3]vector, plus operand.Op) vector

func (v vectors) norm2(d [3]vector) vector { return v.norm2Plus(d, nil) }

func (v vectors) norm2Plus(d [3]vector, plus operand.Op) vector {
	first := d[0]
	if plus == nil {
		first = v.apply(asm.VMULPS, first, first)
	} else {
		asm.VFMADD213PS(plus, first, first)
	}
	return multiplyAdd(d[2], d[2], multiplyAdd(d[1], d[1], first))
}

func (v vectors) cubicSquare(factors gotypes.Component, d [3]vector, plus operand.Op) vector {
	return v.apply(asm.VMULPS, v.field(factors.Index(0)), v.norm2Plus(d, plus))
}

func (v vectors) triclinicSquare(factors gotypes.Component, d [3]vector, plus operand.Op) vector {
	return v.norm2Plus(v.cartesian(factors, d), plus)
}

// cartesian turns differences in the coordinates into a vector, in a box of any shape.
func (v vectors) cartesian(factors gotypes.Component, d [3]vector) [3]vector {
	m := func(k int) vector { return v.field(factors.Index(k)) }
	x := v.apply(asm.VMULPS, m(0), d[0])
	x = multiplyAdd(m(1), d[1], x)
	x = multiplyAdd(m(2), d[2], x)
	y := v.apply(asm.VMULPS, m(3), d[1])
	y = multiplyAdd(m(4), d[2], y)
	return [3]vector{x, y, v.apply(asm.VMULPS, m(5), d[2])}
}

// squares loads what a search needs, and returns what emits the squared distances to
// the slots that lie some registers ahead of one.
func (v vectors) squares(q gotypes.Component, square metric) func(slot reg.Register, ahead int, plus operand.Op) vector {
	var coordinates [3]reg.Register
	var point [3]vector
	for axis, name := range []string{"X", "Y", "Z"} {
		coordinates[axis] = asm.Load(q.Field(name).Base(), asm.GP64())
		point[axis] = v.field(q.Field("Point").Index(axis))
	}
	return func(slot reg.Register, ahead int, plus operand.Op) vector {
		var d [3]vector
		for axis := range d {
			d[axis] = v.apply(asm.VCVTDQ2PS, v.apply(asm.VPSUBD, v.element(coordinates[axis], slot, ahead), point[axis]))
		}
		return square(q.Field("Metric"), d, plus)
	}
}

// element is the address of the register's worth that lies some ahead of a slot.
func (v vectors) element(array, slot reg.Register, ahead int) operand.Mem {
	return operand.Mem{Base: array, Index: slot, Scale: 4, Disp: 4 * v.lanes * ahead}
}
