package crystal

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/binodal/binodal/domain"
)

// The most sites for the dense matrices of a harmonic free energy, and of a
// switch of normal modes. Either then takes some seconds.
const (
	maxHarmonicSites   = 1024
	MaxNormalModeSites = 512
)

// Harmonic is a crystal to second order in the displacements, as plain data.
type Harmonic struct {
	Energy      float64 `store:"energy"`       // of the sites
	LnStiffness float64 `store:"ln_stiffness"` // Σ ln h over the eigenvalues of the dynamical matrix, but for its three zeros
	Sites       int     `store:"sites"`
	Volume      float64 `store:"volume"`
}

// FreeEnergy is βF. Each mode gives the partition function √(2π/βh). The center
// of mass gives V·N^(3/2), of which one part in N is not a mere relabeling.
func (h Harmonic) FreeEnergy(beta float64) float64 {
	n := float64(h.Sites)
	return beta*h.Energy + math.Log(n/h.Volume) - 1.5*math.Log(n) + (h.LnStiffness+3*(n-1)*math.Log(beta/(2*math.Pi)))/2
}

// Einstein is the crystal of independent springs, with the energy stiffness·Σ|u − ū|².
func (s *Structure) Einstein(stiffness float64) Harmonic {
	return Harmonic{LnStiffness: 3 * float64(len(s.Sites)-1) * math.Log(2*stiffness), Sites: len(s.Sites), Volume: s.Box.Volume()}
}

// dynamicalMatrix returns the second derivatives of the energy at the sites of a
// phase. To lift the three zero modes it gives them the eigenvalue that it returns.
func (m *Model) dynamicalMatrix(phase int) (matrix *mat.SymDense, lifted float64, h Harmonic, err error) {
	p := &m.phases[phase]
	n := len(p.Sites)
	if m.traits.Core > 0 || m.spheres {
		return nil, 0, h, fmt.Errorf("a potential with a hard core has no normal modes")
	}
	matrix = mat.NewSymDense(3*n, nil)
	entries := matrix.RawSymmetric().Data
	energy, worst := m.substance.Traits().Spheres.Stiffness(&domain.Configuration{Box: p.Box, Positions: p.Sites}, entries)
	h = Harmonic{Energy: energy, Sites: n, Volume: p.Box.Volume()}
	if p.lists != nil {
		h.Energy += p.lists.far.energy(p.Box)
	}
	lifted = matrix.Trace() / float64(3*n)
	if !(worst < 1e-4*lifted*p.spacing) {
		return nil, 0, h, fmt.Errorf("the sites of %s are not at a minimum of the energy", p.Name)
	}
	for row := range 3 * n {
		for column := row % 3; column < 3*n; column += 3 {
			entries[row*3*n+column] += lifted / float64(n)
		}
	}
	return matrix, lifted, h, nil
}

func (p *phase) unstable() error {
	return fmt.Errorf("%s has a mode of negative stiffness, so it is unstable at zero temperature", p.Name)
}

// Harmonic returns the harmonic approximation to a phase, or says why there is none.
func (m *Model) Harmonic(phase int) (Harmonic, error) {
	if len(m.phases[phase].Sites) > maxHarmonicSites {
		return Harmonic{}, fmt.Errorf("the dynamical matrix is limited to %d sites", maxHarmonicSites)
	}
	matrix, lifted, h, err := m.dynamicalMatrix(phase)
	if err != nil {
		return h, err
	}
	var factors mat.Cholesky
	if !factors.Factorize(matrix) {
		return h, m.phases[phase].unstable()
	}
	h.LnStiffness = factors.LogDet() - 3*math.Log(lifted)
	return h, nil
}
