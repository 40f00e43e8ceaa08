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
	Sums     replica.Sums
	Beta     float64
	Shifting bool // the composition fluctuates
}

// Supports reports whether the sampling has seen enough of a quantity's fluctuations to give it an
// error, or whether it has none. See [block.Spread] for rare.
func (s *Sampler) Supports(name string, rare bool, e Evidence) bool {
	is := func(prefixes ...string) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
	}
	const leastContacts = 100
	alone := e.Sums.Mean(replica.N) == 1 && e.Sums.Variance(replica.N) == 0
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
	case is("mole_fraction", "density_"):
		return !rare || !e.Shifting
	}
	return true
}

// contacts estimates how many close pairs were observed: as many as chance would bring about or, if
// the particles stick, as the variance of the energy shows.
func (s *Sampler) contacts(e Evidence) float64 {
	pairs := (e.Sums.Mean(replica.NSquared) - e.Sums.Mean(replica.N)) / 2
	size := s.Interaction.Size
	chance := pairs * 4 * (size * size * size) / e.Sums.Mean(replica.Volume)
	scale := max(s.Interaction.Depth, 1/e.Beta)
	return e.Sums[replica.Count] * max(chance, e.Sums.Variance(replica.E)/(scale*scale))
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

// LeaveOut says why some quantities, if any, are missing from an assessment that has been measured. If
// the goal needs one, the run goes on until it is overdue.
func (s *Sampler) LeaveOut(a *result.Assessment, unseen []string, goal result.Precision) {
	if len(unseen) == 0 {
		return
	}
	events := "particles met, or changed their kind,"
	if s.Ensemble == replica.Spins {
		events = "spins flipped"
	}
	warning := fmt.Sprintf("there is no %s, since %s too seldom to give an error", strings.Join(unseen, ", "), events)
	switch {
	case !slices.ContainsFunc(unseen, goal.Has):
		a.Warnings = append(a.Warnings, warning)
	case s.Overdue():
		a.Warnings, a.Verdict = append(a.Warnings, warning+": choose a state with more such events, or a larger system"), result.Hopeless
	default:
		a.Progress = min(a.Progress, float64(s.Counts[0].Trials)/float64(Patience(s.Sweep)))
		a.Doubt(warning + ": run longer")
	}
}

// JudgeCold says so if a state is too cold to have a heat capacity.
func JudgeCold(a *result.Assessment, e Evidence) {
	if thermo.TooCold(e.Sums, e.Beta) {
		a.Warnings = append(a.Warnings, fmt.Sprintf("there is no heat_capacity where kT is below %.0e of a particle's energy, "+
			"since the fluctuations are then as small as the rounding of single precision", thermo.Coldest))
	}
}
