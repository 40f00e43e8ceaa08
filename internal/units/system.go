package units

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// In SI units. All but the dalton are exact.
const (
	electronVolt = 1.602176634e-19
	boltzmann    = 1.380649e-23
	mole         = 6.02214076e23
	calorie      = 4.184
	angstrom     = 1e-10
	bar          = 1e5
	atmosphere   = 101325
	dalton       = 1e-3 / mole
)

// The names of the systems.
const (
	Reduced   = "reduced"
	Metal     = "metal"
	Real      = "real"
	Molecular = "molecular"
)

// A System is the units of a job. The zero value is reduced units, in which nothing is converted.
type System struct {
	Name string
	// Mass is that of a particle in daltons, or their mean, if it is known.
	Mass float64

	Potential string // the name of the system in which that is written
}

// A unit has its size in SI units.
type unit struct {
	symbol string
	size   float64
}

// New returns a system by its name, given that of the potential's.
func New(name, potential string) System {
	if name == Reduced {
		return System{}
	}
	return System{Name: name, Potential: potential}
}

// Real reports whether the units are not reduced.
func (s System) Real() bool { return s.Name != "" }

// units returns that of each base quantity.
func (s System) units() [bases]unit {
	energy, pressure := unit{"kJ/mol", 1e3 / mole}, unit{"bar", bar}
	switch s.Name {
	case "":
		return [bases]unit{{"energy", 1}, {"length", 1}, {"energy", 1}, {"energy/length³", 1}, {"mass", 1}, {"k_B", 1}}
	case Metal:
		energy = unit{"eV", electronVolt}
	case Real:
		energy, pressure = unit{"kcal/mol", 1e3 * calorie / mole}, unit{"atm", atmosphere}
	}
	return [bases]unit{energy, {"Å", angstrom}, {"K", 1}, pressure, {"g/mol", dalton}, {"k_B", boltzmann}}
}

// size is that of the unit of a dimension.
func (s System) size(d Dimension) float64 {
	size := 1.0
	for k, power := range d.powers() {
		size *= math.Pow(s.units()[k].size, float64(power))
	}
	if d == MassDensity {
		return 1
	}
	return size
}

// Scale is the factor from the methods' units to the system's.
func (s System) Scale(d Dimension) float64 {
	const cube = angstrom * angstrom * angstrom
	switch {
	case !s.Real():
		return 1
	case d == MassDensity:
		return dalton / cube
	}
	scale, powers, own := 1.0, d.powers(), System{Name: s.Potential}.size(Energy)
	for k, ratio := range []float64{own / s.size(Energy), 1, own / boltzmann, own / cube / s.size(Pressure)} {
		scale *= math.Pow(ratio, float64(powers[k]))
	}
	return scale
}

// Coulomb is the energy of two elementary charges at unit distance, by CODATA 2018. In reduced units it is 1.
func (s System) Coulomb() float64 {
	const electronVolts = 14.3996454784
	if !s.Real() {
		return 1
	}
	return electronVolts * electronVolt / s.size(Energy)
}

// Exact converts a number that has no error, such as a given temperature, and drops the digits that rounding made up.
func (s System) Exact(d Dimension, x float64) float64 {
	if s.Scale(d) == 1 {
		return x
	}
	return tidy(x * s.Scale(d))
}

func tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 14, 64), 64)
	return x
}

// Symbol is the unit of a dimension, or empty for a pure number. Reduced units are the
// potential's, so they are only named: "energy", "length" and their products.
func (s System) Symbol(d Dimension) string {
	if d == MassDensity {
		return "kg/m³"
	}
	var above, below []string
	for k, power := range d.powers() {
		if power > 0 {
			above = append(above, s.units()[k].symbol+raised(power))
		}
	}
	for k, power := range d.powers() {
		switch symbol := s.units()[k].symbol; {
		case power >= 0:
		case len(above) == 0 && !strings.Contains(symbol, "/"):
			above = append(above, symbol+raised(power))
		case strings.Contains(symbol, "/"):
			below = append(below, "("+symbol+")"+raised(-power))
		default:
			below = append(below, symbol+raised(-power))
		}
	}
	if len(below) == 0 {
		return strings.Join(above, "·")
	}
	return cmp.Or(strings.Join(above, "·"), "1") + "/" + strings.Join(below, "/")
}

func raised(power int) string {
	if power == 1 {
		return ""
	}
	return strings.NewReplacer("-", "⁻", "1", "¹", "2", "²", "3", "³", "4", "⁴").Replace(strconv.Itoa(power))
}

// String lists the units.
func (s System) String() string { return s.Symbol(Energy) + ", Å, K and " + s.Symbol(Pressure) }
