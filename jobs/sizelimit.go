package jobs

import (
	"math"

	"github.com/binodal/binodal/algorithms/integration"
	"github.com/binodal/binodal/domain/crystal"
)

// limitSize refuses a system with more particles than something can take. It goes by the
// keys alone, so it belongs before anything is built, which may take seconds.
func (p *planner) limitSize(what string, most int) error {
	n, blame := p.requestedSize()
	if n <= float64(most) {
		return nil
	}
	return blame("%s is limited to %d particles, and there are %.0f", what, most, n)
}

// requestedSize returns the particles that a job asks for in each phase, and blames the key
// that gives them. It reads no key. There are none if the keys are faulty, which their reader reports.
func (p *planner) requestedSize() (float64, errorf) {
	k := &p.job.System
	product := func(counts []int64) float64 {
		switch len(counts) {
		case 1:
			return math.Pow(float64(counts[0]), 3)
		case 3:
			return float64(counts[0]) * float64(counts[1]) * float64(counts[2])
		}
		return 0
	}
	switch {
	case len(p.phases) > 0:
		return float64(len(p.phases[0].Positions)), p.job.Method.Phases.Errorf
	case p.start != nil:
		return float64(len(p.start.Positions)), k.Configuration.Errorf
	case k.ClosePacked.Given():
		return product(k.ClosePacked.Peek()), k.ClosePacked.Errorf
	case k.Cells.Given():
		return product(k.Cells.Peek()) * float64(p.countedLattice().SitesPerCell()), k.Cells.Errorf
	case k.Box.Given() && !k.Particles.Given():
		box, _ := boxOf(k.Box.Peek())
		return math.Round(k.Density.Peek() * box.Volume()), k.Box.Errorf
	}
	return float64(k.Particles.Peek()), k.Particles.Errorf
}

// countedLattice is the lattice whose unit cells system.cells counts. Of two, fcc takes the cells of the other.
func (p *planner) countedLattice() crystal.Lattice {
	counted := crystal.Lattice(p.job.System.Lattice.Peek())
	for _, word := range p.job.Method.Phases.Peek() {
		lattice, named := latticeNamed(word)
		if named && (counted == "" || counted == crystal.FCC || lattice == crystal.HCP) {
			counted = lattice
		}
	}
	return counted
}

// mostIntegrated bounds the particles of a method that holds so many teams of an integration.
func mostIntegrated(teams int) int {
	return maxHeld / (teams * integration.TeamSize(integration.MaxPoints, 1))
}
