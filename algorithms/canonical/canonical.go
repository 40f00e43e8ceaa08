// Package canonical samples one state point under its Boltzmann weight, at
// fixed volume, pressure or activity. Its walkers are independent.
package canonical

import (
	"slices"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/observe"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Observer says what is measured besides the usual averages.
type Observer = observe.Observer

// Run is the state of the method, as plain data.
type Run struct {
	Fields   domain.Fields   `store:"fields"`
	Crystal  bool            `store:"crystal"`
	Observer Observer        `store:"observer"`
	Sampler  sampler.Sampler `store:"sampler"`

	Contest *Contest `store:"contest"` // while it lasts, the sampler is its own
	Remark  string   `store:"remark"`  // a warning that it left
}

// New starts a run.
func New(h *replica.Host, setup replica.Setup, walkers int) (*Run, error) {
	r := &Run{Fields: setup.Fields, Crystal: setup.Crystal}
	return r, r.start(h, setup.Under(h.Model, setup.Fields), walkers)
}

func (r *Run) start(h *replica.Host, setup replica.Setup, walkers int) error {
	team, err := setup.NewTeam(h, walkers)
	if err == nil {
		r.Sampler = sampler.New(h, team, setup.Ensemble, setup.Start.Particles+setup.Scatter)
	}
	return err
}

// Quantities lists the results for a model in an ensemble.
func Quantities(e replica.Ensemble, m domain.Model, c Observer) []result.Quantity {
	return formulas(e, m.Traits().Magnet(), &c).Quantities()
}

func formulas(e replica.Ensemble, magnet bool, c *Observer) thermo.Formulas {
	list := thermo.Sampled(e, magnet)
	if c.Shifting { // the changes of composition would count in it
		list = slices.DeleteFunc(list, func(f result.Formula[thermo.State]) bool { return f.Name == "heat_capacity" })
	}
	return append(list, c.Formulas()...)
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (r *Run) Advance(h *replica.Host, goal result.Precision) (bool, error) {
	if r.Contest != nil {
		return r.advanceContest(h)
	}
	defer h.Observing(r.Observer.Observers()...)()
	fresh, err := r.Sampler.Advance(h, goal)
	if fresh && r.Sampler.Merged() {
		blocks := r.Sampler.Pooled()
		r.Observer.Controls = nil
		if r.Sampler.Ensemble == replica.NPT && r.Sampler.Total().TooSmall == 0 {
			r.Observer.Steady(blocks, r.Fields.Pressure)
		}
		r.Observer.Economize(blocks[block.Least/2:])
	}
	return fresh, err
}

// Assess returns the averages so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	if r.Contest != nil {
		return r.assessContest()
	}
	a, ready := r.Sampler.Begin()
	if !ready {
		return a
	}
	list, blocks := formulas(r.Sampler.Ensemble, r.Sampler.Magnet, &r.Observer), r.Sampler.Chained(0, 1)
	spread := thermo.Jackknife(list, blocks, r.Fields.Beta)
	evidence := sampler.Evidence{State: thermo.State{Sums: block.Sum(blocks), Beta: r.Fields.Beta}, Shifting: r.Observer.Shifting}
	var unseen []string
	a.Results, unseen = r.Sampler.Supported(list.Quantities(), spread, evidence)
	a.Measure(goal)
	r.Sampler.LeaveOut(&a, unseen, goal)
	sampler.JudgeCold(&a, evidence)
	if r.Remark != "" {
		a.Warnings = append(a.Warnings, r.Remark)
	}
	r.Observer.Judge(&a, evidence.Sums, "", goal)
	block.Judge(&a, len(blocks), spread.Correlations)
	r.Sampler.Judge(&a, blocks, r.Crystal)
	if len(a.Results) > 0 {
		r.Sampler.Compare(&a, 0, 1, r.Observer.Marks(), "pick one with a starting density, or use the multicanonical method")
	}
	return a
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	if r.Sampler.Ensemble == replica.Spins {
		return "Averages on a lattice", "Independent Metropolis walkers flipped spins, from a start in the stable phase, until the energy " +
			"showed no trend. In a field they also turned the whole lattice over. Averages were then taken at fixed trial counts. " +
			"Each error is one standard error, from a jackknife over blocks of time."
	}
	ensemble := []string{replica.NVT: "NVT", replica.NPT: "NPT", replica.MuVT: "μVT"}[r.Sampler.Ensemble]
	if r.Observer.Shifting && r.Sampler.Ensemble != replica.MuVT {
		ensemble = "semi-grand " + ensemble
	}
	tests := ""
	if r.Observer.TestParticles {
		tests = "Activities come from Widom's test particles. "
	}
	return "Averages in the " + ensemble + " ensemble",
		"Independent Metropolis walkers tuned their steps and ran until energy, density and pressure showed no trend. " +
			"The steps were then frozen, and averages taken at fixed trial counts. " + tests +
			"Each error is one standard error, from a jackknife over blocks of time."
}

// Sources returns the samples, for reweighting. Those that support no average
// where they were drawn support none elsewhere, so then there are none.
func (r *Run) Sources() []reweight.Source {
	a := r.Assess(nil)
	if !a.Result("energy").Valid() {
		return nil
	}
	return []reweight.Source{r.Sampler.Source([]domain.Fields{r.Fields})}
}
