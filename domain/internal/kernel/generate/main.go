// Generate writes the vector kernels. Each loop is described once, for both
// instruction sets; `make generate` runs it, and its output is committed.
package main

import asm "github.com/mmcloughlin/avo/build"

func main() {
	asm.Package("github.com/binodal/binodal/domain/internal/kernel")
	asm.ConstraintExpr("amd64")
	data := newTables()
	for _, v := range []vectors{{"AVX512", 16, data}, {"AVX2", 8, data}} {
		for _, kind := range []search{plain, sized, numbered} {
			v.gather(kind, "Cubic", v.cubicSquare)
			v.gather(kind, "Triclinic", v.triclinicSquare)
		}
		v.count("Cubic", v.cubicSquare)
		v.count("Triclinic", v.triclinicSquare)
		v.passTwelveSix("Cubic", v.cubicSquare)
		v.passTwelveSix("Triclinic", v.triclinicSquare)
		v.sum("TwelveSix", v.twelveSix)
		v.sum("Power", v.power)
		v.sum("Exponential", v.exponential)
		v.sum("Linear", v.linear)
		v.sum("Tabulated", v.tabulated)
		v.sum("Band", v.band)
		v.lookUp()
		v.list()
		v.translate()
		v.unpack()
		v.potential()
		v.cosines()
		v.multiply()
		v.rise()
		v.replace()
	}
	for axis := range 3 {
		vectors{"AVX2", 8, data}.propose(axis)
	}
	vectors{"AVX2", 8, data}.guess()
	asm.Generate()
}
