package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/finitesize"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/jobs/internal/jobfile"
	"github.com/binodal/binodal/jobs/internal/keys"
	"github.com/binodal/binodal/jobs/internal/method"
	"github.com/binodal/binodal/jobs/internal/model"
	"github.com/binodal/binodal/replica"
)

// maxSizes bounds a series, all of whose runs are held at once.
const maxSizes = 32

// A series is the job at each size of [finite_size], from the smallest up.
type series struct {
	Key     string
	Sizes   []finitesize.Size
	Recipes []method.Recipe
	Models  []domain.Model // nil unless each size has its own
}

// summary follows that of the largest size.
func (s *series) summary() string {
	if len(s.Sizes) == 0 {
		return ""
	}
	return fmt.Sprintf(" (the largest of %d sizes)", len(s.Sizes))
}

// A variant is the job at one size.
type variant struct {
	key float64 // for the table of sizes
	Plan
}

// readSeries plans the job at each size. What holds for the whole run is taken
// from the largest, which has the tightest limits.
func (p *Plan) readSeries(b *model.Builder) error {
	variants, blame, err := p.variants()
	if err != nil {
		return err
	}
	if err := p.checkSeries(len(variants), blame); err != nil {
		return err
	}
	// A size that is past a limit is refused before time is spent on the others.
	slices.SortStableFunc(variants, func(a, b *variant) int { return cmp.Compare(b.key, a.key) })
	if err := p.growCutoffs(b, variants); err != nil {
		return err
	}
	var jobs []*keys.Job
	for _, v := range variants {
		own := *b
		own.Model = &v.Job.Model
		if err := v.readOne(&own, true); err != nil {
			return err
		}
		jobs = append(jobs, v.Job)
	}
	slices.SortStableFunc(variants, func(a, b *variant) int { return cmp.Compare(a.size().Amount, b.size().Amount) })
	for i, v := range variants {
		switch size := v.size(); {
		case i > 0 && size.Amount == p.Series.Sizes[i-1].Amount:
			return blame("has the size %.6g twice", v.key)
		case i > 0 && size.Dimensions != p.Series.Sizes[0].Dimensions:
			return blame("mixes lattices of two and three dimensions")
		default:
			p.Series.Sizes, p.Series.Recipes = append(p.Series.Sizes, size), append(p.Series.Recipes, v.Recipe)
		}
		if method.GrowsCutoff(p.Job) {
			p.Series.Models = append(p.Series.Models, v.Model.Model)
		}
		for _, warning := range v.Warnings {
			if !slices.Contains(p.Warnings, warning) {
				p.Warnings = append(p.Warnings, warning)
			}
		}
	}
	largest := variants[len(variants)-1]
	p.Model, p.Recipe, p.Schedule = largest.Model, largest.Recipe, largest.Schedule
	// The saved job must not gain a starting number, even if all sizes chose the same.
	keys, particles := p.Job.FiniteSize, p.Job.System.Particles
	jobfile.Adopt(p.Job, jobs)
	p.Job.FiniteSize, p.Job.System.Particles = keys, particles
	if slices.ContainsFunc(p.Targets, func(q result.Quantity) bool { return q.Name == method.InterfaceTension }) && slices.ContainsFunc(variants, func(v *variant) bool { return !sameShape(&v.Setup, &p.Setup) }) {
		p.Warnings = append(p.Warnings, "the sizes differ in shape, so there is no interface_tension: scale all edges alike if it is wanted")
		for i := range p.Series.Sizes {
			p.Series.Sizes[i].Reshaped = true
		}
	}
	return nil
}

// growCutoffs gives an untruncated potential a cutoff in proportion to the edge of each size, of which the last is the smallest.
func (p *Plan) growCutoffs(b *model.Builder, variants []*variant) error {
	if !method.GrowsCutoff(p.Job) {
		return nil
	}
	m, err := b.Fork().Build()
	if err != nil || m.Substance == nil {
		return err
	}
	p.Job.Model.Cutoff.Auto()
	for _, v := range variants {
		growth := v.key / variants[len(variants)-1].key
		if p.Series.Key == "particles" {
			growth = math.Cbrt(growth)
		}
		jobfile.Lend(&v.Job.Model.Cutoff, growth*m.Substance.Scales().Cutoff, &p.Job.Model.Truncation)
	}
	return nil
}

// variants returns the job with each size in turn, and how to blame their key.
func (p *Plan) variants() (list []*variant, blame model.Blame, err error) {
	k := &p.Job.FiniteSize
	add := func(key float64) *keys.System {
		v := &variant{key, *p}
		v.Job = new(*p.Job)
		v.Job.FiniteSize = keys.Sizes{}
		list = append(list, v)
		return &v.Job.System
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
		p.Series.Key = "particles"
		return list, k.Particles.Errorf, nil
	case byStacks:
		for _, counts := range stacks {
			jobfile.Lend(&add(meanEdge(counts)).ClosePacked, counts, &k.ClosePacked)
		}
		p.Series.Key = "close_packed"
		return list, k.ClosePacked.Errorf, nil
	default:
		for _, edges := range cells {
			jobfile.Lend(&add(meanEdge(edges)).Cells, edges, &k.Cells)
		}
		p.Series.Key = "cells"
		return list, k.Cells.Errorf, nil
	}
	p.Series.Key = "box"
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
func (p *Plan) checkSeries(sizes int, blame model.Blame) error {
	const fixes = "fixes the size, which [finite_size] varies; remove it, or give a density"
	switch k := &p.Job.System; {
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
	case len(p.Phases) > 0:
		return p.Job.Method.Phases.Errorf("its files fix the size, which [finite_size] varies; name two lattices instead")
	case k.Configuration.Given():
		return k.Configuration.Errorf(fixes)
	case p.Job.Method.Range.Given():
		return p.Job.Method.Range.Errorf("suits one size only, and [finite_size] has several; remove it, and each finds its own")
	case p.Job.Run.TrajectoryEvery.Given():
		return p.Job.Run.TrajectoryEvery.Errorf("a trajectory is of one system, and [finite_size] has several; remove it")
	}
	return nil
}

func (v *variant) size() finitesize.Size {
	s := finitesize.Size{Key: v.key, Amount: float64(v.Particles()), Dimensions: cmp.Or(len(v.Setup.Start.Shape), 3)}
	s.Open = v.Setup.Ensemble == replica.MuVT
	if s.Open {
		s.Amount = v.Setup.Start.Volume
	}
	s.Local = v.Model.Spins != nil || s.Open && !v.Model.HasTail()
	return s
}

// sameShape reports whether two systems differ only in scale.
func sameShape(a, b *replica.Setup) bool {
	if x, y := a.Start.Shape, b.Start.Shape; len(x) > 0 {
		return slices.EqualFunc(x, y, func(m, n int) bool { return m*y[0] == n*x[0] })
	}
	return a.Start.Box.Same(b.Start.Box.Scaled(math.Cbrt(a.Start.Box.Volume() / b.Start.Box.Volume())))
}
