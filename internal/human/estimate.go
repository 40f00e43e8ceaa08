package human

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Estimate rounds a value to two digits of its error, as in "-3.03072 ± 0.00031" or "(1.234 ± 0.056)e-07". One with no
// error is given in full.
func Estimate(value, err float64) string {
	if err == 0 {
		return Exact(value)
	}
	last := exponent(err, 2) - 1 // the power of ten of the last digit shown
	first := exponent(max(math.Abs(value), err), 3)
	switch {
	case first-last > 15 || last < -300: // finer than a float64 can be rounded
		return fmt.Sprintf("%s ± %.1e", Exact(value), err)
	case first < -4 || first > 5:
		unit := math.Pow10(first)
		return fmt.Sprintf("(%s ± %s)e%+03d", rounded(value/unit, last-first), rounded(err/unit, last-first), first)
	}
	return rounded(value, last) + " ± " + rounded(err, last)
}

// Exact returns the shortest text that reads back as x. Whole numbers have no
// exponent, so that counts can be read as integers.
func Exact(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < math.MaxInt64 {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// exponent returns the power of ten of the first digit of x, once x is
// rounded to so many digits: 0.0996 to two digits is 0.10, which gives −1.
func exponent(x float64, digits int) int {
	_, text, _ := strings.Cut(strconv.FormatFloat(x, 'e', digits-1, 64), "e")
	power, _ := strconv.Atoi(text) // a finite number always has an exponent
	return power
}

// rounded writes x to the nearest multiple of 10^last, never as "-0".
func rounded(x float64, last int) string {
	if last > 0 {
		x = math.Round(x/math.Pow10(last)) * math.Pow10(last)
	}
	text := strconv.FormatFloat(x, 'f', max(0, -last), 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}
