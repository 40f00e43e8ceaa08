package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/stability"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/jobs/internal/start"
	"github.com/binodal/binodal/replica"
)

// A StatePoint is a state that the results describe, with the words that place it.
type StatePoint struct {
	stability.State
	key       string // T, or a parameter of the model
	value     float64
	dimension units.Dimension
}

// hasBulk reports whether a run's states can be compared with the phases of a bulk. A lattice
// sum has no fluid, a few particles no phases, and the diagram makes its own comparisons.
func (p *Plan) hasBulk() bool {
	const fewest = 14
	few := p.Setup.Ensemble != replica.MuVT && p.Particles() < fewest && !p.Bulk
	return p.Model.HasPhases() && !p.Model.OnSites && !few && p.Job.Method.Name.Peek() != "phase-diagram"
}

// ChoosesStart reports whether the walkers stay in whichever fluid they start in, and the job leaves that open.
func (p *Plan) ChoosesStart() bool {
	k := &p.Job.System
	plain := slices.Contains([]string{"canonical", "tempering", "expanded-ensemble"}, p.Job.Method.Name.Peek()) && !p.Job.Method.Path.Given()
	return p.hasBulk() && plain && k.LeavesDensityOpen(p.Setup.Ensemble) && !k.Lattice.Given() && !k.Configuration.Given()
}

// stated is the state that the job gives, with no phases.
func (p *Plan) stated() stability.State {
	f := p.Setup.Fields
	s := stability.State{Model: p.Model.Substance, Ensemble: p.Setup.Ensemble, Pressure: math.NaN(), LnActivity: f.LnActivity}
	s.Beta = f.Beta
	if s.Ensemble == replica.NPT {
		s.Pressure = f.Pressure
	}
	return s
}

// Coldest is stated, at the foot of any ladder.
func (p *Plan) Coldest() stability.State {
	s := p.stated()
	if ladder := slices.Concat(p.Job.Method.Temperatures.Peek(), p.Job.Method.TemperatureRange.Peek()); len(ladder) > 0 {
		s.Beta = 1 / slices.Min(ladder)
	}
	return s
}

// StatePoints reads the states off the rows of a line or a ladder, or else off the results.
func (p *Plan) StatePoints(f *result.Findings) (points []StatePoint) {
	if !p.hasBulk() {
		return nil
	}
	t := f.Table("coexistence")
	if t.Name == "" && !p.Job.Method.Path.Given() { // on a path the rungs have both fluids
		t = f.Table("states")
	}
	rows := t.Rows()
	if len(t.Columns) < 2 && len(f.Results) > 0 {
		rows = []result.Row{f.Result}
	} else if len(t.Columns) < 2 {
		return nil
	}
	for _, at := range rows {
		if c, ok := p.statePoint(func(name string) float64 { return at(name).Value }); ok {
			points = append(points, c)
		}
	}
	slices.SortFunc(points, func(a, b StatePoint) int { return cmp.Compare(a.value, b.value) })
	return points
}

// statePoint reads one state, given the value of each name or NaN.
func (p *Plan) statePoint(value func(name string) float64) (c StatePoint, ok bool) {
	c = StatePoint{State: p.stated(), key: "T", value: value("temperature"), dimension: units.Temperature}
	if math.IsNaN(c.value) {
		c.value = 1 / c.Beta
	} else {
		c.Beta = 1 / c.value
	}
	if p.Job.Method.Parameter.Given() {
		c.key, c.dimension = p.Job.Method.Parameter.Peek(), p.Job.Method.Values.Dimension()
		c.value, c.Parameter = value(c.key), value(c.key)
		varied, err := p.Vary(c.value)
		if err != nil {
			return c, false
		}
		c.Model = varied.Traits().Substance
	}
	c.Phases = p.phasesIn(value)
	for _, name := range []string{"pressure_vapor", "pressure", "pressure_bulk"} {
		given := c.Ensemble == replica.NPT && len(c.Phases) == 1 && !p.Job.Method.Phases.Given()
		if found := value(name); !math.IsNaN(found) && !given {
			c.Pressure = found
		}
	}
	return c, len(c.Phases) == 1 || len(c.Phases) == 2 && !math.IsNaN(c.Pressure)
}

