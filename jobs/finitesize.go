package jobs

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/finitesize"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/replica"
)

// maxSizes bounds a series, all of whose runs are held at once.
const maxSizes = 32

// A series is the job at each size of [finite_size], from the smallest up.
type series struct {
	key     string
	sizes   []finitesize.Size
	recipes []recipe
}

// summary follows that of the largest size.
func (s *series) summary() string {
	if len(s.sizes) == 0 {
		return ""
	}
	return fmt.Sprintf(" (the largest of %d sizes)", len(s.sizes))
}

// A variant is the job at one size.
type variant struct {
	key float64 // for the table of sizes
	planner
}

func (k *sizeKeys) given() bool {
	return k.Box.Given() || k.Particles.Given() || k.Cells.Given() || k.ClosePacked.Given()
}

// readSeries plans the job at each size. What holds for the whole run is taken
// from the largest, which has the tightest limits.
func (p *planner) readSeries(kernel domain.Kernel) error {
	variants, blame, err := p.variants()
	if err != nil {
		return err
	}
	if err := p.checkSeries(len(variants), blame); err != nil {
		return err
	}
	// A size that is past a limit is refused before time is spent on the others.
	slices.SortStableFunc(variants, func(a, b *variant) int { return cmp.Compare(b.key, a.key) })
	var jobs []*job
	for _, v := range variants {
		if err := v.read(kernel); err != nil {
			return err
		}
		jobs = append(jobs, v.job)
	}
	slices.SortStableFunc(variants, func(a, b *variant) int { return cmp.Compare(a.size().Amount, b.size().Amount) })
	for i, v := range variants {
		switch size := v.size(); {
		case i > 0 && size.Amount == p.series.sizes[i-1].Amount:
			return blame("has the size %.6g twice", v.key)
		case i > 0 && size.Dimensions != p.series.sizes[0].Dimensions:
			return blame("mixes lattices of two and three dimensions")
		default:
			p.series.sizes, p.series.recipes = append(p.series.sizes, size), append(p.series.recipes, v.recipe)
		}
		for _, warning := range v.warnings {
			if !slices.Contains(p.warnings, warning) {
				p.warnings = append(p.warnings, warning)
			}
		}
	}
	largest := variants[len(variants)-1]
	p.model, p.recipe, p.schedule = largest.model, largest.recipe, largest.schedule
	// The saved job must not gain a starting number, even if all sizes chose the same.
	keys, particles := p.job.FiniteSize, p.job.System.Particles
	jobfile.Adopt(p.job, jobs)
	p.job.FiniteSize, p.job.System.Particles = keys, particles
	if slices.Contains(p.targets, interfaceTension) && slices.ContainsFunc(variants, func(v *variant) bool { return !sameShape(&v.recipe.setup, &p.recipe.setup) }) {
		p.warnings = append(p.warnings, "the sizes differ in shape, so there is no interface_tension: scale all edges alike if it is wanted")
		for i := range p.series.sizes {
			p.series.sizes[i].Reshaped = true
		}
	}
	return nil
}

