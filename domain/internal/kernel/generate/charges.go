package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// unrolled is as in the package kernel.
const unrolled = 4

// cloud loads where the four lists of one begin.
func cloud(c gotypes.Component) (lists [4]reg.Register) {
	for k, name := range []string{"X", "Y", "Z", "Values"} {
		lists[k] = asm.Load(c.Field(name).Base(), asm.GP64())
	}
	return lists
}

// zero returns a new register that holds 0.
func zero() reg.GPVirtual {
	r := asm.GP64()
	asm.XORL(r.As32(), r.As32())
	return r
}

// unpack emits the loop over the sites of a molecule and, for each, over the list.
func (v vectors) unpack() {
	asm.TEXT("unpack"+v.name, asm.NOSPLIT, "func(q *Unpacking, out *Cloud)")
	asm.Pragma("noescape")
	q, lists := asm.Dereference(asm.Param("q")), cloud(asm.Dereference(asm.Param("out")))
	charges, sites := asm.Load(q.Field("Charges").Base(), asm.GP64()), asm.Load(q.Field("Each"), asm.GP64())
	list, written := asm.Load(q.Field("List").Base(), asm.GP64()), zero()

	asm.Label("site")
	done := zero()
	asm.Label("molecules")
	words := v.transposed(charges, v.element(list, done, 0), v.lanes, 4)
	d := v.minus([3]vector(words), address(q.Field("Center").Index(0)))
	for axis := range d {
		asm.VCVTDQ2PS(d[axis], d[axis])
	}
	x := v.cartesian(q.Field("Metric"), d)
	for k, values := range append(x[:], words[3]) {
		asm.VMOVUPS(values, v.element(lists[k], written, 0))
	}
	asm.ADDQ(operand.U8(v.lanes), written)
	asm.ADDQ(operand.U8(v.lanes), done)
	asm.CMPQ(done, address(q.Field("List").Len()))
	asm.JLT(operand.LabelRef("molecules"))
	asm.ADDQ(operand.U8(16), charges)
	asm.SUBQ(operand.U8(1), sites)
	asm.JGT(operand.LabelRef("site"))
	asm.VZEROUPPER()
	asm.RET()
}

// potential emits the sum over a cloud. The root and the quotient have a unit of their own, so they
// take no longer than the polynomial beside them, and unlike an approximate root are the same on every processor.
func (v vectors) potential() {
	asm.TEXT("potential"+v.name, asm.NOSPLIT, "func(f *Screened, c *Cloud, count int, at *[3]float32) float32")
	asm.Pragma("noescape")
	f, lists, at := asm.Dereference(asm.Param("f")), cloud(asm.Dereference(asm.Param("c"))), asm.Dereference(asm.Param("at"))
	first, last := asm.Load(f.Field("Coefficients").Base(), asm.GP64()), asm.Load(f.Field("Coefficients").Len(), asm.GP64())
	asm.LEAQ(operand.Mem{Base: first, Index: last, Scale: 4}, last)
	count, done, sum := asm.Load(asm.Param("count"), asm.GP64()), zero(), v.integer(0)

	asm.Label("loop")
	var squares, inverses, polynomials [unrolled]vector
	for axis := range 3 {
		point := v.field(at.Index(axis))
		for k := range squares {
			d := v.apply(asm.VSUBPS, v.element(lists[axis], done, k), point)
			if axis == 0 {
				squares[k] = v.apply(asm.VMULPS, d, d)
			} else {
				asm.VFMADD231PS(d, d, squares[k])
			}
		}
	}
	floor, one, two := v.field(f.Field("Floor")), v.number(1), v.number(2)
	for k, r2 := range squares {
		asm.VPMINSD(two, v.apply(asm.VPMAXSD, floor, r2), r2)
		inverses[k] = v.apply(asm.VDIVPS, v.apply(asm.VSQRTPS, r2), one)
		asm.VSUBPS(one, r2, r2)
	}
	next := asm.GP64()
	asm.LEAQ(operand.Mem{Base: first, Disp: 4}, next)
	for k := range polynomials {
		polynomials[k] = v.apply(asm.VBROADCASTSS, operand.Mem{Base: first})
	}
	asm.Label("power")
	coefficient := v.apply(asm.VBROADCASTSS, operand.Mem{Base: next})
	for k, polynomial := range polynomials {
		multiplyAdd(polynomial, squares[k], coefficient)
	}
	asm.ADDQ(operand.U8(4), next)
	asm.CMPQ(next, last)
	asm.JCS(operand.LabelRef("power"))
	for k, polynomial := range polynomials {
		asm.VFMADD231PS(v.element(lists[3], done, k), v.apply(asm.VSUBPS, polynomial, inverses[k]), sum)
	}
	asm.ADDQ(operand.U8(unrolled*v.lanes), done)
	asm.CMPQ(done, count)
	asm.JLT(operand.LabelRef("loop"))

	total := v.total(sum)
	asm.VZEROUPPER()
	asm.Store(total, asm.ReturnIndex(0))
	asm.RET()
}