// phasesIn returns the phases of a state. One crystal stands for two, and fcc for hcp.
func (p *Plan) phasesIn(value func(name string) float64) (phases []stability.Phase) {
	lattice := func(word string) crystal.Lattice {
		l, _ := start.LatticeNamed(word)
		if l == crystal.HCP {
			return crystal.FCC
		}
		return l
	}
	for _, name := range []string{"vapor", "liquid", "fluid"} {
		if density := value("density_" + name); density > 0 {
			phases = append(phases, stability.Phase{Density: density})
		}
	}
	for _, name := range []string{"fcc", "hcp", "bcc", "sc"} {
		if density := value("density_" + name); density > 0 {
			return append(phases, stability.Phase{Lattice: lattice(name), Density: density})
		}
	}
	density := value("density")
	if p.Setup.Ensemble == replica.NVT && p.Job.Method.Name.Peek() != "gibbs" {
		density = float64(p.Particles()) / p.Setup.Start.Volume
	}
	switch words := append(slices.Clone(p.Job.Method.Phases.Peek()), p.Job.System.Lattice.Peek()); {
	case len(phases) > 0 || !(density > 0) || len(p.Phases) > 0 || p.Configuration != nil && p.Setup.Crystal:
		return phases
	case p.Job.Method.Name.Peek() == "critical-point": // where two fluids meet
		return []stability.Phase{{Density: density / 2}, {Density: 2 * density}}
	case p.Setup.Crystal:
		return []stability.Phase{{Lattice: lattice(words[0]), Density: density}}
	}
	return []stability.Phase{{Density: density}}
}

// Judge gives the verdict on each point, or a request for more sampling.
func Judge(c *stability.Check, points []StatePoint) ([]stability.Verdict, *stability.Request) {
	states := make([]stability.State, len(points))
	for i := range points {
		states[i] = points[i].State
	}
	return c.JudgeAll(states)
}

// Qualify adds to an assessment what is known of the stability of its states. Where the
// program chose the start, the results of a phase that is not the stable one are withdrawn.
func (p *Plan) Qualify(a *result.Assessment, c *stability.Check) {
	points := p.StatePoints(&a.Findings)
	verdicts, pending := Judge(c, points)
	if pending != nil {
		a.Warnings = append(a.Warnings, "the run stopped before it had checked whether another phase is more stable: resume it")
	}
	if pressure := a.Result("pressure"); p.Model.Mixture && p.Setup.Ensemble == replica.NVT && pressure.Value < -4*pressure.Error {
		a.Warnings = append(a.Warnings, "the pressure is negative, so this state is metastable or lies in the two-phase region: "+
			"the bulk would separate into phases that the method gibbs finds, and the results are those of this box")
	}
	for first, end := 0, 0; first < len(verdicts); first = end {
		for end < len(verdicts) && verdicts[end].Like(verdicts[first]) {
			end++
		}
		v, place := verdicts[first], fmt.Sprintf("at %s = %.6g", points[first].key, points[first].dimension.Of(points[first].value))
		if end-first > 1 {
			place = fmt.Sprintf("from %s to %.6g", strings.TrimPrefix(place, "at "), points[first].dimension.Of(points[end-1].value))
		}
		switch {
		case p.ChoosesStart() && v.Unstable():
			a.Abandon(fmt.Sprintf("%s the stable phase is the %s, and the walkers stayed in the %s, so there are no results: %s",
				place, phaseWords(v.Rival), v.Phase, startAdvice(v)))
			return
		case p.ChoosesStart() && v.Standing == stability.Borderline && end-first == 1:
			a.Warnings = append(a.Warnings, fmt.Sprintf("%s the %s and the %s are too near coexistence to say which is stable: "+
				"the results are those of the %[2]s", place, v.Phase, phaseWords(v.Rival)))
		case v.Unstable():
			a.Warnings = append(a.Warnings, place+" "+instability(&points[first].State, v))
		}
	}
}

func phaseWords(name string) string {
	if _, crystal := start.LatticeNamed(name); crystal {
		return name + " crystal"
	}
	return name
}

func startAdvice(v stability.Verdict) string {
	advice := fmt.Sprintf("give system.density = %.3g", v.Density)
	if _, crystal := start.LatticeNamed(v.Rival); crystal {
		advice += fmt.Sprintf(" and system.lattice = %q", v.Rival)
	}
	return advice + " for that, or the density of the " + v.Phase + " to study it though it is metastable"
}

// instability words a verdict against a state that the user asked for.
func instability(s *stability.State, v stability.Verdict) string {
	phase := v.Phase
	if _, crystal := start.LatticeNamed(phase); crystal {
		phase = "crystal"
	}
	switch {
	case v.Standing == stability.Separating:
		return "this density lies between those of the vapor and the liquid, in the two-phase region: the bulk would separate, " +
			"and the results are those of this box and not of a phase"
	case len(s.Phases) > 1:
		return fmt.Sprintf("the two phases are metastable: the %s is more stable than both, so this lies beyond their triple point", phaseWords(v.Rival))
	case s.Ensemble != replica.NVT:
		return fmt.Sprintf("the %s is metastable: the %s is more stable, and the results are not those of equilibrium", phase, phaseWords(v.Rival))
	}
	return fmt.Sprintf("the %s is metastable: in equilibrium at this density some or all of it would be %s, as in a two-phase region", phase, phaseWords(v.Rival))
}
