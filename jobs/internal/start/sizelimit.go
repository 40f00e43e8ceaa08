package start

import (
	"math"

	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/replica"
)

// LimitSize refuses a system with more particles than something can take. It goes by the
// keys alone, so it belongs before anything is built, which may take seconds.
func (p *Reader) LimitSize(what string, most int) error {
	n, blame := p.RequestedSize()
	if n <= float64(most) {
		return nil
	}
	return blame("%s is limited to %d particles, and there are %.0f", what, most, n)
}

// RequestedSize returns the particles that a job asks for in each phase, and blames the key
// that gives them. It reads no key. There are none if the keys are faulty, which their reader reports.
func (p *Reader) RequestedSize() (float64, model.Blame) {
	k := &p.Job.System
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
	case len(p.Phases) > 0:
		return float64(len(p.Phases[0].Positions)), p.Job.Method.Phases.Errorf
	case p.Configuration != nil:
		return float64(len(p.Configuration.Positions)), k.Configuration.Errorf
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
func (p *Reader) countedLattice() crystal.Lattice {
	counted := crystal.Lattice(p.Job.System.Lattice.Peek())
	for _, word := range p.Job.Method.Phases.Peek() {
		lattice, named := LatticeNamed(word)
		if named && (counted == "" || counted == crystal.FCC || lattice == crystal.HCP) {
			counted = lattice
		}
	}
	return counted
}

// LimitWalkers refuses more walkers than can hold the particles asked for. Like
// [Reader.LimitSize] it goes by the keys, so that no time is spent on building one.
func (p *Reader) LimitWalkers() error {
	key := &p.Job.Run.Walkers
	if p.Saved || p.Model.Spins != nil || !key.Given() {
		return nil
	}
	n, _ := p.RequestedSize()
	if n > replica.MaxParticles || n*float64(key.Peek()) <= MaxHeld {
		return nil
	}
	return key.Errorf("with %.0f particles each the limit is %d", n, int(MaxHeld/n))
}

// MaxHeld bounds the particles of all walkers together, which must fit in one
// message to rank 0.
const MaxHeld = 100_000_000
