package sampler

import (
	"fmt"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Evidence is what was sampled in one state.
type Evidence struct {
	thermo.State
	Shifting bool // the composition fluctuates
}

// Supports reports whether the sampling has seen enough of a quantity's fluctuations to give it an
// error, or whether it has none. See [block.Spread] for rare.
func (s *Sampler) Supports(name string, rare bool, e Evidence) bool {
	is := func(prefixes ...string) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
	}
	const leastContacts = 100
	alone := e.Mean(replica.N) == 1 && e.Variance(replica.N) == 0
	switch {
	case is("energy", "heat_capacity"):
		if is("heat_capacity") && s.Ensemble == replica.NPT { // where the volume has a share in it
			return !rare
		}
		return !s.Interaction.Thermal || alone || !rare && s.contacts(e) >= leastContacts
	case is("pressure", "ln_activity"):
		if s.Interaction.Size == 0 || alone {
			return true
		}
		// Where the density fluctuates, its noise outweighs a few contacts.
		return !rare && (s.Ensemble != replica.NVT || !is("pressure") || s.contacts(e) >= leastContacts*pressureEvery)
	case is("magnetization", "susceptibility"):
		return !rare
	case is("mole_fraction", "density_", "mass_density_"):
		return !rare || !e.Shifting
	}
	return true
}

// contacts estimates how many close pairs were observed: as many as chance would bring about or, if
// the particles stick, as the variance of the energy shows.
func (s *Sampler) contacts(e Evidence) float64 {
	pairs := (e.Mean(replica.NSquared) - e.Mean(replica.N)) / 2
	size := s.Interaction.Size
	chance := pairs * 4 * (size * size * size) / e.Mean(replica.Volume)
	scale := max(s.Interaction.Depth, 1/e.Beta)
	return e.Sums[replica.Count] * max(chance, e.Variance(replica.E)/(scale*scale))
}

// Supported returns the quantities that the sampling [Sampler.Supports], with their estimates, and the names of the others.
func (s *Sampler) Supported(quantities []result.Quantity, spread block.Spread, e Evidence) (supported []result.Quantity, unseen []string) {
	estimates := slices.Clone(spread.Estimates)
	for k, q := range quantities {
		if estimates[k].Valid() && !s.Supports(q.Name, spread.Rare[k], e) {
			estimates[k], unseen = result.Missing(), append(unseen, q.Name)
		}
	}
	return result.Name(quantities, estimates), unseen
}

// LeaveOut says why some quantities, if any, are missing from an assessment that has been measured.
func (s *Sampler) LeaveOut(a *result.Assessment, unseen []string, goal result.Precision) {
	events := "particles met, or changed their kind,"
	if s.Ensemble == replica.Spins {
		events = "spins flipped"
	}
	a.LeaveOut(unseen, goal, float64(s.Counts[0].Trials)/float64(Patience(s.Sweep)),
		"there is no %s, since "+events+" too seldom to give an error", "choose a state with more such events, or a larger system")
}

// JudgeCold says so if a state is too cold to have a heat capacity.
func JudgeCold(a *result.Assessment, e Evidence) {
	if e.TooCold() {
		a.Warnings = append(a.Warnings, fmt.Sprintf("there is no heat_capacity where kT is below %.0e of a particle's energy, "+
			"since the fluctuations are then as small as the rounding of single precision", thermo.Coldest))
	}
}
