package jobs

import (
	"github.com/binodal/binodal/algorithms/defects"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// defects plans the vacancies and interstitials of a crystal.
func (p *planner) defects() (recipe, error) {
	k := &p.job.System
	if k.Configuration.Given() {
		return recipe{}, k.Configuration.Errorf("defects need sites that are all alike; name a lattice instead")
	}
	if err := p.limitSize("the method defects", mostIntegrated(2)); err != nil {
		return recipe{}, err
	}
	r, phases, err := p.fixedVolume(p.onePhase)
	if err != nil {
		return r, err
	}
	const fewest = 30
	n := len(phases[0].Sites)
	if n < fewest {
		return r, p.sizeKey(nil)("defects need at least %d sites, and there are %d", fewest, n)
	}
	c := defects.Crystal{Lattice: crystal.Lattice(k.Lattice.Peek()), Structure: phases[0], Setup: r.setup, Builder: p.builder()}
	key := &p.job.Method.FluidDensity
	c.FluidDensity, _ = key.Auto()
	if c.FluidDensity*phases[0].Box.Volume() >= float64(n) {
		return r, key.Errorf("must be below that of the crystal, with which the fluid coexists")
	}
	r.onSites, r.unweighable, r.targets = false, true, c.Names()
	r.precision = result.Precision{{Name: r.targets[0], Value: 0.05}, {Name: r.targets[1], Value: 0.1}}
	r.tail = p.tailCheck(&r, phases)
	r.start = func(h *replica.Host, walkers int) (methods, error) {
		run, err := defects.New(h, c, walkers)
		return methods{Defects: run}, err
	}
	return r, nil
}
