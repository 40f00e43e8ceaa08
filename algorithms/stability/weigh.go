package stability

import (
	"cmp"
	"math"
	"slices"

	"github.com/binodal/binodal/replica"
)

// own returns the branch that a phase of a state lies on, or −1.
func (s *State) own(p Phase, branches []branch) int {
	named := func(name string) int {
		return slices.IndexFunc(branches, func(b branch) bool { return b.name == name })
	}
	dense := max(named(liquidName), named(fluidName))
	if p.Lattice != fluid {
		crystal := named(string(p.Lattice))
		miss := func(i int) float64 { return math.Abs(branches[i].densityAt(s.Beta*s.Pressure) - p.Density) }
		if crystal >= 0 && dense >= 0 && len(s.Phases) == 1 && !math.IsNaN(s.Pressure) && miss(dense) < miss(crystal) {
			return dense // it has melted
		}
		return crystal
	}
	vapor := named(vaporName)
	miss := func(i int) float64 { return math.Abs(branches[i].of(p.Density).density - p.Density) }
	if vapor >= 0 && (miss(vapor) == 0 || dense >= 0 && miss(vapor) < miss(dense)) {
		return vapor
	}
	return dense
}

// weigh finds the rival that does best against a state. It leaves the standing at Stable, unless
// that is plainly Separating.
func (s *State) weigh(branches []branch) Verdict {
	var own []int
	for _, p := range s.Phases {
		if i := s.own(p, branches); i >= 0 {
			own = append(own, i)
		}
	}
	if len(own) == 0 {
		return Verdict{}
	}
	// Of two phases that coexist, the one that the surveys favor stands for both.
	pressure, coexisting := s.Beta*s.Pressure, len(s.Phases) > 1
	phase := &branches[slices.MinFunc(own, func(i, j int) int {
		return cmp.Compare(branches[i].lnActivity(pressure), branches[j].lnActivity(pressure))
	})]
	var here node
	switch density := s.Phases[0].Density; {
	case coexisting || s.Ensemble == replica.NPT:
		here = phase.at(phase.lnActivity(pressure))
	case s.Ensemble == replica.MuVT:
		here = phase.at(s.LnActivity)
	default:
		here = phase.of(density)
		if phase.name == vaporName && here.density < density || phase.name == liquidName && here.density > density {
			return Verdict{Standing: Separating, Phase: fluidName}
		}
	}
	v := Verdict{Phase: phase.name, Margin: math.Inf(-1)}
	for i, rival := range branches {
		if slices.Contains(own, i) {
			continue
		}
		// The difference in βP at equal activity, over the greater density, is the distance in βμ from coexistence.
		there := rival.at(here.lnActivity())
		margin := (there.pressure - here.pressure) / max(there.density, here.density)
		switch {
		case coexisting || s.Ensemble != replica.NPT:
		case pressure > 0:
			margin, there.density = phase.lnActivity(pressure)-rival.lnActivity(pressure), rival.densityAt(pressure)
		case pressure == 0 && rival.name == vaporName:
			continue // since that stands for the vapor pressure
		}
		if margin > v.Margin {
			v.Rival, v.Margin, v.Density = rival.name, margin, there.density
		}
	}
	return v
}
