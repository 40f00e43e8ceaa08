package main

import (
	"math"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// base loads where a slice argument begins.
func base(name string) reg.Register { return asm.Load(asm.Param(name).Base(), asm.GP64()) }

// cosines emits cos θ = sin(π/2 − |θ|) by a Taylor series, for a phase θ that has wrapped to within half a turn.
func (v vectors) cosines() {
	asm.TEXT("cosines"+v.name, asm.NOSPLIT, "func(h *Harmonics, w *Wave, out []float32)")
	asm.Pragma("noescape")
	h, w, out, done := asm.Dereference(asm.Param("h")), asm.Dereference(asm.Param("w")), base("out"), zero()
	first, second := asm.Load(h.Field("First").Base(), asm.GP64()), asm.Load(h.Field("Second").Base(), asm.GP64())
	a, b, shift, quarter, unit := v.field(w.Field("First")), v.field(w.Field("Second")), v.field(w.Field("Shift")), v.integer(1<<30), v.number(math.Pi/(1<<31))
	var series [6]vector
	term := 1.0
	for k := range series {
		series[k] = v.apply(asm.VMULPS, v.field(w.Field("Amplitude")), v.number(term))
		term /= -float64((2*k + 2) * (2*k + 3))
	}

	asm.Label("loop")
	phase := v.apply(asm.VPADDD, v.apply(asm.VPMULLD, v.element(first, done, 0), a), shift)
	asm.VPADDD(v.apply(asm.VPMULLD, v.element(second, done, 0), b), phase, phase)
	x := v.apply(asm.VMULPS, unit, v.apply(asm.VCVTDQ2PS, v.apply(asm.VPSUBD, v.apply(asm.VPABSD, phase), quarter)))
	square, sum := v.apply(asm.VMULPS, x, x), v.apply(asm.VMOVUPS, series[len(series)-1])
	for k := len(series) - 2; k >= 0; k-- {
		multiplyAdd(sum, square, series[k])
	}
	asm.VMOVUPS(v.apply(asm.VMULPS, x, sum), v.element(out, done, 0))
	asm.ADDQ(operand.U8(v.lanes), done)
	asm.CMPQ(done, address(h.Field("First").Len()))
	asm.JLT(operand.LabelRef("loop"))
	asm.VZEROUPPER()
	asm.RET()
}

// multiply emits the loops over rows, columns and terms. What it writes past the end of a row, the next one overwrites.
func (v vectors) multiply() {
	asm.TEXT("multiply"+v.name, asm.NOSPLIT, "func(q *Product, out []int32)")
	asm.Pragma("noescape")
	q, out := asm.Dereference(asm.Param("q")), base("out")
	factors, stride := asm.Load(q.Field("Factors").Base(), asm.GP64()), asm.Load(q.Field("Stride"), asm.GP64())
	lengths, rowsLeft := asm.Load(q.Field("Lengths").Base(), asm.GP64()), asm.Load(q.Field("Lengths").Len(), asm.GP64())
	row := asm.Load(q.Field("Rows"), asm.GP64())

	asm.Label("row")
	column, length := zero(), asm.GP64()
	asm.MOVQ(operand.Mem{Base: lengths}, length)
	asm.Label("columns")
	var sums [unrolled]vector
	for k := range sums {
		sums[k] = v.integer(0)
	}
	term, termsLeft := asm.GP64(), asm.Load(q.Field("Terms"), asm.GP64())
	asm.MOVQ(factors, term)
	asm.Label("term")
	factor := v.apply(asm.VBROADCASTSS, v.element(term, row, 0))
	for k, sum := range sums {
		asm.VFMADD231PS(v.element(term, column, k), factor, sum)
	}
	asm.LEAQ(v.element(term, stride, 0), term)
	asm.SUBQ(operand.U8(1), termsLeft)
	asm.JGT(operand.LabelRef("term"))
	for k, sum := range sums {
		asm.VMOVUPS(v.apply(asm.VCVTPS2DQ, sum), v.element(out, column, k))
	}
	asm.ADDQ(operand.U8(unrolled*v.lanes), column)
	asm.CMPQ(column, length)
	asm.JLT(operand.LabelRef("columns"))
	asm.LEAQ(v.element(out, length, 0), out)
	asm.ADDQ(operand.U8(8), lengths)
	asm.ADDQ(operand.U8(1), row)
	asm.SUBQ(operand.U8(1), rowsLeft)
	asm.JGT(operand.LabelRef("row"))
	asm.VZEROUPPER()
	asm.RET()
}

// rise emits Σ weight·step·(2·sum + step), which keeps the digits that a difference of two squares would lose.
func (v vectors) rise() {
	asm.TEXT("rise"+v.name, asm.NOSPLIT, "func(weights []float32, sums, to, from []int32) float32")
	asm.Pragma("noescape")
	weights, sums, to, from, done := base("weights"), base("sums"), base("to"), base("from"), zero()
	count, two, rises := asm.Load(asm.Param("weights").Len(), asm.GP64()), v.number(2), [2]vector{v.integer(0), v.integer(0)}

	asm.Label("loop")
	for k, rise := range rises {
		step := v.apply(asm.VCVTDQ2PS, v.apply(asm.VPSUBD, v.element(from, done, k), v.apply(asm.VMOVUPS, v.element(to, done, k))))
		middle := multiplyAdd(v.apply(asm.VCVTDQ2PS, v.element(sums, done, k)), two, step)
		asm.VFMADD231PS(v.apply(asm.VMULPS, v.element(weights, done, k), step), middle, rise)
	}
	asm.ADDQ(operand.U8(len(rises)*v.lanes), done)
	asm.CMPQ(done, count)
	asm.JLT(operand.LabelRef("loop"))
	total := v.total(v.apply(asm.VADDPS, rises[0], rises[1]))
	asm.VZEROUPPER()
	asm.Store(total, asm.ReturnIndex(0))
	asm.RET()
}

func (v vectors) replace() {
	asm.TEXT("replace"+v.name, asm.NOSPLIT, "func(sums, to, from []int32)")
	asm.Pragma("noescape")
	sums, to, from, done := base("sums"), base("to"), base("from"), zero()
	count := asm.Load(asm.Param("sums").Len(), asm.GP64())

	asm.Label("loop")
	step := v.apply(asm.VPSUBD, v.element(from, done, 0), v.apply(asm.VMOVUPS, v.element(to, done, 0)))
	asm.VMOVUPS(v.apply(asm.VPADDD, v.element(sums, done, 0), step), v.element(sums, done, 0))
	asm.ADDQ(operand.U8(v.lanes), done)
	asm.CMPQ(done, count)
	asm.JLT(operand.LabelRef("loop"))
	asm.VZEROUPPER()
	asm.RET()
}
