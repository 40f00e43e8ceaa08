package method

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/binodal/binodal/algorithms/gibbsduhem"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// A tailCheck keeps the artifact of a tail correction out of a comparison of two crystals: see
// [crystal.TailArtifact]. No error is reported as less than twice what the artifact does
// to the result, and if the precision does not allow that much, there is no result.
type tailCheck struct {
	substance domain.Substance
	crystals  []crystal.Structure // as they start
	fields    domain.Fields       // likewise
	isobaric  bool
	// target is for the result of the comparison. It is the method's own, unless the job gives one.
	target result.Target
	fix    string

	// Of a line in a parameter of the model: its name, and the model at any value.
	parameter string
	vary      func(value float64) (domain.Model, error)

	known map[[4]float64]float64 // the artifact, by the parameter, the temperature and the densities
}

// tailMargin is the least ratio of an error to the artifact.
const tailMargin = 2

// tailCheck returns the check for a recipe of one crystal or two, or nil without a tail. The
// first of the recipe's default precisions must be for its main result.
func (p *Planner) tailCheck(r *Recipe, crystals []crystal.Structure) *tailCheck {
	if !p.Model.HasTail() || p.Model.Untruncated() {
		return nil
	}
	fix := `use truncation = "lattice"`
	switch p.Job.Method.Name.Peek() {
	case "fast-growth":
		fix += " with the method integration"
	case "gibbs-duhem":
		fix += " with the method track"
	case "defects":
		fix = "lengthen the cutoff"
	}
	return &tailCheck{
		substance: p.Model.Substance, crystals: crystals, fields: r.Setup.Fields, isobaric: r.Setup.Ensemble == replica.NPT,
		target: r.Precision[0], fix: fix, parameter: p.Job.Method.Parameter.Peek(), vary: r.Vary, known: map[[4]float64]float64{},
	}
}

// lineTailCheck is tailCheck for a line by Gibbs–Duhem integration, if both its phases are crystals.
func (p *Planner) lineTailCheck(r *Recipe, c *gibbsduhem.Course) *tailCheck {
	var crystals []crystal.Structure
	for _, phase := range c.Phases {
		if !phase.Setup.Crystal {
			return nil
		}
		crystals = append(crystals, crystal.Structure{Name: phase.Name, Box: phase.Setup.Start.Box, Sites: phase.Setup.Start.Positions, Uniform: true})
	}
	return p.tailCheck(r, crystals)
}

// CheckTail adopts the job's precision, and refuses a comparison that is hopeless from the start.
// A stored run is let through, and loses its results when it is assessed. One crystal by itself
// gets a warning, since its free energy under a tail is what the literature tabulates.
func (p *Planner) CheckTail(c *tailCheck, goal result.Precision) error {
	if c == nil {
		return nil
	}
	if i := slices.IndexFunc(goal, func(t result.Target) bool { return t.Name == c.target.Name }); i >= 0 {
		c.target = goal[i]
	}
	artifact := crystal.TailArtifact(c.substance, 1/c.fields.Beta, c.crystals...)
	if len(c.crystals) == 1 {
		if !c.allows(1, artifact) {
			p.Warnings = append(p.Warnings, fmt.Sprintf("the results are those of the truncated model with its tail correction, which takes the neighbors "+
				"beyond the cutoff for uniform. They lie in shells, so βF/N of the untruncated potential differs by up to about %.2g: for that, %s", artifact, c.fix))
		}
		return nil
	}
	// At a pressure the densities are yet to be found, and so is the slope along a line. This
	// gives the job the benefit of both doubts: no two crystals differ by more in βH/N or βPV/N.
	const leeway, steepest = 10, 0.5
	best := result.Estimate{Value: math.MaxFloat64, Error: artifact}
	switch {
	case c.target.Name == "temperature":
		best = result.Estimate{Value: 1 / c.fields.Beta, Error: artifact / steepest / c.fields.Beta}
	case c.target.Name == "pressure":
		best = result.Estimate{Value: c.fields.Pressure, Error: artifact / steepest * c.fields.Pressure}
	case c.isobaric:
		best.Error /= leeway
	}
	if p.Saved || c.allows(best.Value, best.Error) {
		return nil
	}
	return p.Job.Model.Truncation.Errorf("%s", c.refusal(artifact))
}

