package start

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/replica"
)

// MaxDensity is in units of σ⁻³, and far beyond close packing. It catches a slip
// that would give each particle millions of neighbors.
const MaxDensity = 100

// system reads [system] into the start of a setup.
func (p *Reader) system(s *replica.Setup) error {
	k := &p.Job.System
	switch {
	case k.Configuration.Given():
		return p.fromFile(s)
	case k.Lattice.Given() && p.Model.Oriented():
		return k.Lattice.Errorf("does not say how the molecules lie on its sites; give a configuration instead")
	case k.Lattice.Given() && p.Model.Mixture:
		return k.Lattice.Errorf("does not say which particle of a mixture takes which site; give a configuration instead")
	case k.Lattice.Given():
		return p.crystal(s)
	case k.ClosePacked.Given():
		return k.ClosePacked.Errorf(`counts the sites of a crystal; add a lattice, "fcc" or "hcp"`)
	case k.Cells.Given():
		return k.Cells.Errorf(`counts the unit cells of a crystal; add a lattice, such as "fcc", or give particles instead`)
	case p.Model.Mixture || p.Model.Oriented():
		return p.fluidOr(s, ", or give a crystal of them as system.configuration")
	}
	return p.fluidOr(s, ", or start a crystal from system.lattice")
}

// Fluid starts from any two of box, particles and density. One is enough if
// the ensemble lets the other change.
func (p *Reader) Fluid(s *replica.Setup) error { return p.fluidOr(s, "") }

// fluidOr is Fluid for a method that has an alternative to offer, if the particles do not fit.
func (p *Reader) fluidOr(s *replica.Setup, alternative string) error {
	k := &p.Job.System
	size := p.fluidOfParticles
	switch {
	case k.Box.Given() && k.Counted() && k.Density.Given():
		return k.Density.Errorf("follows from box and particles; drop one of the three")
	case k.Box.Given():
		size = p.fluidInBox
	case !k.Counted():
		return k.Particles.Errorf("missing; give two of box, particles and density, or a lattice, or a configuration")
	}
	box, n, err := size(s)
	if err != nil {
		return err
	}
	blame := k.Particles.Errorf
	if k.Density.Given() {
		blame = k.Density.Errorf
	}
	if err := p.CheckCount(s.Ensemble, n, box, blame); err != nil {
		return err
	}
	s.Start, s.Scatter = domain.Configuration{Box: box}, int(n)
	domain.Measure(p.Model.Model, &s.Start)
	if err := p.label(s); err != nil {
		return err
	}
	if !p.Fits(s) {
		return blame("there is no room for %d particles at density %.4g, where a fluid of them would be jammed; lower it%s",
			s.Scatter, n/box.Volume(), alternative)
	}
	return nil
}

// Fits reports whether there is room to scatter the particles of a setup.
func (p *Reader) Fits(s *replica.Setup) bool {
	if p.Saved {
		return true
	}
	_, fits := s.Arrange(p.Model.Model, rand.New(rand.NewPCG(0, 0)))
	return fits
}

func (p *Reader) fluidInBox(s *replica.Setup) (box domain.Box, n float64, err error) {
	k := &p.Job.System
	if box, err = p.box(); err != nil {
		return box, 0, err
	}
	if particles, ok := k.Count(); ok {
		return box, float64(particles), nil
	}
	if density, ok := k.Density.Lookup(); ok {
		exact := density * box.Volume()
		n = math.Round(exact)
		if s.Ensemble == replica.NVT && math.Abs(n-exact) > 1e-6*exact {
			p.Warnings = append(p.Warnings, fmt.Sprintf("the box holds a whole number of particles, %.0f, "+
				"so the density is %.6g and not %g; give particles and density to have it exact", n, n/box.Volume(), density))
		}
		return box, n, nil
	}
	if s.Ensemble != replica.MuVT {
		return box, 0, k.Particles.Errorf("missing; give particles or density to fill the box")
	}
	// Either phase is within reach of a middling density, but a thin gas is not.
	density := cmp.Or(p.StableDensity, min(0.3/p.Model.Volume(), 1000*math.Exp(s.Fields.LnActivity)))
	k.Particles.Auto()
	return box, math.Floor(min(density*box.Volume(), 1e18)), nil
}

