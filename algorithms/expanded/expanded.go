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

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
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

// Quantities lists the columns of the table of states that have errors.
func Quantities(e replica.Ensemble) []result.Quantity {
	list := append([]result.Quantity{{Name: "free_energy_change"}}, thermo.Averages(replica.NVT).Quantities()...)
	switch e {
	case replica.MuVT:
		list[0].Dimension = units.Density
	case replica.NVT, replica.Spins:
		return list[:2]
	}
	return list
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (r *Run) Advance(h *replica.Host, _ result.Precision) (bool, error) { return r.Sampler.Advance(h) }

// Assess returns the table of states so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	a, ready := r.Sampler.Begin()
	temperatures := r.Options.Temperatures
	if side := slices.Index(r.Sampler.Blocked[:], true); side >= 0 {
		a.Abandon(fmt.Sprintf("the walkers froze or could not hop on beyond T = %g, so there are no results: "+
			"add rungs there, or end the ladder sooner", units.Temperature.Of(temperatures[int(r.Sampler.Spec.Limits[side])])))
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
	states := result.Table{Name: "states", Title: "Averages on each rung", Columns: []result.Column{result.Temperature().Column(temperatures)}}
	if len(r.Options.LnActivities) > 0 {
		states.Columns = append(states.Columns, result.Column{Name: "ln_activity", Values: r.Options.LnActivities})
	}
	for i, q := range Quantities(r.Sampler.Setup.Ensemble) {
		states.Columns = append(states.Columns, result.NewColumn(q.Name, spread.Estimates[i*n:][:n]).Of(q.Dimension))
	}
	hops := r.hopTable()
	a.Tables = []result.Table{states, hops}
	for k, rate := range hops.Column("acceptance").Values {
		if rate < 0.02 {
			a.Warnings = append(a.Warnings, fmt.Sprintf("only %.2g%% of the hops between T = %g and %g succeed, so the two hardly overlap: "+
				"add a rung between them", 100*rate, units.Temperature.Of(temperatures[k]), units.Temperature.Of(temperatures[k+1])))
		}
	}
	a.Measure(goal)
	r.Sampler.Judge(&a, spread.Correlations)
	patience := sampler.Patience(int64(r.Sampler.Setup.Start.Particles + r.Sampler.Setup.Scatter))
	a.LeaveOut(unseen, goal, float64(r.Sampler.Posts[0].Counts.Trials)/float64(patience),
		"some rungs have no %s, since too little happened there to give an error", "choose states with more events, or a larger system")
	r.judgeEnds(&a, spread.Estimates[n:])
	sampler.JudgeRoom(&a, new(r.Sampler.Total()))
	return a
}

func (r *Run) hopTable() result.Table {
	t := r.Options.Temperatures
	return result.Table{Name: "hops", Title: "Hops between rungs", Columns: []result.Column{
		result.Temperature().Column(t[:len(t)-1]),
		{Name: "next_temperature", Values: t[1:], Dimension: units.Temperature},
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
			Name: y[0], Title: y[1] + " along the ladder", XLabel: "temperature T", XDimension: units.Temperature, YLabel: y[2], YDimension: c.Dimension,
			Series: []result.Series{{X: r.Options.Temperatures, Y: c.Values, YError: c.Errors}},
		})
	}
	f.Tables, f.Arrays = append(f.Tables, r.Sampler.WindowTable()), append(f.Arrays, r.Sampler.Arrays()...)
}

// leaveOut withdraws the estimates that should fluctuate and hardly did, and returns the names of their columns.
func (r *Run) leaveOut(spread *block.Spread) (unseen []string) {
	n, ensemble := len(r.Options.Temperatures), r.Sampler.Setup.Ensemble
	varies := []bool{r.Thermal, r.Thermal, true}
	for column, q := range Quantities(ensemble) {
		for rung := range n {
			k := column*n + rung
			if k > 0 && (spread.Rare[k] && varies[column] || !spread.Estimates[k].Valid()) {
				spread.Estimates[k], unseen = result.Missing(), append(unseen, q.Name)
			}
		}
	}
	if ensemble == replica.MuVT && !slices.ContainsFunc(spread.Estimates[2*n:], result.Estimate.Valid) { // the box stayed empty
		copy(spread.Estimates[1:n], spread.Estimates[2*n:])
		unseen = slices.Insert(unseen, 0, Quantities(ensemble)[0].Name)
	}
	return slices.Compact(unseen)
}

// judgeEnds gives up if the walkers carried one phase into the other's part of the ladder.
func (r *Run) judgeEnds(a *result.Assessment, energies []result.Estimate) {
	const leastGap = 0.05 // of a latent heat
	for _, end := range r.Ends {
		if math.Abs(energies[end.Rung].Value-end.Mean) > max(5*end.Deviation, leastGap) {
			a.Abandon(fmt.Sprintf("at T = %g the walkers stayed in a metastable phase, with the energy %.3g and not %.3g, so there are no results: "+
				"across a first-order transition use the method multicanonical", r.Options.Temperatures[end.Rung], energies[end.Rung].Value, end.Mean))
		}
	}
}
