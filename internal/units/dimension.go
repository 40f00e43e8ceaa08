// Package units converts between the units of a job and those of the methods. Methods know only the
// potential's units of energy and length, with k_B = 1. A job's quantities are converted once as they are read, and
// results once as they are written.
package units

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/binodal/binodal/internal/human"
)

// A Dimension holds the powers of some base quantities, as digits that may be negative. So
// the dimension of a product is a sum, and that of a pure number is 0. Checkpoints hold these numbers.
type Dimension int

const radix = 16

// The base quantities. Temperature and pressure are among them because jobs have units for them.
const (
	Energy Dimension = 1 << (4 * iota)
	Length
	Temperature
	Pressure
	Mass
	Entropy
	bases = iota
)

// Some derived ones.
const (
	None        Dimension = 0
	Area                  = 2 * Length
	Volume                = 3 * Length
	Density               = -Volume
	MassDensity           = Mass - Volume
	Tension               = Energy - Area
)

func (d Dimension) powers() (powers [bases]int) {
	for k := range powers {
		powers[k] = int((d+radix/2)&(radix-1)) - radix/2
		d = (d - Dimension(powers[k])) / radix
	}
	return powers
}

// Named returns the dimension that a word stands for. It panics if there is none, which no input can cause.
func Named(word string) Dimension {
	d, ok := map[string]Dimension{
		"": None, "energy": Energy, "length": Length, "1/length": -Length, "density": Density, "temperature": Temperature, "pressure": Pressure, "mass": Mass,
	}[word]
	if !ok {
		panic("units: there is no dimension " + word)
	}
	return d
}

// A Value is a number in the units of the methods, for a message. It is printed as a mark that
// [System.Expand] later turns into the job's units.
type Value struct {
	dimension     Dimension
	number, error float64
}

// Of returns a value of the dimension.
func (d Dimension) Of(number float64) Value { return Value{dimension: d, number: number} }

// Within gives the value an error, to which it will be rounded.
func (v Value) Within(err float64) Value { return Value{v.dimension, v.number, err} }

// Format implements [fmt.Formatter], for the verbs of a float64.
func (v Value) Format(f fmt.State, verb rune) {
	if v.dimension == None && v.error == 0 {
		fmt.Fprintf(f, fmt.FormatString(f, verb), v.number)
		return
	}
	fmt.Fprintf(f, "\uE000%d %s %v %v\uE001", v.dimension, fmt.FormatString(f, verb), v.number, v.error)
}

var mark = regexp.MustCompile("\uE000(-?[0-9]+) (%[-+.0-9]*[efgv]) ([^ ]+) ([^\uE001]+)\uE001")

// Expand writes each [Value] in a text in the system's units.
func (s System) Expand(text string) string {
	return mark.ReplaceAllStringFunc(text, func(match string) string {
		parts := mark.FindStringSubmatch(match)
		d, _ := strconv.Atoi(parts[1])
		number, _ := strconv.ParseFloat(parts[3], 64)
		text := fmt.Sprintf(parts[2], s.Exact(Dimension(d), number))
		if err, _ := strconv.ParseFloat(parts[4], 64); err > 0 {
			text = human.Estimate(number*s.Scale(Dimension(d)), err*s.Scale(Dimension(d)))
		}
		if s.Real() && d != 0 {
			text += " " + s.Symbol(Dimension(d))
		}
		return text
	})
}