func (p *Reader) fluidOfParticles(s *replica.Setup) (box domain.Box, n float64, err error) {
	k := &p.Job.System
	particles, _ := k.Count()
	n = float64(particles)
	density, ok := k.Density.Lookup()
	switch {
	case n == 0:
		return box, 0, k.Particles.Errorf("0 particles give the box no size; give more, or a box")
	case !ok && (s.Ensemble != replica.NPT || s.Fields.Pressure <= 0):
		return box, 0, k.Density.Errorf("missing; give a density or a box for the particles")
	case !ok:
		// An ideal gas, but no denser than a liquid or than the cutoff allows.
		roomy := n / domain.Cuboid(1, 1, 1).Scaled(1.01*p.Model.MinWidth).Volume()
		k.Density.Auto()
		density = min(cmp.Or(p.StableDensity, min(s.Fields.Pressure*s.Fields.Beta, 0.7/p.Model.Volume())), roomy)
	}
	edge := math.Cbrt(n / density)
	box = domain.Cuboid(edge, edge, edge)
	return box, n, p.Model.CheckBox(box, k.Particles.Errorf)
}

// crystal starts from a perfect lattice.
func (p *Reader) crystal(s *replica.Setup) error {
	name, _ := p.Job.System.Lattice.Lookup()
	structure, blame, err := p.structure(crystal.Lattice(name))
	if err != nil {
		return err
	}
	s.Start, s.Crystal = domain.Configuration{Box: structure.Box, Positions: structure.Sites}, true
	domain.Measure(p.Model.Model, &s.Start)
	if !(s.Start.Energy < math.Inf(1)) {
		return blame("the sites of the %s lattice overlap at density %.6g", name, float64(s.Start.Particles)/s.Start.Volume)
	}
	return nil
}

// Cells returns the unit cells along each edge: as given, or as many each way
// as hold the particles.
func (p *Reader) Cells(lattice crystal.Lattice) (cells [3]int, err error) {
	k := &p.Job.System
	if particles, ok := k.Particles.Lookup(); ok {
		if k.Cells.Given() {
			return cells, k.Particles.Errorf("follows from the lattice and its cells; drop particles or cells")
		}
		sites := func(m int) int64 { return int64(m * m * m * lattice.SitesPerCell()) }
		root := math.Cbrt(float64(particles) / float64(lattice.SitesPerCell()))
		if m := int(math.Round(root)); m > 0 && sites(m) == particles {
			return [3]int{m, m, m}, nil
		}
		m := max(1, int(root))
		return cells, k.Particles.Errorf("%d particles do not fill a cube of %s cells, as %d or %d would; or give cells instead",
			particles, lattice, sites(m), sites(m+1))
	}
	switch c, err := k.Cells.Require("give the unit cells along each edge, such as [4, 4, 4]"); {
	case err != nil:
		return cells, err
	case len(c) == 1:
		return [3]int{int(c[0]), int(c[0]), int(c[0])}, nil
	case len(c) == 3:
		return [3]int{int(c[0]), int(c[1]), int(c[2])}, nil
	}
	return cells, k.Cells.Errorf("expected one number or three, such as [4, 4, 4]")
}

// box reads system.box.
func (p *Reader) box() (domain.Box, error) {
	key := &p.Job.System.Box
	grid, err := key.Require("give the edge of a cube, such as 8.0")
	if err != nil {
		return domain.Box{}, err
	}
	box, ok := boxOf(grid)
	if !ok {
		return box, key.Errorf("expected a positive edge, three of them, or three edge vectors that span a volume")
	}
	return box, p.Model.CheckBox(box, key.Errorf)
}

func boxOf(g jobfile.Grid) (box domain.Box, ok bool) {
	switch row := g[0]; {
	case len(g) == 1 && len(row) == 1:
		return domain.Cuboid(row[0], row[0], row[0]), row[0] > 0
	case len(g) == 1 && len(row) == 3:
		return domain.Cuboid(row[0], row[1], row[2]), min(row[0], row[1], row[2]) > 0
	case len(g) == 3 && len(row) == 3 && len(g[1]) == 3 && len(g[2]) == 3:
		box.Edges = [3][3]float64{[3]float64(row), [3]float64(g[1]), [3]float64(g[2])}
	}
	return box, box.Volume() > 0
}

// CheckCount refuses a number of particles that no walker could hold in a box.
func (p *Reader) CheckCount(e replica.Ensemble, n float64, box domain.Box, blame model.Blame) error {
	switch density := n / box.Volume() * math.Pow(cmp.Or(p.Model.Finest, p.Model.Sigma), 3); {
	case n > replica.MaxParticles:
		_, blame = p.RequestedSize()
		return blame("%.0f particles are more than the limit of %d", n, replica.MaxParticles)
	case n == 0 && e != replica.MuVT:
		return blame("there are no particles, and only state.ln_activity lets any in")
	case density > MaxDensity:
		return blame("the density is %.4g/sigma³, above the limit of %d", density, MaxDensity)
	}
	return nil
}
