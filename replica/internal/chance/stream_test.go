package chance

import (
	"math"
	"math/bits"
	"testing"
)

func TestRandomIsXoshiro256PlusPlus(t *testing.T) {
	// By hand: (1 + 4)·2²³ + 1.
	if r := (Stream{[4]uint64{1, 2, 3, 4}}); r.Uint64() != 41943041 {
		t.Error("the first number from the state 1, 2, 3, 4 is wrong")
	}
	r := New(1, 0, 0)
	s := r.State
	for i := range 1000 { // the definition, one step at a time
		want, shifted := bits.RotateLeft64(s[0]+s[3], 23)+s[0], s[1]<<17
		for _, step := range [][2]int{{2, 0}, {3, 1}, {1, 2}, {0, 3}} {
			s[step[0]] ^= s[step[1]]
		}
		s[2], s[3] = s[2]^shifted, bits.RotateLeft64(s[3], 45)
		if got := r.Uint64(); got != want {
			t.Fatalf("number %d is %#x, want %#x", i, got, want)
		}
	}
}

func TestStreamsDiffer(t *testing.T) {
	seen := map[uint64]bool{}
	for i := range int64(27) {
		r := New(i/9, i/3%3, i%3)
		seen[r.Uint64()] = true
	}
	if len(seen) != 27 {
		t.Errorf("27 choices of seed, team and walker give %d streams", len(seen))
	}
}

func TestAcceptsDecidesAsTheExponentialWould(t *testing.T) {
	r := New(1, 0, 0)
	for range 200_000 {
		lnRatio := -math.Exp(13.5*r.Uniform() - 10) // from −0.00005 to −33
		twin := r
		if got, u := r.Accepts(lnRatio), twin.Uniform(); got != (1-u < math.Exp(lnRatio)) {
			t.Fatalf("accepts(%v) is %v for the number %v", lnRatio, got, u)
		}
	}
	for _, lnRatio := range []float64{0, 1, math.Inf(1), -40, math.Inf(-1), math.NaN()} {
		if r.Accepts(lnRatio) != (lnRatio >= 0) {
			t.Errorf("accepts(%v) is wrong", lnRatio)
		}
	}
}

func TestRandomIsUniform(t *testing.T) {
	const bins, draws = 7, 140_000
	r := New(1, 0, 0)
	var counts [2][bins]float64
	for range draws {
		counts[0][r.Below(bins)]++
		counts[1][int(bins*r.Uniform())]++
	}
	for _, count := range append(counts[0][:], counts[1][:]...) {
		if math.Abs(count-draws/bins) > 4*math.Sqrt(draws/bins) {
			t.Fatalf("the counts %v differ by more than 4 standard errors", counts)
		}
	}
}
