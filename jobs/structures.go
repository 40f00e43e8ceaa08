package jobs

import (
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/text"
	"github.com/binodal/binodal/replica"
)

// latticeNamed returns the lattice that a word of method.phases names, if any.
func latticeNamed(word string) (crystal.Lattice, bool) {
	l := crystal.Lattice(strings.ToLower(word))
	return l, slices.Contains([]crystal.Lattice{crystal.FCC, crystal.HCP, crystal.BCC, crystal.SimpleCubic}, l)
}

// readPhases reads the files of sites that the job at jobPath names, if any.
func (k *methodKeys) readPhases(jobPath string) (files []domain.Configuration, err error) {
	words, name := k.Phases.Peek(), k.Name.Peek()
	crystals := name == "lattice-switch" || name == "fast-growth" || name == "track" || name == "integration" && !slices.ContainsFunc(words, fluidNamed)
	if !crystals {
		return nil, nil // the phases are all named, or the key is refused as unused
	}
	for _, word := range words {
		if _, named := latticeNamed(word); named {
			continue
		}
		if fluidNamed(word) {
			return nil, k.Phases.Errorf("%s compares crystals; for a fluid use the method phase-switch or integration", name)
		}
		if filepath.Ext(word) == "" {
			return nil, k.Phases.Errorf("%s is not one of fcc, hcp, bcc, nor the name of an XYZ file", text.Quote(word))
		}
		c, err := new(model).readConfiguration(beside(jobPath, word))
		if err != nil {
			return nil, k.Phases.Errorf("%w", err)
		}
		files = append(files, *c)
	}
	return files, nil
}

// structure reads one crystal from [system], and says which key sets its density.
func (p *planner) structure(lattice crystal.Lattice) (s crystal.Structure, blame errorf, err error) {
	k := &p.job.System
	if k.ClosePacked.Given() {
		return p.stacked(lattice)
	}
	cells, err := p.cells(lattice)
	if err != nil {
		return s, nil, err
	}
	var box domain.Box
	blame = k.Density.Errorf
	switch density, ok := k.Density.Lookup(); {
	case ok && k.Box.Given():
		err = k.Density.Errorf("follows from the box and the lattice; drop density or box")
	case ok:
		box = lattice.Box(cells, density)
		err = p.model.checkBox(box, k.Cells.Errorf)
	case k.Box.Given():
		box, err = p.box()
		blame = k.Box.Errorf
	default:
		err = k.Density.Errorf("missing; give a density or a box for the lattice")
	}
	if err == nil {
		err = p.checkCount(replica.NVT, count(cells, lattice.SitesPerCell()), box, blame)
	}
	if err != nil {
		return s, nil, err
	}
	return lattice.Structure(cells, box), blame, nil
}

func count(cells [3]int, perCell int) float64 {
	return float64(cells[0]) * float64(cells[1]) * float64(cells[2]) * float64(perCell)
}

// density reads that of a crystal of n sites whose box follows from it.
func (p *planner) density(n float64) (float64, error) {
	key := &p.job.System.Density
	density, err := key.Require("give that of the crystal")
	if err != nil {
		return 0, err
	}
	edge := math.Cbrt(n / density)
	return density, p.checkCount(replica.NVT, n, domain.Cuboid(edge, edge, edge), key.Errorf)
}

// stacked reads system.close_packed.
func (p *planner) stacked(lattice crystal.Lattice) (s crystal.Structure, blame errorf, err error) {
	k := &p.job.System
	given, _ := k.ClosePacked.Lookup()
	if len(given) != 3 {
		return s, nil, k.ClosePacked.Errorf("expected the sites in a row, the rows in a plane, and the planes, such as [6, 6, 6]")
	}
	if k.Cells.Given() || k.Particles.Given() || k.Box.Given() {
		return s, nil, k.ClosePacked.Errorf("gives the size with density; drop cells, particles and box")
	}
	counts := [3]int{int(given[0]), int(given[1]), int(given[2])}
	density, err := p.density(count(counts, 1))
	if err != nil {
		return s, nil, err
	}
	if s, err = lattice.Stacked(counts, density); err != nil {
		return s, nil, k.ClosePacked.Errorf("%w", err)
	}
	return s, k.Density.Errorf, p.model.checkBox(s.Box, k.ClosePacked.Errorf)
}

// sitesOf takes the particles of a file as sites.
func (p *planner) sitesOf(c *domain.Configuration, name string, blame errorf) (crystal.Structure, error) {
	s := crystal.Structure{Name: name, Box: c.Box, Sites: c.Positions, Aspect: c.Box.Aspect()}
	return s, p.checkCount(replica.NVT, float64(len(s.Sites)), s.Box, blame)
}

