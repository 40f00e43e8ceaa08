package replica

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/binodal/binodal/domain"
)

// Random is a stream of random numbers: Blackman and Vigna's xoshiro256++,
// whose state, unlike that of the standard generators, is plain data. It is a
// [math/rand/v2.Source].
type Random struct {
	State [4]uint64
}

// newRandom hashes its arguments into a stream, so that neighboring seeds and
// walkers are unrelated.
func newRandom(seed, team, walker int64) Random {
	var key []byte
	for _, n := range []int64{seed, team, walker} {
		key = binary.LittleEndian.AppendUint64(key, uint64(n))
	}
	hash := sha256.Sum256(key)
	var r Random
	for i := range r.State {
		r.State[i] = binary.LittleEndian.Uint64(hash[8*i:])
	}
	return r
}

// Uint64 returns 64 random bits.
func (r *Random) Uint64() uint64 {
	a, b, c, d := r.State[0], r.State[1], r.State[2]^r.State[0], r.State[3]^r.State[1]
	out := bits.RotateLeft64(a+r.State[3], 23) + a
	r.State = [4]uint64{a ^ d, b ^ c, c ^ b<<17, bits.RotateLeft64(d, 45)}
	return out
}

// fill draws some words.
func (r *Random) fill(words []uint64) []uint64 {
	own := *r // which the compiler can tell that words do not overwrite
	for i := range words {
		words[i] = own.Uint64()
	}
	*r = own
	return words
}

// uniform is in [0, 1).
func (r *Random) uniform() float64 { return float64(int64(r.Uint64()>>11)) * 0x1p-53 }

// below is in [0, n).
func (r *Random) below(n int) int {
	high, _ := bits.Mul64(r.Uint64(), uint64(n))
	return int(high)
}

// point is anywhere in the box.
func (r *Random) point() domain.Point {
	bits := r.Uint64()
	return domain.Point{uint32(bits), uint32(bits >> 32), uint32(r.Uint64())}
}

// accepts returns true with probability min(1, exp(lnRatio)). The logarithm need not wait for
// the energy, and leaves one branch that a processor cannot foresee. Hard cores need neither.
func (r *Random) accepts(lnRatio float64) bool {
	if lnRatio == 0 || lnRatio == math.Inf(-1) {
		return lnRatio == 0
	}
	return lnRatio >= logarithm(1-r.uniform())
}

// metropolis is min(1, exp(lnRatio)), to ten digits. A window needs it for nearly
// every trial, and math.Exp would cost as much as all the rest of a spin flip.
func metropolis(lnRatio float64) float64 {
	switch {
	case lnRatio >= 0:
		return 1
	case lnRatio < -700:
		return 0
	}
	// exp(x) = 2ᵏ·exp(r) with |r| ≤ ln 2/2, and exp(r) comes from its series.
	k := int64(lnRatio*math.Log2E - 0.5)
	r := lnRatio - float64(k)*math.Ln2
	r2 := r * r
	low := 1 + r + r2*(1.0/2+r*(1.0/6))
	high := 1.0/24 + r*(1.0/120) + r2*(1.0/720+r*(1.0/5040)+r2*(1.0/40320+r*(1.0/362880)))
	return (low + r2*r2*high) * math.Float64frombits(uint64(1023+k)<<52)
}

// logarithm is ln x to ten digits, for a normal number that is positive, in half the time of math.Log.
func logarithm(x float64) float64 {
	// x = 2ᵏ·m with m between √½ and √2, and ln m = 2 artanh s comes from its series.
	word := int64(math.Float64bits(x))
	k := (word - int64(math.Float64bits(math.Sqrt2/2))) >> 52
	m := math.Float64frombits(uint64(word - k<<52))
	s := (m - 1) / (m + 1)
	s2 := s * s
	s4 := s2 * s2
	return float64(k)*math.Ln2 + s*(2+s2*(2.0/3)+s4*(2.0/5+s2*(2.0/7)+s4*(2.0/9+s2*(2.0/11))))
}