// allows reports whether the precision has room for a shift in a value of the result.
func (c *tailCheck) allows(value, shift float64) bool {
	return tailMargin*shift <= c.target.Allowed(value)
}

func (c *tailCheck) refusal(artifact float64) string {
	return fmt.Sprintf("a tail correction takes the neighbors beyond the cutoff for uniform, but %s and %s have them in different shells. "+
		"That shifts the difference in their free energies by about %.2g kT for each particle, which is too much for the precision of %s: %s",
		c.crystals[0].Name, c.crystals[1].Name, artifact, c.target.Name, c.fix)
}

// artifact is that in βΔG/N at the state of a row, which is rounded so that it recurs.
func (c *tailCheck) artifact(at result.Row) float64 {
	rounded := func(x float64) float64 { return math.Exp(scalar.Round(math.Log(x), 3)) }
	state := [4]float64{at.Or(c.parameter, 0), rounded(at.Or("temperature", 1/c.fields.Beta))}
	crystals := slices.Clone(c.crystals)
	for i := range crystals {
		s := &crystals[i]
		start := float64(len(s.Sites)) / s.Box.Volume()
		state[2+i] = rounded(at.Or("density_"+s.Name, start))
		s.Box = s.Box.Scaled(math.Cbrt(start / state[2+i]))
	}
	if artifact, ok := c.known[state]; ok {
		return artifact
	}
	substance := c.substance
	if at(c.parameter).Valid() {
		m, _ := c.vary(state[0]) // every value was tried as the job was planned
		substance = m.Traits().Substance
	}
	c.known[state] = crystal.TailArtifact(substance, state[1], crystals...)
	return c.known[state]
}

// slope is that of βΔG/N in the result, at the most that the errors of a row allow.
func (c *tailCheck) slope(at result.Row) float64 {
	const errors = 3
	temperature := at.Or("temperature", 1/c.fields.Beta)
	switch c.target.Name {
	case "temperature":
		enthalpy := at("enthalpy_difference")
		return (math.Abs(enthalpy.Value) + errors*enthalpy.Error) / (temperature * temperature)
	case "pressure":
		a, b := at("density_"+c.crystals[0].Name), at("density_"+c.crystals[1].Name)
		return (math.Abs(a.Value-b.Value) + errors*math.Hypot(a.Error, b.Error)) / (a.Value * b.Value * temperature)
	}
	return 1
}

// Vet widens the errors of the comparison wherever it appears, or withdraws all results.
func (c *tailCheck) Vet(a *result.Assessment) {
	if c == nil || len(c.crystals) == 1 {
		return
	}
	refused := 0.0
	widened := func(at result.Row, e result.Estimate) float64 {
		if !e.Valid() {
			return e.Error
		}
		shift := c.artifact(at) / c.slope(at)
		if math.IsNaN(shift) {
			return e.Error
		}
		if !c.allows(e.Value, shift) {
			refused = max(refused, c.artifact(at))
		}
		return max(e.Error, tailMargin*shift)
	}
	// The method may keep what it returned, so only copies are altered.
	a.Results, a.Tables = slices.Clone(a.Results), slices.Clone(a.Tables)
	for i, q := range a.Results {
		if strings.HasPrefix(q.Name, c.target.Name) {
			a.Results[i].Error = widened(a.Result, q.Estimate)
		}
	}
	for i, t := range a.Tables {
		k := slices.IndexFunc(t.Columns, func(column result.Column) bool { return column.Name == c.target.Name })
		if k < 0 {
			continue
		}
		a.Tables[i].Columns = slices.Clone(t.Columns)
		errors := slices.Clone(t.Columns[k].Errors)
		for n := range errors {
			errors[n] = widened(t.Row(n), t.Columns[k].At(n))
		}
		a.Tables[i].Columns[k].Errors = errors
	}
	switch {
	case refused > 0:
		a.Abandon("there are no results, since " + c.refusal(refused))
	case a.Verdict == result.Hopeless && c.target.Name == "temperature": // a search that fails leaves no row to check
		a.Warnings = append(slices.Clone(a.Warnings), fmt.Sprintf("the tail correction shifts the difference in free energy by about %.2g kT "+
			"for each particle, which may have hidden a coexistence: %s", c.artifact(a.Result), c.fix))
	}
}