// variants returns the job with each size in turn, and how to blame their key.
func (p *planner) variants() (list []*variant, blame errorf, err error) {
	k := &p.job.FiniteSize
	add := func(key float64) *systemKeys {
		v := &variant{key, *p}
		v.job, v.oneOfSeries = new(*p.job), true
		v.job.FiniteSize = sizeKeys{}
		list = append(list, v)
		return &v.job.System
	}
	boxes, byBox := k.Box.Lookup()
	counts, byParticles := k.Particles.Lookup()
	cells, byCells := k.Cells.Lookup()
	stacks, byStacks := k.ClosePacked.Lookup()
	const onlyOne = "[finite_size] takes exactly one of box, particles, cells and close_packed"
	switch {
	case byStacks && (byBox || byParticles || byCells):
		return nil, nil, k.ClosePacked.Errorf(onlyOne)
	case byCells && (byBox || byParticles):
		return nil, nil, k.Cells.Errorf(onlyOne)
	case byBox && byParticles:
		return nil, nil, k.Particles.Errorf(onlyOne)
	case byBox && len(boxes) == 1:
		for _, edge := range boxes[0] {
			jobfile.Lend(&add(edge).Box, jobfile.Grid{{edge}}, &k.Box)
		}
	case byBox:
		for _, edges := range boxes {
			jobfile.Lend(&add(meanEdge(edges)).Box, jobfile.Grid{edges}, &k.Box)
		}
	case byParticles:
		for _, n := range counts {
			jobfile.Lend(&add(float64(n)).Particles, n, &k.Particles)
		}
		p.series.key = "particles"
		return list, k.Particles.Errorf, nil
	case byStacks:
		for _, counts := range stacks {
			jobfile.Lend(&add(meanEdge(counts)).ClosePacked, counts, &k.ClosePacked)
		}
		p.series.key = "close_packed"
		return list, k.ClosePacked.Errorf, nil
	default:
		for _, edges := range cells {
			jobfile.Lend(&add(meanEdge(edges)).Cells, edges, &k.Cells)
		}
		p.series.key = "cells"
		return list, k.Cells.Errorf, nil
	}
	p.series.key = "box"
	return list, k.Box.Errorf, nil
}

// meanEdge is the edge of the cube or the square with the same content.
func meanEdge[T int64 | float64](edges []T) float64 {
	if slices.Min(edges) == slices.Max(edges) {
		return float64(edges[0])
	}
	content := 1.0
	for _, edge := range edges {
		content *= float64(edge)
	}
	return math.Pow(content, 1/float64(len(edges)))
}

// checkSeries refuses the keys that would hold for one size only.
func (p *planner) checkSeries(sizes int, blame errorf) error {
	const fixes = "fixes the size, which [finite_size] varies; remove it, or give a density"
	switch k := &p.job.System; {
	case sizes < 2:
		return blame("an extrapolation needs at least two sizes, and three to test its form; for one, move the key to [system]")
	case sizes > maxSizes:
		return blame("has %d sizes, more than the limit of %d", sizes, maxSizes)
	case k.Box.Given():
		return k.Box.Errorf(fixes)
	case k.Particles.Given():
		return k.Particles.Errorf(fixes)
	case k.Counts.Given():
		return k.Counts.Errorf("fixes the size, which [finite_size] varies; give a composition instead")
	case k.Cells.Given():
		return k.Cells.Errorf(fixes)
	case k.ClosePacked.Given():
		return k.ClosePacked.Errorf(fixes)
	case len(p.phases) > 0:
		return p.job.Method.Phases.Errorf("its files fix the size, which [finite_size] varies; name two lattices instead")
	case k.Configuration.Given():
		return k.Configuration.Errorf(fixes)
	case p.job.Method.Range.Given():
		return p.job.Method.Range.Errorf("suits one size only, and [finite_size] has several; remove it, and each finds its own")
	case p.job.Run.TrajectoryEvery.Given():
		return p.job.Run.TrajectoryEvery.Errorf("a trajectory is of one system, and [finite_size] has several; remove it")
	}
	return nil
}

func (v *variant) size() finitesize.Size {
	s := finitesize.Size{Key: v.key, Amount: float64(v.particles()), Dimensions: cmp.Or(len(v.recipe.setup.Start.Shape), 3)}
	s.Open = v.recipe.setup.Ensemble == replica.MuVT
	if s.Open {
		s.Amount = v.recipe.setup.Start.Volume
	}
	s.Local = v.model.spins != nil || s.Open && !v.hasTail()
	return s
}

// sameShape reports whether two systems differ only in scale.
func sameShape(a, b *replica.Setup) bool {
	if x, y := a.Start.Shape, b.Start.Shape; len(x) > 0 {
		return slices.EqualFunc(x, y, func(m, n int) bool { return m*y[0] == n*x[0] })
	}
	return sameBox(a.Start.Box, b.Start.Box.Scaled(math.Cbrt(a.Start.Box.Volume()/b.Start.Box.Volume())))
}
