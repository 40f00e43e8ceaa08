// Package integration finds the free energy of a crystal by integrating along a
// path to the Einstein solid, whose free energy is known (Frenkel and Ladd).
// Given two crystals it does so for each, and takes the difference. The path of a
// fluid starts from the ideal gas.
package integration

import (
	"cmp"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/algorithms/internal/scheduler"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Run is the state of the method, as plain data.
type Run struct {
	Phases    []*Phase            `store:"phases"`
	Scheduler scheduler.Scheduler `store:"scheduler"`
	// Untruncated adds the [domain.Remainder] to the results.
	Untruncated bool `store:"untruncated"`
}

// New starts a run on one structure or two, at fixed volume. With 0 points it
// chooses their number. The start of the setup is not used.
func New(h *replica.Host, setup replica.Setup, structures []crystal.Structure, points, walkers int) (*Run, error) {
	r := new(Run)
	for i := range structures {
		p := &Phase{Walkers: walkers, Points: cmp.Or(points, firstPoints), Fixed: points > 0}
		p.Specimen = solid.Specimen{Crystal: crystal.Spec{Phases: structures[i : i+1]}, Setup: setup}
		leave, err := p.Specimen.Enter(h)
		if err != nil {
			return nil, err
		}
		p.Harmonics, p.Pilot = p.Specimen.Harmonics(), solid.NewPilot(h, &p.Specimen, walkers)
		leave()
		r.Phases = append(r.Phases, p)
	}
	return r, nil
}

// Quantities lists the results that may be given a precision.
func Quantities(structures []crystal.Structure) (list []result.Quantity) {
	if len(structures) > 1 {
		list = []result.Quantity{{Name: solid.Difference}}
	}
	for _, s := range structures {
		for _, q := range quantities() {
			if len(structures) > 1 {
				q.Name += "_" + s.Name
			}
			list = append(list, q)
		}
	}
	return list
}

func (r *Run) name(phase int) string {
	if leg := r.Phases[phase].Leg; leg != nil {
		return leg.name()
	}
	return r.Phases[phase].Specimen.Crystal.Phases[0].Name
}

func (r *Run) fluid() bool { return r.Phases[0].Leg != nil }

// Advance makes one epoch, and reports whether the assessment may have changed.
// The turn goes to the phase in which a trial removes the most variance.
func (r *Run) Advance(h *replica.Host, _ result.Precision) (bool, error) {
	fresh, err := r.Scheduler.Advance(h, scheduler.Members(r.Phases), nil)
	if fresh && err == nil {
		r.sampleRemainder(h)
		phases := r.Scheduler.Assessments(scheduler.Members(r.Phases), nil)
		r.Scheduler.Choose(phases, func(i int) float64 {
			return math.Pow(phases[i].Result(solid.FreeEnergy).Error, 2) / float64(r.Scheduler.Trials[i])
		})
	}
	return fresh, err
}

// Assess returns the free energies so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	phases := r.Scheduler.Assessments(scheduler.Members(r.Phases), nil)
	r.addRemainders(phases)
	a := phases[0]
	a.Warnings = slices.Clone(a.Warnings)
	if r.fluid() {
		a = r.join(phases)
	} else if len(phases) > 1 {
		a = r.compare(phases)
	}
	a.Progress = 0
	if len(a.Results) > 0 {
		a.Measure(goal)
	}
	// The errors that no sampling removes must leave room for the goal.
	floor := 0.0
	for i, p := range r.Phases {
		if errors := phases[i].Table("errors"); errors.Name != "" {
			if !r.fluid() {
				floor = math.Hypot(floor, errors.Column("finite_stiffness").Values[0])
				floor = math.Hypot(floor, errors.Column("rounding").Values[0])
			}
			if p.Fixed || p.Points == MaxPoints {
				floor = math.Hypot(floor, errors.Column("quadrature").Values[0])
			}
		}
	}
	solid.JudgeFloor(&a, goal, floor, "the quadrature, any finite stiffness and rounding")
	return a
}

