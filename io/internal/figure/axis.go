package figure

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// huge bounds what is drawn, so that no difference of coordinates overflows.
const huge = 1e100

// An axis has a range that gonum/plot can draw, whatever a short run may give. Its own would panic.
type axis struct {
	log       bool
	low, high float64
}

func newAxis(log bool) axis {
	return axis{log: log, low: math.Inf(1), high: math.Inf(-1)}
}

// shows reports whether a value has a place on the axis.
func (a *axis) shows(value float64) bool {
	return math.Abs(value) < huge && (!a.log || value > 1/huge)
}

// include stretches the axis over a value and its error bar.
func (a *axis) include(value, err float64) {
	low := value - err
	if a.log { // where a bar that almost reaches zero would squash the plot
		low = max(low, value/10)
	}
	a.low, a.high = min(a.low, low), max(a.high, value+err)
}

// pad leaves a margin around the data, and gives the axis a length even if the data have none.
func (a *axis) pad() {
	if a.low > a.high {
		a.low, a.high = 1, 2
	}
	if a.log {
		factor := math.Pow(a.high/a.low, 0.03)
		if factor < 1+1e-10 {
			factor = 3
		}
		a.low, a.high = a.low/factor, a.high*factor
		return
	}
	size, margin := max(math.Abs(a.low), math.Abs(a.high)), 0.03*(a.high-a.low)
	switch {
	case size < 1/huge:
		margin = 1
	case margin < 1e-12*size:
		margin = 0.1 * size
	}
	a.low, a.high = a.low-margin, a.high+margin
}

func (a *axis) clamp(value float64) float64 { return min(max(value, a.low), a.high) }

// configure sets up an axis of a plot, with a label of at most some length.
func (a *axis) configure(to *plot.Axis, label string, length vg.Length) {
	to.Min, to.Max, to.Padding = a.low, a.high, 0
	to.Label.TextStyle.Font, to.Label.TextStyle.Handler = sans(labelSize), newTypesetter()
	to.Label.Text, to.Label.Padding = fit(label, &to.Label.TextStyle, length), 3
	to.Tick.Label.Font, to.Tick.Label.Handler = sans(tickSize), newTypesetter()
	to.Tick.Marker, to.Tick.Length = plot.ConstantTicks(a.ticks()), 5
	if a.log {
		to.Scale = plot.LogScale{}
	}
}

// ticks are at round values. The library's have only three labels, which on a narrow axis lack digits.
func (a *axis) ticks() (ticks []plot.Tick) {
	if a.log && a.high > 10*a.low {
		return a.decades()
	}
	first, most := exponent(max(-a.low, a.high)), 9.0
	if first-exponent(a.high-a.low) > 2 || first < -3 || first > 4 { // the labels are long
		most = 6
	}
	digit, power := roundStep((a.high - a.low) / most)
	parts := 5.0
	if digit == 2 {
		parts = 4
	}
	minor := float64(digit) * math.Pow10(power) / parts
	for i := math.Ceil(a.low / minor); i*minor <= a.high; i++ {
		t := plot.Tick{Value: i * minor}
		if math.Mod(i, parts) == 0 {
			t.Label = number(t.Value, first, power)
		}
		ticks = append(ticks, t)
	}
	return ticks
}

// decades labels powers of ten, and their doubles and halves if they are few.
func (a *axis) decades() (ticks []plot.Tick) {
	span := math.Log10(a.high / a.low)
	digit, power := roundStep(max(1, span/9))
	stride := digit * int(math.Pow10(power))
	for power := exponent(a.low); power <= exponent(a.high); power++ {
		for digit := 1; digit <= 9; digit++ {
			t := plot.Tick{Value: float64(digit) * math.Pow10(power)}
			switch labeled := digit == 1 && power%stride == 0 || span < 3 && (digit == 2 || digit == 5); {
			case t.Value != a.clamp(t.Value) || !labeled && stride > 1:
				continue
			case !labeled:
			case a.low > 1e-4 && a.high < 1e5:
				t.Label = number(t.Value, 0, power)
			case digit == 1:
				t.Label = powerOfTen(power)
			default:
				t.Label = strconv.Itoa(digit) + "×" + powerOfTen(power)
			}
			ticks = append(ticks, t)
		}
	}
	return ticks
}

// roundStep returns the least digit × 10^power, with a digit of 1, 2 or 5, that is not below step.
func roundStep(step float64) (digit, power int) {
	power = exponent(step)
	for _, digit := range []int{1, 2, 5} {
		if float64(digit)*math.Pow10(power) >= step {
			return digit, power
		}
	}
	return 1, power + 1
}

func exponent(x float64) int { return int(math.Floor(math.Log10(x))) }

// number writes a value of an axis whose digits go from one power of ten to another.
func number(value float64, first, last int) string {
	switch {
	case math.Abs(value) < math.Pow10(last)/2:
		return "0"
	case first < -3 || first > 4:
		return number(value/math.Pow10(first), 0, last-first) + "×" + powerOfTen(first)
	}
	return strings.Replace(strconv.FormatFloat(value, 'f', max(0, -last), 64), "-", "−", 1)
}

func powerOfTen(power int) string {
	return "10" + strings.Map(func(r rune) rune { return translate(r, "0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻") }, strconv.Itoa(power))
}
