//go:build !amd64

package kernel

// Unpack writes Each charges to a cloud for every entry of the list.
func (Path) Unpack(q *Unpacking, out *Cloud) { unpackScalar(q, out) }

// Potential is that of the first charges of a cloud at a point.
func (Path) Potential(f *Screened, c *Cloud, count int, at *[3]float32) float32 {
	return potentialScalar(f, c, count, at)
}

// Cosines writes a wave at each of some harmonics.
func (Path) Cosines(h *Harmonics, w *Wave, out []float32) { cosinesScalar(h, w, out) }

// Multiply writes the rows of a product end to end.
func (Path) Multiply(q *Product, out []int32) { multiplyScalar(q, out) }

// Rise is what [Path.Replace] would add to Σ weight·sum².
func (Path) Rise(weights []float32, sums, to, from []int32) float32 {
	return riseScalar(weights, sums, to, from)
}

// Replace adds one list to some sums, and takes another away.
func (Path) Replace(sums, to, from []int32) { replaceScalar(sums, to, from) }

// Guess adds to the energy of each trial that with some neighbors.
func (Path) Guess(f *Rough, neighbors [][3]float32, t *Trials) { guessScalar(f, neighbors, t) }