// summarize returns an assessment without results, and whether every phase has its own.
func (r *Run) summarize(phases []result.Assessment) (a result.Assessment, complete bool) {
	a = r.Scheduler.Summarize(phases, len(phases), r.name)
	if i := slices.IndexFunc(phases, func(p result.Assessment) bool { return p.Verdict == result.Hopeless }); i >= 0 {
		a.Abandon(phases[i].Warnings[0])
	}
	return a, !slices.ContainsFunc(phases, func(p result.Assessment) bool { return !p.Result(solid.FreeEnergy).Valid() })
}

// stack joins the tables of the phases, with a column that numbers them.
func stack(phases []result.Assessment, key string) (tables []result.Table) {
	for k, t := range phases[0].Tables {
		parts := make([]result.Table, len(phases))
		numbers := result.ExactColumn(key, len(phases), func(i int) float64 { parts[i] = phases[i].Tables[k]; return float64(i) })
		tables = append(tables, result.Stack(t.Title, numbers, parts))
	}
	return tables
}

func (r *Run) compare(phases []result.Assessment) result.Assessment {
	a, complete := r.summarize(phases)
	if !complete {
		return a
	}
	difference := phases[1].Result(solid.FreeEnergy).Minus(phases[0].Result(solid.FreeEnergy))
	a.Results = []result.Quantity{{Name: solid.Difference, Meaning: solid.DifferenceMeaning(r.name(0), r.name(1), replica.NVT), Estimate: difference}}
	a.Results = append(a.Results, solid.Harmonic(slices.Concat(r.Phases[0].Harmonics, r.Phases[1].Harmonics), r.Phases[0].Path.Beta)...)
	a.Omit("harmonic_" + solid.FreeEnergy)
	if r.Untruncated {
		a.Omit("harmonic_" + solid.Difference)
	}
	for i, phase := range phases {
		for _, q := range phase.Results {
			q.Name, q.Meaning = q.Name+"_"+r.name(i), r.name(i)+": "+q.Meaning
			a.Results = append(a.Results, q)
		}
	}
	a.Tables = stack(phases, "phase")
	return a
}

// Form says how the results depend on size.
func (r *Run) Form(name string, s scaling.Size) scaling.Form {
	if r.fluid() {
		return fluidForm(name, s)
	}
	return solid.Form(name, s)
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	if r.fluid() {
		return "Free energy of a fluid", "Independent walkers sampled points on a route to the ideal gas, well above any critical temperature: " +
			"by the energy as far as the fluid had to be heated, by the pressure as far as it had to be expanded, and by test particles as " +
			"the box was emptied. The slope of βF was integrated by Gauss and " +
			"Legendre's rule. The error combines a jackknife over blocks of time with that of the rule."
	}
	title = "Free energy of a crystal"
	if len(r.Phases) > 1 {
		title = "Free energies of " + r.name(0) + " and " + r.name(1)
	}
	return title, "Independent walkers sampled points on a path from the crystal to an Einstein solid, with the center of mass free, " +
		"and the slope of βF was integrated by Gauss and Legendre's rule. The error combines a jackknife over blocks of time " +
		"with those of the rule and, for a hard core, of the correction for springs of finite stiffness."
}

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	if len(f.Results) == 0 {
		return
	}
	plot := result.Plot{Name: "integrand", Title: "From the crystal to the Einstein solid", XLabel: "t", YLabel: "d(βF/N)/dt",
		Caption: "The curve must be smooth: a step would be a transition on the way."}
	if r.fluid() {
		plot.Title = "From the fluid to the ideal gas"
	}
	for i, p := range r.Phases {
		a := p.Assess(nil)
		points := a.Table("points")
		y := points.Column("integrand")
		plot.Series = append(plot.Series, result.Series{Label: r.name(i), Color: i, X: points.Column("t").Values, Y: y.Values, YError: y.Errors})
	}
	f.Plots = append(f.Plots, plot)
}
