// Package chance holds the random numbers of a walker, and the Metropolis rule.
package chance

import (
	"crypto/sha256"
	"encoding/binary"
	"math/bits"

	"github.com/binodal/binodal/domain"
)

// Stream is a stream of random numbers: Blackman and Vigna's xoshiro256++,
// whose state, unlike that of the standard generators, is plain data. It is a
// [math/rand/v2.Source].
type Stream struct {
	State [4]uint64 `store:"state"`
}

// New hashes its arguments into a stream, so that neighboring seeds and
// walkers are unrelated.
func New(seed, team, walker int64) Stream {
	var key []byte
	for _, n := range []int64{seed, team, walker} {
		key = binary.LittleEndian.AppendUint64(key, uint64(n))
	}
	hash := sha256.Sum256(key)
	var r Stream
	for i := range r.State {
		r.State[i] = binary.LittleEndian.Uint64(hash[8*i:])
	}
	return r
}

// Uint64 returns 64 random bits. It is just short enough for Uniform to be inlined.
func (r *Stream) Uint64() uint64 {
	s := &r.State
	a, b, c, d := s[0], s[1], s[2]^s[0], s[3]
	*s = [4]uint64{a ^ d ^ b, b ^ c, c ^ b<<17, bits.RotateLeft64(d^b, 45)}
	return bits.RotateLeft64(a+d, 23) + a
}

// Fill draws some words.
func (r *Stream) Fill(words []uint64) []uint64 {
	own := *r // which the compiler can tell that words do not overwrite
	for i := range words {
		words[i] = own.Uint64()
	}
	*r = own
	return words
}

// Uniform is in [0, 1).
func (r *Stream) Uniform() float64 { return float64(int64(r.Uint64()>>11)) * 0x1p-53 }

// Below is in [0, n).
func (r *Stream) Below(n int) int {
	high, _ := bits.Mul64(r.Uint64(), uint64(n))
	return int(high)
}

// Scatter puts a point anywhere in the box. To return one would cost a slow copy.
func (r *Stream) Scatter(p *domain.Point) {
	bits := r.Uint64()
	p[0], p[1], p[2] = uint32(bits), uint32(bits>>32), uint32(r.Uint64())
}

// InBall is anywhere within a radius of the origin.
func (r *Stream) InBall(radius float64) (v [3]float64) {
	for {
		for k := range v {
			v[k] = radius * (2*r.Uniform() - 1)
		}
		if domain.Square(v) < radius*radius {
			return v
		}
	}
}
