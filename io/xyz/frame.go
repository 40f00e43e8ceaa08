// Package xyz reads and writes configurations in a periodic cell
// as extended XYZ, the format of ASE and OVITO:
//
//	2
//	Lattice="8 0 0 0 8 0 0 0 8" Properties=species:S:1:pos:R:3 pbc="T T T"
//	Ar 0 0 0
//	Ar 1.5 0 0
package xyz

import (
	"bytes"
	"reflect"
	"regexp"
	"strconv"
)

// A Frame is one configuration.
type Frame struct {
	Cell        [3][3]float64 // rows are the edge vectors
	Positions   [][3]float64  // Cartesian, and not necessarily inside the cell
	Step        int64
	Temperature float64 // zero if the frame has none

	// A mixture has one of these, by particle.
	Types     []int32 // from 1
	Diameters []float64

	// These, by particle, are for other programs: they are written, and only the symbols of molecules are read.
	Symbols []string // if nil, every particle has the [Placeholder]
	Radii   []float32
}

// A Form says who wrote a frame, and what its symbols are worth.
type Form int

// The forms.
const (
	Foreign Form = iota // not by [Append]
	Plain               // without radii, and with the [Placeholder] even for other elements
	Full                // with radii
)

var ownHeader = regexp.MustCompile(`^Lattice="[^"]*" Properties=` + defaultProperties +
	`(?::type:I:1|:diameter:R:1)?(:radius:R:1)? pbc="T T T" step=\d+(?: temperature=\S+)?$`)

// FormOf tells the form of a frame from its second line.
func FormOf(header string) Form {
	switch match := ownHeader.FindStringSubmatch(header); {
	case match == nil:
		return Foreign
	case match[1] == "":
		return Plain
	}
	return Full
}

// Append appends f to dst, with numbers that read back exactly.
func Append(dst []byte, f Frame) []byte {
	dst = strconv.AppendInt(dst, int64(len(f.Positions)), 10)
	dst = append(dst, "\nLattice=\""...)
	for i, edge := range f.Cell {
		if i > 0 {
			dst = append(dst, ' ')
		}
		dst = appendVector(dst, edge)
	}
	dst = append(dst, `" Properties=`+defaultProperties...)
	if f.Types != nil {
		dst = append(dst, ":type:I:1"...)
	}
	if f.Diameters != nil {
		dst = append(dst, ":diameter:R:1"...)
	}
	if f.Radii != nil {
		dst = append(dst, ":radius:R:1"...)
	}
	dst = append(dst, ` pbc="T T T" step=`...)
	dst = strconv.AppendInt(dst, f.Step, 10)
	if f.Temperature != 0 {
		dst = appendReal(append(dst, " temperature="...), f.Temperature)
	}
	for i, position := range f.Positions {
		symbol := Placeholder
		if f.Symbols != nil {
			symbol = f.Symbols[i]
		}
		dst = append(append(dst, '\n'), symbol...)
		dst = appendVector(append(dst, ' '), position)
		if f.Types != nil {
			dst = strconv.AppendInt(append(dst, ' '), int64(f.Types[i]), 10)
		}
		if f.Diameters != nil {
			dst = appendReal(append(dst, ' '), f.Diameters[i])
		}
		if f.Radii != nil {
			dst = appendReal(append(dst, ' '), f.Radii[i])
		}
	}
	return append(dst, '\n')
}

func appendVector(dst []byte, v [3]float64) []byte {
	dst = append(appendReal(dst, v[0]), ' ')
	dst = append(appendReal(dst, v[1]), ' ')
	return appendReal(dst, v[2])
}

// appendReal always writes a point or an exponent, since other programs take
// the type of a value from its spelling.
func appendReal[T float32 | float64](dst []byte, x T) []byte {
	start := len(dst)
	dst = strconv.AppendFloat(dst, float64(x), 'g', -1, reflect.TypeFor[T]().Bits())
	if !bytes.ContainsAny(dst[start:], ".e") {
		dst = append(dst, ".0"...)
	}
	return dst
}
