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
	State [4]uint64 `store:"state"`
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
