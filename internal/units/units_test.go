package units

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

// The factors are CODATA's of 2018, and LAMMPS's constants boltz and nktv2p.
func TestScales(t *testing.T) {
	for _, c := range []struct {
		system    System
		dimension Dimension
		symbol    string
		scale     float64
	}{
		{New(Metal, Metal), Temperature, "K", 1 / 8.617333262e-5},
		{New(Metal, Metal), Pressure, "bar", 1.602176634e6},
		{New(Metal, Metal), Tension, "eV/Å²", 1},
		{New(Metal, Metal), MassDensity, "kg/m³", 1660.53907},
		{New(Real, Real), Temperature, "K", 1 / 0.001987204259},
		{New(Real, Real), Pressure, "atm", 68568.423},
		{New(Real, Metal), Energy, "kcal/mol", 23.060547831},
		{New("molecular", "molecular"), Pressure, "bar", 16605.3907},
		{New("molecular", Real), -Energy, "1/(kJ/mol)", 1 / 4.184},
		{New("molecular", Real), Density, "Å⁻³", 1},
		{New(Reduced, Metal), Temperature, "energy", 1},
	} {
		if scale, symbol := c.system.Scale(c.dimension), c.system.Symbol(c.dimension); symbol != c.symbol || math.Abs(scale/c.scale-1) > 2e-8 {
			t.Errorf("%+v has %v %s, want %v %s", c.system, scale, symbol, c.scale, c.symbol)
		}
	}
}

func TestParse(t *testing.T) {
	water := System{Name: "molecular", Potential: "molecular", Mass: 18.015}
	for _, c := range []struct {
		text      string
		dimension Dimension
		want      float64
	}{
		{"1 atm", Pressure, 1.01325}, {"5GPa", Pressure, 5e4}, {"−0.1 MPa", Pressure, -1}, {"1 J/cm3", Pressure, 10},
		{"25 C", Temperature, 298.15}, {"25 °C", Temperature, 298.15}, {"25\u00a0℃", Temperature, 298.15}, {"-40 ºC", Temperature, 233.15},
		{"2.7 nm", Length, 27}, {"3 \u212b", Length, 3}, {"1 µm", Length, 1e4}, {"2 1/nm", -Length, 0.2},
		{"997 kg/m3", Density, 0.033328195}, {"0.997 g/cm³", Density, 0.033328195}, {"997 kg m^-3", Density, 0.033328195}, {"1 mol/L", Density, 6.02214076e-4},
		{"119.8 K", Energy, 0.99607262}, {"1 kcal/mol", Energy, 4.184}, {"1 eV", Energy, 96.4853321}, {"18 g/mol", Mass, 18},
	} {
		if got, err := water.Parse(c.text, c.dimension, false); err != nil || !HasUnit(c.text) || math.Abs(got/c.want-1) > 1e-7 {
			t.Errorf("%s is %v, want %v: %v", c.text, got, c.want, err)
		}
	}
	if got, _ := water.Parse("2 C", Temperature, true); got != 2 {
		t.Errorf("a step of 2 C is %v K", got)
	}
}

func TestParseRefuses(t *testing.T) {
	metal := New(Metal, Metal)
	for _, c := range []struct {
		system    System
		text      string
		dimension Dimension
		want      string
	}{
		{metal, "1 atm", Temperature, "wrong dimension"}, {metal, "1 eV", Temperature, "wrong dimension"}, {metal, "25 C", Energy, "wrong dimension"},
		{metal, "1 mpa", Pressure, "unknown unit"}, {metal, "1,5 bar", Pressure, "expected a number"}, {metal, "997 kg/m3", Density, "needs the mass"},
		{metal, "3 K", None, "pure number"}, {System{}, "300 K", Temperature, "reduced units"},
	} {
		if _, err := c.system.Parse(c.text, c.dimension, false); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s gives the error %v, want %q", c.text, err, c.want)
		}
	}
}

func TestMessagesAreInTheUnitsOfTheJob(t *testing.T) {
	message := fmt.Sprintf("at T = %.4g, P = %v", Temperature.Of(0.1), Pressure.Of(1e-4).Within(2e-6))
	for system, want := range map[System]string{{}: "at T = 0.1, P = 0.0001000 ± 0.0000020", New(Metal, Metal): "at T = 1160 K, P = 160.2 ± 3.2 bar"} {
		if got := system.Expand(message); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
