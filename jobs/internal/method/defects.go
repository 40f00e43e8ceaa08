package method

import (
	"github.com/binodal/binodal/algorithms/defects"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// defects plans the vacancies and interstitials of a crystal.
func (p *Planner) defects() (Recipe, error) {
	k := &p.Job.System
	if k.Configuration.Given() {
		return Recipe{}, k.Configuration.Errorf("defects need sites that are all alike; name a lattice instead")
	}
	if err := p.LimitSize("the method defects", mostIntegrated(2)); err != nil {
		return Recipe{}, err
	}
	r, phases, err := p.fixedVolume(p.OnePhase)
	if err != nil {
		return r, err
	}
	const fewest = 30
	n := len(phases[0].Sites)
	if n < fewest {
		return r, p.SizeKey(nil)("defects need at least %d sites, and there are %d", fewest, n)
	}
	c := defects.Crystal{Lattice: crystal.Lattice(k.Lattice.Peek()), Structure: phases[0], Setup: r.Setup, Builder: p.builder()}
	key := &p.Job.Method.FluidDensity
	c.FluidDensity, _ = key.Auto()
	if c.FluidDensity*phases[0].Box.Volume() >= float64(n) {
		return r, key.Errorf("must be below that of the crystal, with which the fluid coexists")
	}
	r.OnSites, r.Targets = false, c.Quantities()
	r.Precision = result.Precision{{Name: r.Targets[0].Name, Value: 0.05}, {Name: r.Targets[1].Name, Value: 0.1}}
	r.Tail = p.tailCheck(&r, phases)
	r.Start = func(h *replica.Host, walkers int, _ Method) (Method, error) {
		return defects.New(h, c, walkers)
	}
	return r, nil
}
