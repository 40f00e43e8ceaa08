package crystal

import (
	"math"

	"github.com/binodal/binodal/domain"
	"gonum.org/v1/gonum/mat"
)

// BulkHarmonic returns the harmonic approximation to a block of unit cells, as it would be in an infinite crystal: its
// stiffness is the mean over the Brillouin zone, where a periodic box has only a few waves. The sites must be
// those of [Lattice.Sites], and no force may reach beyond half of the box.
func BulkHarmonic(m domain.Substance, s *Structure, cells [3]int) (Harmonic, error) {
	const mesh = 12 // waves along each axis, which leaves under 10⁻⁴ in βF/N
	n := len(s.Sites)
	basis := n / (cells[0] * cells[1] * cells[2])
	entries := make([]float64, 9*n*n)
	energy, _ := m.Traits().Spheres.Stiffness(&domain.Configuration{Box: s.Box, Positions: s.Sites}, entries)
	size, sum := 3*basis, 0.0
	// A Hermitian matrix A + iB has the eigenvalues of [A −B; B A], which has each twice.
	matrix := mat.NewSymDense(2*size, nil)
	var factors mat.Cholesky
	for wave := range mesh * mesh * mesh / 2 { // the other half are their opposites
		matrix.Zero()
		for i := range basis {
			for j, site := range s.Sites {
				var angle float64
				for axis, k := range [3]int{wave % mesh, wave / mesh % mesh, wave / (mesh * mesh)} {
					angle += 2 * math.Pi * (float64(k) + 0.5 - mesh/2) / mesh * float64(cells[axis]) * float64(int32(site[axis]-s.Sites[i][axis])) / (1 << 32)
				}
				sin, cos := math.Sincos(angle)
				for k := range 9 {
					row, column, stiffness := 3*i+k/3, 3*(j%basis)+k%3, entries[(3*i+k/3)*3*n+3*j+k%3]
					data := matrix.RawSymmetric().Data // of which the upper half counts
					data[row*2*size+column] += stiffness * cos
					data[(size+row)*2*size+size+column] += stiffness * cos
					data[row*2*size+size+column] -= stiffness * sin
				}
			}
		}
		if !factors.Factorize(matrix) {
			return Harmonic{}, (&phase{Structure: s}).unstable()
		}
		sum += factors.LogDet()
	}
	return Harmonic{Energy: energy, LnStiffness: sum / (mesh * mesh * mesh) * float64(n/basis), Sites: n, Volume: s.Box.Volume()}, nil
}

// BulkFreeEnergy is βF/N of a [BulkHarmonic].
func (h Harmonic) BulkFreeEnergy(beta float64) float64 {
	return (beta*h.Energy+h.LnStiffness/2)/float64(h.Sites) + 1.5*math.Log(beta/(2*math.Pi))
}
