package units

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/binodal/binodal/internal/text"
)

var (
	quantity = regexp.MustCompile(`^([-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?) *([^0-9., ].*|1/.*)$`)
	factor   = regexp.MustCompile(`^(\pL+)(-?[1-4])?$`)
)

// plain spells "Å⁻³" as "Å-3", and "°C" as "C".
func plain(s string) string {
	return strings.NewReplacer("−", "-", "^", "", "°", "").Replace(strings.TrimSpace(norm.NFKC.String(strings.ReplaceAll(s, "º", ""))))
}

// HasUnit reports whether a text is a number followed by something that may be a unit.
func HasUnit(text string) bool {
	_, err := strconv.ParseFloat(strings.ReplaceAll(plain(text), "_", ""), 64)
	return err != nil && quantity.MatchString(plain(text)) && !strings.HasPrefix(text, "0x")
}

// known returns the dimension and the SI size of a unit that has a name. Letter case counts, as it must for mPa and MPa.
func known(name string) (Dimension, float64) {
	for d, sizes := range map[Dimension]map[string]float64{
		None: {"mol": mole},
		Energy: {
			"J": 1, "kJ": 1e3, "cal": calorie, "kcal": 1e3 * calorie, "eV": electronVolt, "meV": 1e-3 * electronVolt,
			"Ha": 27.211386245988 * electronVolt, "Ry": 13.605693122994 * electronVolt,
		},
		Length:      {"m": 1, "dm": 0.1, "cm": 1e-2, "mm": 1e-3, "μm": 1e-6, "nm": 1e-9, "pm": 1e-12, "Å": angstrom, "A": angstrom, "angstrom": angstrom, "bohr": 5.29177210903e-11},
		Volume:      {"L": 1e-3, "l": 1e-3, "mL": 1e-6, "ml": 1e-6, "cc": 1e-6},
		Temperature: {"K": 1, "mK": 1e-3, "C": 1},
		Pressure: {
			"Pa": 1, "hPa": 1e2, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "mbar": 1e-3 * bar, "bar": bar, "kbar": 1e3 * bar, "Mbar": 1e6 * bar,
			"atm": atmosphere, "Torr": atmosphere / 760.0, "psi": 6894.757293168361,
		},
		Mass:            {"kg": 1, "g": 1e-3, "Da": dalton, "amu": dalton, "u": dalton},
		Energy - Length: {"N": 1, "mN": 1e-3},
	} {
		if size, ok := sizes[name]; ok {
			return d, size
		}
	}
	return None, 0
}

// parseUnit reads some factors, such as "kg/m3" or "kJ mol-1".
func parseUnit(text string) (d Dimension, size float64, ok bool) {
	size = 1
	parts := strings.Split(text, "/")
	for i, part := range parts {
		for _, word := range strings.FieldsFunc(part, func(r rune) bool { return r == ' ' || r == '·' || r == '*' }) {
			if word == "1" && i == 0 {
				continue
			}
			match := factor.FindStringSubmatch(word)
			if match == nil {
				return None, 0, false
			}
			power, _ := strconv.Atoi(cmp.Or(match[2], "1"))
			if i > 0 {
				power = -power
			}
			own, ownSize := known(match[1])
			d, size = d+Dimension(power)*own, size*math.Pow(ownSize, float64(power))
		}
	}
	return d, size, size > 0 && size < math.Inf(1) && len(text) < 24
}

// Parse reads a number with a unit, and returns it in the system's unit of a dimension. Degrees Celsius
// count from their own zero, unless the number is a difference. An energy may be in K, and a density
// may be one of mass.
func (s System) Parse(given string, want Dimension, difference bool) (float64, error) {
	quoted, match := text.Quote(given), quantity.FindStringSubmatch(plain(given))
	switch {
	case want == None:
		return 0, fmt.Errorf("%s has a unit, and this is a pure number", quoted)
	case !s.Real():
		return 0, fmt.Errorf(`%s has a unit, and the job is in reduced units; give a plain number, or set model.units to "metal", "real" or "molecular"`, quoted)
	case match == nil:
		return 0, fmt.Errorf(`expected a number, or one with a unit such as "1.5 %s", found %s`, s.Symbol(want), quoted)
	}
	number, err := text.ParseFloat(match[1])
	if err != nil {
		return 0, err
	}
	switch d, size, ok := parseUnit(match[2]); {
	case !ok:
		return 0, fmt.Errorf("%s has an unknown unit, and letter case counts; this takes %s, for example", quoted, s.Symbol(want))
	case match[2] == "C" && want == Temperature && !difference:
		number += 273.15
	case d == want, d == Energy-Volume && want == Pressure:
		number *= size
	case match[2] == "K" && want == Energy:
		number *= boltzmann
	case d == MassDensity && want == Density && s.Mass == 0:
		return 0, fmt.Errorf("%s needs the mass of a particle; give model.element or model.mass, and in a mixture those of each species and a composition", quoted)
	case d == MassDensity && want == Density:
		number *= size / (s.Mass * dalton)
	default:
		return 0, fmt.Errorf("%s has a unit of the wrong dimension; this takes one like %s", quoted, s.Symbol(want))
	}
	return tidy(number / s.size(want)), nil
}
