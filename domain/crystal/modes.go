package crystal

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/binodal/binodal/domain"
)

// A modeMap carries displacements from one phase to the other so as to conserve
// H^½·u, for the dynamical matrix H: the normal-mode coordinates, each scaled by
// its frequency. That conserves the harmonic energy. Symmetric roots keep a
// local displacement local, so that the anharmonic energies are alike too.
type modeMap struct {
	from       [2]mat.Dense
	lnJacobian float64 // from phase 0 to phase 1, without the center of mass
}

func (m *Model) newModeMap() (*modeMap, error) {
	var roots, inverses [2]mat.Dense
	modes := new(modeMap)
	for phase := range 2 {
		matrix, lifted, _, err := m.dynamicalMatrix(phase)
		if err != nil {
			return nil, err
		}
		var eigen mat.EigenSym
		if !eigen.Factorize(matrix, true) || eigen.RawValues()[0] < 1e-9*lifted {
			return nil, m.phases[phase].unstable()
		}
		stiffness, vectors := eigen.RawValues(), eigen.RawQ()
		var scaled mat.Dense
		scaled.Apply(func(_, mode int, x float64) float64 { return x * math.Sqrt(stiffness[mode]) }, vectors)
		roots[phase].Mul(&scaled, vectors.T())
		scaled.Apply(func(_, mode int, x float64) float64 { return x / math.Sqrt(stiffness[mode]) }, vectors)
		inverses[phase].Mul(&scaled, vectors.T())
		lnProduct := -3 * math.Log(lifted)
		for _, h := range stiffness {
			lnProduct += math.Log(h)
		}
		modes.lnJacobian += float64(1-2*phase) * lnProduct / 2
	}
	for phase := range 2 {
		modes.from[phase].Mul(&inverses[1-phase], &roots[phase])
	}
	return modes, nil
}

// carry fills in the image of some positions in a phase, and returns its work.
func (m *modeMap) carry(phase int, from, to *Structure, positions, image []domain.Point) float64 {
	u, drift := from.Displacements(positions), from.drift(positions)
	var carried mat.VecDense
	carried.MulVec(&m.from[phase], mat.NewVecDense(len(u), u))
	for i, site := range to.Sites {
		image[i] = site.Plus(drift).Plus(to.Box.Point([3]float64(carried.RawVector().Data[3*i:])))
	}
	return float64(len(u) * len(u) / 4)
}

// LnJacobian is ln of the volume in configuration space that a switch gives to
// unit volume of phase 0. If the box is free to change, its own Jacobian, the
// ratio of the volumes, comes on top.
func (m *Model) LnJacobian() float64 {
	lnRatio := math.Log(m.phases[1].Box.Volume() / m.phases[0].Box.Volume())
	if m.modes != nil {
		return m.modes.lnJacobian + lnRatio
	}
	return float64(len(m.phases[0].Sites)) * lnRatio
}
