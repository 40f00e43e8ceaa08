package domain

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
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
func (m *CrystalModel) dynamicalMatrix(phase int) (matrix *mat.SymDense, lifted float64, h Harmonic, err error) {
	p, pairs := &m.phases[phase], m.pairs
	n := len(p.Sites)
	if pairs.Core() > 0 || pairs.Athermal() {
		return nil, 0, h, fmt.Errorf("a potential with a hard core has no normal modes")
	}
	h = Harmonic{Energy: pairs.tailEnergy(n, p.Box.Volume()), Sites: n, Volume: p.Box.Volume()}
	if p.lists != nil {
		h.Energy += p.lists.far.energy(p.Box)
	}
	matrix, bonds, worst := mat.NewSymDense(3*n, nil), p.bonds(pairs.siteReach()), 0.0
	entries := matrix.RawSymmetric().Data
	var pulls []float64 // F′ at each site
	if m.embedded != nil {
		pulls = m.embedded.addStiffness(p.Structure, entries, &h)
	}
	step := 1e-5
	if pairs.potential.rough {
		step = 1e-3
	}
	for i := range n {
		var force [3]float64
		for d, j := range bonds(i) {
			slope := func(r float64) float64 {
				virial := pairs.potential.virial(r)
				if pulls != nil {
					virial += (pulls[i] + pulls[j]) * m.embedded.density.virial(r)
				}
				return pairs.slope - virial/r
			}
			// A bond resists stretching by u″, and turning by u′/r.
			r := math.Sqrt(square(d))
			along, across := (slope(r*(1+step))-slope(r*(1-step)))/(2*step*r), slope(r)/r
			h.Energy += pairs.inside(r) / 2
			for a := range 3 {
				force[a] += across * d[a]
				row := entries[(3*i+a)*3*n:]
				for b := range 3 {
					k := (along - across) * d[a] * d[b] / (r * r)
					if a == b {
						k += across
					}
					row[3*i+b], row[3*j+b] = row[3*i+b]+k, row[3*j+b]-k
				}
			}
		}
		worst = max(worst, math.Sqrt(square(force)))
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

// addStiffness adds F to the energy of the sites, and F″·∇ρ·∇ρ of each to their matrix.
// It returns F′, with which f acts as a pair potential.
func (m *EmbeddedModel) addStiffness(s *Structure, entries []float64, h *Harmonic) (pulls []float64) {
	bonds, size := s.bonds(m.pairs.cutoff), 3*len(s.Sites)
	for i, density := range m.densities(s) {
		energy, pull := m.embed(density)
		h.Energy, pulls = h.Energy+energy, append(pulls, pull)
		step := 1e-3*math.Abs(density) + m.grain
		_, above := m.embed(density + step)
		_, below := m.embed(density - step)
		places, gradient := []int{3 * i, 3*i + 1, 3*i + 2}, make([]float64, 3)
		for d, j := range bonds(i) {
			r := math.Sqrt(square(d))
			_, slope := m.density(r)
			for a, x := range d {
				gradient[a] += slope * x / r
				places, gradient = append(places, 3*j+a), append(gradient, -slope*x/r)
			}
		}
		for a, row := range places {
			for b, column := range places {
				entries[row*size+column] += (above - below) / (2 * step) * gradient[a] * gradient[b]
			}
		}
	}
	return pulls
}

func (p *phase) unstable() error {
	return fmt.Errorf("%s has a mode of negative stiffness, so it is unstable at zero temperature", p.Name)
}

// Harmonic returns the harmonic approximation to a phase, or says why there is none.
func (m *CrystalModel) Harmonic(phase int) (Harmonic, error) {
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
