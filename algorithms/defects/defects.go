// Package defects finds the equilibrium fractions of vacancies and interstitials in a
// crystal (after Pronk and Frenkel).
//
// Defects that are rare do not meet, so each site is a small open system. If a particle
// adds f to the free energy, at fixed volume and number of sites, then the site is empty
// with the odds exp(βf − βμ), and has a second particle with the odds exp(βμ − βf).
// The chemical potential μ = F/N + P/ρ is that of the perfect crystal.
package defects

import (
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/integration"
	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/algorithms/internal/scheduler"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/defect"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Crystal says what to sample.
type Crystal struct {
	Lattice   crystal.Lattice   `store:"lattice"`
	Structure crystal.Structure `store:"structure"`
	Setup     replica.Setup     `store:"setup"` // but for its start
	Builder   flat.Builder      `store:"builder"`
	// FluidDensity, if positive, is that of the fluid with which the crystal coexists.
	FluidDensity float64 `store:"fluid_density"`
}

// Run is the state of the method, as plain data. Its parts begin in turn.
type Run struct {
	Crystal      `store:"crystal"`
	Walkers      int                 `store:"walkers"`
	Perfect      *integration.Run    `store:"perfect"`
	Vacancy      *Vacancy            `store:"vacancy"`
	Interstitial *Interstitial       `store:"interstitial"`
	Scheduler    scheduler.Scheduler `store:"scheduler"`

	model *defect.Model
}

// The parts, in their order.
const (
	perfect = iota
	vacancy
	interstitial
	parts
)

const melted = "the crystal melted or changed its structure, so there are no results: choose a colder or denser state, or another lattice"

// New starts a run.
func New(h *replica.Host, c Crystal, walkers int) (*Run, error) {
	free, err := integration.New(h, c.Setup, []crystal.Structure{c.Structure}, 0, walkers)
	return &Run{Crystal: c, Walkers: walkers, Perfect: free}, err
}

func (r *Run) members() []scheduler.Member {
	switch {
	case r.Vacancy == nil:
		return []scheduler.Member{r.Perfect}
	case r.Interstitial == nil:
		return []scheduler.Member{r.Perfect, r.Vacancy}
	}
	return []scheduler.Member{r.Perfect, r.Vacancy, r.Interstitial}
}

func label(part int) string {
	return [parts]string{"the perfect crystal", "the vacancy", "the interstitial"}[part]
}

// Advance makes one epoch, and reports whether the assessment may have changed.
// Once every part is sound, the turn goes to whichever does most for the result that
// is furthest from the goal.
func (r *Run) Advance(h *replica.Host, goal result.Precision) (bool, error) {
	substance := h.Model.Traits().Substance
	if r.model == nil {
		r.model = defect.New(substance, &r.Structure)
	}
	if r.Scheduler.Current != perfect {
		defer h.Use(r.model)()
	}
	if r.Scheduler.Current == vacancy {
		defer h.Observing(r.Vacancy.observer(r.model, len(r.Structure.Sites)))()
	}
	fresh, err := r.Scheduler.Advance(h, r.members(), nil)
	if !fresh || err != nil {
		return false, err
	}
	all := r.Scheduler.Assessments(r.members(), nil)
	worst := r.worst(all, goal)
	if !r.Scheduler.Choose(all, func(part int) float64 {
		if all[part].Progress < 1 {
			return math.MaxFloat32
		}
		return worst.variances[part] / float64(r.Scheduler.Trials[part])
	}) || len(all) == parts || failure(all) != "" {
		return true, nil
	}
	defer h.Use(r.model)()
	r.Scheduler.Current = len(all)
	if r.Vacancy != nil {
		r.Interstitial, err = newInterstitial(h, r.model, r.Setup, r.Vacancy.Sampler.Steps[1].Translate.Step, r.Builder, r.Walkers)
		return true, err
	}
	_, displacement := crystal.NewCellTheory(substance, r.Lattice, 1/r.Setup.Fields.Beta).At(r.density())
	r.Vacancy = newVacancy(h, r.model, r.Setup, 0.8*displacement*r.Structure.Spacing(), r.Walkers)
	return true, nil
}

func (c *Crystal) density() float64 {
	return float64(len(c.Structure.Sites)) / c.Structure.Box.Volume()
}

// failure says why there can be no results at all, or nothing.
func failure(all []result.Assessment) string {
	for _, a := range all[:min(len(all), interstitial)] {
		if a.Verdict == result.Hopeless && len(a.Results) == 0 {
			return a.Warnings[0]
		}
	}
	return ""
}

// Assess returns the fractions so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	all := r.Scheduler.Assessments(r.members(), nil)
	a := r.Scheduler.Summarize(all, parts, label)
	if why := failure(all); why != "" {
		a.Abandon(why)
		return a
	}
	for _, s := range r.sums(all) {
		a.Results = append(a.Results, result.Name([]result.Quantity{s.Quantity}, []result.Estimate{s.estimate()})...)
	}
	// Each defect shifts the chemical potential at which the next is made.
	const dilute = 0.01
	if x := math.Exp(a.Result(lnVacancies).Value); x > dilute || a.Result(lnInterstitials).Value > math.Log(dilute) {
		a.Warnings = append(a.Warnings, fmt.Sprintf("more than %g of the sites have a defect, so they may interact, which the results leave out", dilute))
	}
	maturity, lacking := a.Progress, slices.ContainsFunc(all, func(part result.Assessment) bool { return part.Verdict == result.Hopeless })
	if a.Verdict == result.Hopeless {
		a.Verdict = result.Sound
	}
	a.Progress = 0
	if len(a.Results) > 0 {
		a.Measure(goal)
	}
	a.Await(maturity)
	if lacking && a.Settled() {
		a.Verdict = result.Hopeless
	}
	return a
}

// Describe says how the numbers were obtained.
func (r *Run) Describe() (title, method string) {
	return "Point defects in " + r.Structure.Name,
		"The chemical potential of the perfect crystal came from an integration to the Einstein solid, and its pressure. " +
			"A vacancy was filled and emptied by test particles, with Bennett's estimate. An interstitial was grown by stages, " +
			"under multicanonical weights. Each particle kept to the cell about its site, so a defect is a cell with none or with two. " +
			"Each error adds up a jackknife over blocks of time in every part."
}

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	if f.Result(lnInterstitials).Valid() {
		r.Interstitial.illustrate(f)
	}
	if f.Result(solid.FreeEnergy).Valid() {
		r.Perfect.Illustrate(f)
	}
}
