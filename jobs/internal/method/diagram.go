package method

import (
	"slices"

	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/algorithms/diagram"
	"github.com/binodal/binodal/algorithms/gibbsduhem"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// phaseDiagram plans the whole diagram over some temperatures or pressures.
func (p *Planner) phaseDiagram() (r Recipe, err error) {
	const fewest = 100
	k := &p.Job.Method
	switch {
	case p.OneOfSeries:
		return r, k.Name.Errorf("phase-diagram chooses its own sizes; remove [finite_size]")
	case p.Job.Run.TrajectoryEvery.Given():
		return r, p.Job.Run.TrajectoryEvery.Errorf(manyStates)
	case p.Model.Mixture:
		return p.binaryDiagram()
	}
	q := diagram.Request{Tail: p.Model.HasTail()}
	if err := p.diagramRows(&q); err != nil {
		return r, err
	}
	usual := []string{"fcc", "hcp", "bcc"}
	if p.Model.Oriented() {
		usual = []string{}
	}
	for _, word := range k.Crystals.Or(usual) {
		if slices.Contains(q.Crystals, crystal.Lattice(word)) {
			return r, k.Crystals.Errorf("has %s twice", word)
		}
		q.Crystals = append(q.Crystals, crystal.Lattice(word))
	}
	if len(q.Crystals) == 0 && p.Model.Depth == 0 {
		return r, k.Crystals.Errorf("is empty, and particles that do not attract have only one fluid")
	}
	particles, sized := p.Job.System.Particles.Auto()
	if sized && (particles < fewest || particles > diagram.MostParticles) {
		return r, p.Job.System.Particles.Errorf("give from %d to %d for each phase, or leave it out", fewest, diagram.MostParticles)
	}
	q.Particles = int(particles)
	q.MaxDensity, _ = k.MaxDensity.Auto()
	m := p.Model.Substance
	if len(q.Temperatures) > 0 { // a guess from pressures takes seconds
		limits := q.FirstLimits(m)
		if needed := limits.Needed(m); needed > diagram.MostParticles {
			return r, p.Job.Model.Cutoff.Errorf("needs %.0f particles at a density of %.4g, and the limit is %d: shorten it, or the range", needed, units.Density.Of(limits.Ceiling), diagram.MostParticles)
		}
		r.Hottest = limits.Hottest
	}
	if guess, attracts := critical.FirstGuess(m); attracts {
		r.Hottest = max(r.Hottest, 1.3*guess)
	}
	if q.Tail && p.Model.Depth > 0 {
		smallest, _ := critical.SmallestEdge(m, true)
		edge := slices.Max(critical.Edges(smallest))
		if r.Vary, err = p.longerTails(domain.Cuboid(edge, edge, edge)); err != nil {
			return r, err
		}
	}
	r.Setup = replica.Setup{Ensemble: replica.NPT, Scatter: q.Particles} // which only describes the system
	r.Targets, r.Precision, r.Bulk, r.Untruncated = q.Quantities(), q.Precision(), !sized, true
	r.Start = func(_ *replica.Host, walkers int, _ Method) (Method, error) { return diagram.New(q, walkers), nil }
	return r, nil
}

// diagramRows reads the temperatures and the pressures. A model whose energy is always 0 needs neither.
func (p *Planner) diagramRows(q *diagram.Request) error {
	k := &p.Job.Method
	temperatures, _ := k.Temperatures.Lookup()
	if !p.Model.Thermal && !p.Model.Units.Real() && !k.Pressures.Given() {
		temperatures = k.Temperatures.Or([]float64{0.5, 1, 1.5, 2})
	}
	if err := checkDistinct(&k.Temperatures, temperatures); err != nil {
		return err
	}
	pressures, _ := k.Pressures.Lookup()
	q.Temperatures, q.Pressures = slices.Sorted(slices.Values(temperatures)), slices.Sorted(slices.Values(pressures))
	switch {
	case len(q.Temperatures)+len(pressures) == 0:
		return k.Temperatures.Errorf("missing; give a range, such as { from = 0.5, to = 2.0, step = 0.1 }, or pressures")
	case len(q.Temperatures) == 1 || len(q.Temperatures) > gibbsduhem.MaxValues:
		return k.Temperatures.Errorf("give from 2 to %d; for one, use the method integration or multicanonical", gibbsduhem.MaxValues)
	case len(pressures) > 0 && (q.Pressures[0] < 0 || q.Pressures[0] == 0 && (p.Model.Depth == 0 || !hasCrystals(p) && (k.Crystals.Given() || p.Model.Oriented()))):
		return k.Pressures.Errorf("must be above 0, or 0 for the melting of particles that attract")
	}
	return checkDistinct(&k.Pressures, pressures)
}
