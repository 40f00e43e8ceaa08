package kernel

// Unpack writes Each charges to a cloud for every entry of the list, in an order that depends on the path.
func (p Path) Unpack(q *Unpacking, out *Cloud) {
	switch p {
	case AVX512:
		unpackAVX512(q, out)
	case AVX2:
		unpackAVX2(q, out)
	default:
		unpackScalar(q, out)
	}
}

// Potential is that of the first charges of a cloud at a point. Their count is a positive multiple of Unrolled registers.
func (p Path) Potential(f *Screened, c *Cloud, count int, at *[3]float32) float32 {
	switch p {
	case AVX512:
		return potentialAVX512(f, c, count, at)
	case AVX2:
		return potentialAVX2(f, c, count, at)
	}
	return potentialScalar(f, c, count, at)
}

// Cosines writes a wave at each of some harmonics.
func (p Path) Cosines(h *Harmonics, w *Wave, out []float32) {
	switch p {
	case AVX512:
		cosinesAVX512(h, w, out)
	case AVX2:
		cosinesAVX2(h, w, out)
	default:
		cosinesScalar(h, w, out)
	}
}

// Multiply writes the rows of a product end to end. There must be room for Unrolled more registers in out, and as many in Factors.
func (p Path) Multiply(q *Product, out []int32) {
	switch p {
	case AVX512:
		multiplyAVX512(q, out)
	case AVX2:
		multiplyAVX2(q, out)
	default:
		multiplyScalar(q, out)
	}
}

// Rise is what [Path.Replace] would add to Σ weight·sum². There must be an even number of registers.
func (p Path) Rise(weights []float32, sums, to, from []int32) float32 {
	switch p {
	case AVX512:
		return riseAVX512(weights, sums, to, from)
	case AVX2:
		return riseAVX2(weights, sums, to, from)
	}
	return riseScalar(weights, sums, to, from)
}

// Replace adds one list to some sums, and takes another away.
func (p Path) Replace(sums, to, from []int32) {
	switch p {
	case AVX512:
		replaceAVX512(sums, to, from)
	case AVX2:
		replaceAVX2(sums, to, from)
	default:
		replaceScalar(sums, to, from)
	}
}

// Guess adds to the energy of each trial that with some neighbors, of which there must be one.
func (p Path) Guess(f *Rough, neighbors [][3]float32, t *Trials) {
	if p == AVX512 || p == AVX2 {
		guessAVX2(f, neighbors, t)
	} else {
		guessScalar(f, neighbors, t)
	}
}