// onePhase reads the crystal of a method that has one.
func (p *planner) onePhase() (list []crystal.Structure, err error) {
	k := &p.job.System
	var s crystal.Structure
	blame := k.Configuration.Errorf
	if _, ok := k.Configuration.Lookup(); ok {
		s, err = p.sitesOf(p.start, "given", blame)
	} else if name, missing := k.Lattice.Require(`name the crystal, such as "fcc", or give its sites as a configuration`); missing != nil {
		err = missing
	} else {
		s, blame, err = p.structure(crystal.Lattice(name))
	}
	if err != nil {
		return nil, err
	}
	return []crystal.Structure{s}, p.checkSites(&s, blame)
}

// twoPhases reads method.phases, and numbers the sites of the two alike.
func (p *planner) twoPhases() (pair []crystal.Structure, err error) {
	key, k := &p.job.Method.Phases, &p.job.System
	words, err := key.Require(`name two crystals, such as ["fcc", "hcp"]`)
	switch {
	case err != nil:
		return nil, err
	case len(words) != 2 || len(p.phases) == 1:
		return nil, key.Errorf(`expected two lattices, such as ["fcc", "hcp"], or two XYZ files of sites`)
	case k.Lattice.Given():
		return nil, k.Lattice.Errorf("the lattices are in method.phases already; remove it")
	}
	blame := key.Errorf
	if len(p.phases) == 2 {
		pair, err = p.filePair()
	} else {
		first, _ := latticeNamed(words[0])
		second, _ := latticeNamed(words[1])
		pair, err = p.latticePair(first, second)
		blame = k.Density.Errorf
	}
	for i := 0; i < len(pair) && err == nil; i++ {
		err = p.checkSites(&pair[i], blame)
	}
	return pair, err
}

func (p *planner) filePair() (pair []crystal.Structure, err error) {
	blame := p.job.Method.Phases.Errorf
	if a, b := len(p.phases[0].Positions), len(p.phases[1].Positions); a != b {
		return nil, blame("the files have %d and %d sites, and must have the same number", a, b)
	}
	for i, name := range []string{"first", "second"} {
		s, err := p.sitesOf(&p.phases[i], name, blame)
		if err != nil {
			return nil, err
		}
		pair = append(pair, s)
	}
	return pair, nil
}

func (p *planner) latticePair(first, second crystal.Lattice) (pair []crystal.Structure, err error) {
	k, lattices := &p.job.System, []crystal.Lattice{first, second}
	if first == second || slices.Contains(lattices, crystal.SimpleCubic) {
		return nil, p.job.Method.Phases.Errorf("the pairs are fcc–hcp, fcc–bcc and bcc–hcp; for any other, give two XYZ files of sites")
	}
	pair, bcc := make([]crystal.Structure, 2), slices.Index(lattices, crystal.BCC)
	if bcc < 0 {
		if !k.ClosePacked.Given() {
			return nil, k.ClosePacked.Errorf("missing; fcc and hcp share a box only as close-packed planes, such as [6, 6, 6]")
		}
		for i := 0; i < 2 && err == nil; i++ {
			pair[i], _, err = p.stacked(lattices[i])
		}
		return pair, err
	}
	other, unit := lattices[1-bcc], crystal.BCC
	if other == crystal.HCP {
		unit = other
	}
	cells, err := p.cells(unit)
	if err != nil {
		return nil, err
	}
	density, err := p.density(count(cells, unit.SitesPerCell()))
	if err != nil {
		return nil, err
	}
	pair[bcc], pair[1-bcc], err = other.FromBCC(cells, density)
	return pair, err
}

// checkSites refuses sites that cannot hold a crystal of the model.
func (p *planner) checkSites(s *crystal.Structure, blame errorf) error {
	const fewest = 4
	pairs := p.model.substance
	if err := p.model.checkBox(s.Box, p.sizeKey(blame)); err != nil {
		return err
	}
	if len(s.Sites) < fewest {
		return p.sizeKey(blame)("a crystal needs at least %d sites", fewest)
	}
	spacing, widths := s.Spacing(), s.Box.Widths()
	switch cutoff := p.job.Model.Cutoff.Peek(); {
	case spacing <= max(pairs.Traits().Core*(1+1e-4), 0.01*p.model.sigma):
		return blame("two %s sites are only %.6g apart, which leaves the particles no room", s.Name, spacing)
	case slices.Min(widths[:]) < crystal.LeastWidth(pairs, spacing):
		return p.sizeKey(blame)("the %s box is %.6g wide and must be at least %.6g, or a particle would meet a neighbor from both sides",
			s.Name, slices.Min(widths[:]), crystal.LeastWidth(pairs, spacing))
	case cutoff > 0 && cutoff <= spacing:
		return p.job.Model.Cutoff.Errorf("does not reach the nearest %s sites, which are %.6g apart", s.Name, spacing)
	}
	return nil
}

// sizeKey blames the key that gives the size of a crystal, if there is one.
func (p *planner) sizeKey(otherwise errorf) errorf {
	switch k := &p.job.System; {
	case k.ClosePacked.Given():
		return k.ClosePacked.Errorf
	case k.Cells.Given():
		return k.Cells.Errorf
	case k.Particles.Given():
		return k.Particles.Errorf
	}
	return otherwise
}
