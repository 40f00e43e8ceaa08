package start

import (
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/replica"
)

// latticeFields reads all of [state] but the temperature, for a lattice.
func (p *Reader) latticeFields() (domain.Fields, error) {
	k := &p.Job.State
	for _, key := range []*jobfile.Option[float64]{&k.Pressure, &k.LnActivity} {
		if key.Given() {
			return domain.Fields{}, key.Errorf("a lattice has a fixed number of sites and no volume; its fields are temperature and magnetic_field")
		}
	}
	return domain.Fields{Magnetic: k.MagneticField.Or(0)}, nil
}

// LatticeSetup reads [system] for a lattice, which starts with all spins alike.
func (p *Reader) LatticeSetup(f domain.Fields) (replica.Setup, error) {
	s := replica.Setup{Ensemble: replica.Spins, Fields: f, Sigma: 1}
	k := &p.Job.Moves
	for _, key := range []*jobfile.Option[float64]{&k.Translate, &k.InsertDelete, &k.Volume, &k.MaxStep, &k.MaxVolumeStep} {
		if key.Given() {
			return s, key.Errorf("a lattice has one kind of move, the flip of a spin; remove [moves]")
		}
	}
	if key := &p.Job.Run.TrajectoryEvery; key.Given() {
		return s, key.Errorf("a trajectory holds the positions of particles, and a lattice has none; remove it")
	}
	shape, err := p.shape()
	if err == nil {
		s.Start = p.Model.Spins.Ordered(shape)
	}
	return s, err
}

// shape reads the number of sites along each axis.
func (p *Reader) shape() ([]int, error) {
	const advice = "the sites along two or three axes, such as [16, 16]"
	key := &p.Job.System.Cells
	cells, err := key.Require("give " + advice)
	if err != nil {
		return nil, err
	}
	if len(cells) != 2 && len(cells) != 3 {
		return nil, key.Errorf("expected " + advice)
	}
	shape, sites := make([]int, len(cells)), int64(1)
	for axis, n := range cells {
		if n < 3 {
			return nil, key.Errorf("needs at least 3 sites along each axis, or a spin would meet the same neighbor twice")
		}
		shape[axis], sites = int(n), sites*n
	}
	if sites > replica.MaxParticles {
		return nil, key.Errorf("%d sites are more than the limit of %d", sites, replica.MaxParticles)
	}
	return shape, nil
}
