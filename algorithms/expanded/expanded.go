// Package expanded samples an expanded ensemble: each walker moves over a ladder
// of fields as well as over configurations, under weights that it learns on the
// way. On a ladder of temperatures this is simulated tempering.
//
// The rung is an order parameter like any other, so this is multicanonical
// sampling, and ln Π of a rung is minus its βF.
package expanded

import (
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// Options say what to sample.
type Options struct {
	Temperatures []float64    `store:"temperatures"`  // by rung
	LnActivities []float64    `store:"ln_activities"` // by rung, or nil for that of the setup
	Builder      flat.Builder `store:"builder"`
}

// Run is the state of the method, as plain data.
type Run struct {
	Options Options      `store:"options"`
	Size    float64      `store:"size"`    // particles or, if their number changes, volume
	Thermal bool         `store:"thermal"` // see [domain.Interaction]
	Sampler flat.Sampler `store:"sampler"`
	Ends    []End        `store:"ends"` // none unless the ladder may cross a transition of first order
}

// End is the energy of a spin in the phase that is stable on the first rung, or on the last.
type End struct {
	Rung            int     `store:"rung"`
	Mean, Deviation float64 `store:"mean,deviation"`
}

// New starts a run.
func New(h *replica.Host, setup replica.Setup, o Options, walkers int) (*Run, error) {
	r := &Run{Options: o, Size: float64(setup.Start.Particles + setup.Scatter), Thermal: h.Model.Traits().Thermal}
	if setup.Ensemble == replica.MuVT {
		r.Size = setup.Start.Volume
	}
	spec := flat.Spec{
		Axis: replica.Axis{Variable: replica.Rung, Width: 1, Reach: 1}, Builder: o.Builder, Stride: 2, LongestStep: math.Inf(1),
		Limits: [2]float64{0, float64(len(o.Temperatures) - 1)}, Keep: [2]bool{true, true}, Even: true,
	}
	for rung, temperature := range o.Temperatures {
		f := setup.Fields
		f.Beta = 1 / temperature
		if len(o.LnActivities) > 0 {
			f.LnActivity = o.LnActivities[rung]
		}
		spec.Ladder = append(spec.Ladder, f)
	}
	setup = setup.Under(h.Model, spec.Ladder[0])
	density := float64(setup.Start.Particles+setup.Scatter) / setup.Start.Volume
	setup.Moves.Aggregate.Radius = move.AggregationRadius(h.Model.Traits(), 1/slices.Min(o.Temperatures), density)
	if spins := h.Model.Traits().Spins; spins != nil && spins.States() > 2 {
		for _, rung := range []int{0, len(spec.Ladder) - 1} {
			mean, deviation := spins.StableEnergy(setup.Start.Shape, spec.Ladder[rung])
			r.Ends = append(r.Ends, End{rung, mean, deviation})
		}
	}
	var err error
	r.Sampler, err = flat.New(h, setup, spec, walkers, nil)
	return r, err
}

// Names lists the columns of the table of states that have errors.
func Names(e replica.Ensemble) []string {
	if e == replica.NPT || e == replica.MuVT {
		return []string{"free_energy_change", "energy", "density"}
	}
	return []string{"free_energy_change", "energy"}
}

// Teams returns the walkers, for a checkpoint.
func (r *Run) Teams() []*replica.Team { return []*replica.Team{&r.Sampler.Team} }

// Advance makes one epoch, and reports whether the assessment may have changed.
func (r *Run) Advance(h *replica.Host, _ result.Precision) (bool, error) { return r.Sampler.Advance(h) }

// Sources returns nothing, since only averages are kept.
func (r *Run) Sources() []reweight.Source { return nil }

// Assess returns the table of states so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	a, ready := r.Sampler.Begin()
	temperatures := r.Options.Temperatures
	if side := slices.Index(r.Sampler.Blocked[:], true); side >= 0 {
		a.Abandon(fmt.Sprintf("the walkers froze or could not hop on beyond T = %g, so there are no results: "+
			"add rungs there, or end the ladder sooner", temperatures[int(r.Sampler.Spec.Limits[side])]))
		return a
	}
	if !ready {
		return a
	}
	n := len(temperatures)
	spread := r.Sampler.Jackknife(func(p flat.Profile) []float64 {
		values := make([]float64, 3*n)
		for k := range n {
			values[k], values[n+k], values[2*n+k] = (p.LnP[0]-p.LnP[k])/r.Size, p.Energy[k]/p.Particles[k], p.Density[k]
		}
		return values
	})
	unseen := r.leaveOut(&spread)
	states := result.Table{Name: "states", Title: "Averages on each rung", Columns: []result.Column{{Name: "temperature", Values: temperatures}}}
	if len(r.Options.LnActivities) > 0 {
		states.Columns = append(states.Columns, result.Column{Name: "ln_activity", Values: r.Options.LnActivities})
	}
	for i, name := range Names(r.Sampler.Setup.Ensemble) {
		states.Columns = append(states.Columns, result.NewColumn(name, spread.Estimates[i*n:][:n]))
	}
	hops := r.hopTable()
	a.Tables = []result.Table{states, hops}
	for k, rate := range hops.Column("acceptance").Values {
		if rate < 0.02 {
			a.Warnings = append(a.Warnings, fmt.Sprintf("only %.2g%% of the hops between T = %g and %g succeed, so the two hardly overlap: "+
				"add a rung between them", 100*rate, temperatures[k], temperatures[k+1]))
		}
	}
	a.Measure(goal)
	r.Sampler.Judge(&a, spread.Correlations)
	r.judgeGaps(&a, unseen, goal)
	r.judgeEnds(&a, spread.Estimates[n:])
	sampler.JudgeRoom(&a, new(r.Sampler.Total()))
	return a
}

func (r *Run) hopTable() result.Table {
	t := r.Options.Temperatures
	return result.Table{Name: "hops", Title: "Hops between rungs", Columns: []result.Column{
		{Name: "temperature", Values: t[:len(t)-1]},
		{Name: "next_temperature", Values: t[1:]},
		// Half of the attempts go each way.
		result.ExactColumn("acceptance", len(t)-1, func(k int) float64 { return 2 * r.Sampler.Rate(k) }),
	}}
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	return "Expanded ensemble", "Each walker moved over the ladder of states, under weights that were learned first. " +
		"Changes in βF are per particle or site, or per volume where the number of particles changes. " +
		"They come from the transition counts of the production run alone. " +
		"Each error is one standard error, from a jackknife over blocks of time."
}

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	states := f.Table("states")
	if states.Name == "" {
		return
	}
	for _, y := range [][3]string{{"free_energy_change", "Free energy", "change in βF"}, {"energy", "Energy", "energy per particle U/N"}} {
		c := states.Column(y[0])
		f.Plots = append(f.Plots, result.Plot{
			Name: y[0], Title: y[1] + " along the ladder", XLabel: "temperature T", YLabel: y[2],
			Series: []result.Series{{X: r.Options.Temperatures, Y: c.Values, YError: c.Errors}},
		})
	}
	f.Tables, f.Arrays = append(f.Tables, r.Sampler.WindowTable()), append(f.Arrays, r.Sampler.Arrays()...)
}
