package diagram

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

func listed(temperatures []float64) string {
	return "T = " + listOf("%.4g", units.Temperature, temperatures)
}

func listOf(verb string, d units.Dimension, values []float64) string {
	var words []string
	for _, value := range values {
		words = append(words, fmt.Sprintf(verb, d.Of(value)))
	}
	return strings.Join(words, ", ")
}

// A check is an anchor, or the test particles of a node, against what the rest of the samples make of it.
type check struct {
	*sample
	free, mismatch result.Estimate
}

func (s *surface) checks() (list []check) {
	if s.checked == nil && len(s.first)+len(s.tested) > 0 {
		misses, variances := s.fits[freeEnergy].Misses()
		add := func(of *sample, free result.Estimate, i int) {
			s.checked = append(s.checked, check{of, free, result.Estimate{Value: misses[i], Error: math.Sqrt(variances[i])}})
		}
		for _, a := range s.Anchors {
			if i, held := s.first[a]; held {
				add(&a.sample, result.Estimate{Value: s.corrected(a), Error: a.Free.Error}, i)
			}
		}
		for _, n := range s.Nodes {
			if i, sound := s.tested[n]; sound {
				d := s.inserted(n, 1)
				add(&n.sample, result.Estimate{Value: s.at(n.At, value()) + d.Value - s.fits[freeEnergy].Mean(d.Reading), Error: math.Sqrt(d.Variance)}, i)
			}
		}
	}
	return s.checked
}

func (k check) fails() bool { return math.Abs(k.mismatch.Value) > 4.5*k.mismatch.Error }

// refuted reports whether two routes to the free energy of a phase disagree.
func (c *chart) refuted(phase int) bool {
	return slices.ContainsFunc(c.of(phase).checks(), check.fails)
}

// gaps says which parts of the diagram could not be settled.
func (c *chart) gaps(goal result.Precision) (list []string) {
	say := func(format string, args ...any) { list = append(list, fmt.Sprintf(format, args...)) }
	var bare []float64
	var why string
	for _, t := range c.scan {
		asked := slices.Contains(c.Temperatures, t.temperature) || len(c.Temperatures) == 0 && slices.Contains(c.ladder(), t.temperature)
		if at, open := c.opening(t); open && asked {
			bare = append(bare, t.temperature)
			if n, d := nearest(c.of(at.phase).failed, c.of(at.phase).place(at.state)); d < reach {
				why = fmt.Sprintf(": at T = %.4g and ρ = %.4g the %s %s", units.Temperature.Of(n.At.temperature()), units.Density.Of(n.At.density()), c.Phases[at.phase].name(), n.Lost)
			}
		}
	}
	if len(bare) > 0 {
		say("at %s a boundary was not found, so it is left out%s", listed(bare), why)
	}
	for phase := range c.Phases {
		if checks := c.of(phase).checks(); c.refuted(phase) {
			k := checks[slices.IndexFunc(checks, check.fails)]
			say("at T = %.4g and ρ = %.4g two routes to βF/N of the %s differ by %v, so its boundaries are left out: it may change on the way; try a narrower range",
				units.Temperature.Of(k.At.temperature()), units.Density.Of(k.At.density()), c.Phases[phase].name(), k.mismatch)
		}
	}
	if r := c.results(); goal.Has("triple_temperature") && len(r.triples) == 0 && len(r.vague) > 0 {
		say("there is no triple_temperature to meet its precision: ask for a tighter one on the pressure")
	}
	return list
}

// opening returns a state beyond which an isotherm is not known, if there is one. The search may end early
// in a crystal, or in a fluid that no crystal is expected to follow.
func (c *chart) opening(t *isotherm) (at point, open bool) {
	for _, k := range t.ties() {
		if !c.supports(k) && !c.capped(k) && !k.doubtful {
			return k.ends[0], true
		}
	}

	for i, s := range t.stretches {
		end := point{s.phase, t.state(s.branch, s.to)}
		switch {
		case i+1 == len(t.stretches):
			return end, !s.last && (!s.tied || t.freezes && s.phase == 0 && t.stretches[i-1].phase == 0)
		case t.unsettled(i+1) && s.to < s.mus[len(s.mus)-1]:
			next := t.stretches[i+1]
			return point{next.phase, t.state(next.branch, next.from)}, true
		case t.unsettled(i + 1):
			return end, true
		}
	}
	return at, false
}

// cautions says what a reader of the diagram should know.
func (c *chart) cautions(goal result.Precision) (list []string) {
	say := func(format string, args ...any) { list = append(list, fmt.Sprintf(format, args...)) }
	r, top := c.results(), c.Critical.result("temperature")
	switch {
	case c.hasVapor || c.Scales.Critical < c.Limits.Coldest || c.Scales.Critical > c.Limits.Hottest || len(c.Crystals) == 0:
	case top.Valid():
		say("the critical point is metastable: a crystal is more stable there, so the diagram has no liquid")
	default:
		say("no liquid is stable, so any critical point, near T = %.2g, is metastable: to find it, give critical_temperature a precision", units.Temperature.Of(c.Scales.Critical))
	}
	if c.hasVapor && !c.seeksCritical(goal) && c.sparesCritical() {
		say("the critical point was not sought, since no row needs it and it would take far longer: to find it, give critical_temperature a precision")
	}
	var bare, rough []float64
	for _, t := range c.Temperatures {
		row := r.boiling(t)
		if row == nil && c.liquid && t > (1-2*nearCritical)*top.Value && t < top.Value+2*top.Error {
			bare = append(bare, t)
		} else if row != nil && row.capped && slices.ContainsFunc(row.cells, func(found cell) bool { return goal.Ratio(found.parts.Name, found.parts.Estimate) > 1 }) {
			rough = append(rough, t)
		}
	}
	if len(bare) > 0 {
		say("%s is too close to the critical point for a row of liquid and vapor", listed(bare))
	}
	if len(rough) > 0 {
		say("at %s the row of liquid and vapor is extrapolated toward the critical point, and has not the precision asked for", listed(rough))
	}
	for _, warning := range c.Critical.Warnings {
		if c.Scales.Jump > 0 || !strings.Contains(warning, "in place of model.cutoff") {
			say("for the critical point, %s", warning)
		}
	}
	if len(r.vagueRows) > 0 {
		say("the phases are too alike to place the boundary of %s, so it is left out", strings.Join(r.vagueRows, ", "))
	}
	for _, name := range r.vague {
		say("the lines are too close to place the point of %s", name)
	}
	for _, t := range r.triples {
		at := t.cells[0].parts
		if near := slices.DeleteFunc(slices.Clone(c.Temperatures), func(t float64) bool { return math.Abs(t-at.Value) > 2*at.Error }); len(near) > 0 {
			say("%s is within two errors of the triple point of %s, so its rows may be of metastable phases", listed(near), t.name)
		}
	}
	if !slices.ContainsFunc(c.of(0).held, func(n landmark) bool { return n.tied && n.At.density() > c.Scales.Freezing/2 }) {
		say("no dense fluid held at the states that were tried, so none was compared with the other phases")
	}
	for phase, p := range c.Phases[1:] {
		if s := c.of(phase + 1); len(s.first) == 0 && len(s.held) > 0 && len(p.Anchors) > 0 {
			say("%s held at some states, but is left out, since its free energy was not found: %s", p.name(), p.Anchors[0].Lost)
		}
	}
	return append(list, c.undecided()...)
}

// undecided names the crystals that could not be told apart, and where.
func (c *chart) undecided() (list []string) {
	for phase, p := range c.Phases {
		if c.outdueled(phase) {
			var gaps []string
			for _, t := range c.duels() {
				gaps = append(gaps, fmt.Sprintf("%v at T = %.4g and ρ = %.4g", result.Estimate{Value: t.gap.value, Error: t.error}, units.Temperature.Of(t.at.temperature()), units.Density.Of(t.at.density())))
			}
			list = append(list, fmt.Sprintf("%s lies above %s in βF/N by only %s, and was not compared so closely elsewhere", p.name(), c.Phases[c.duels()[0].against.phase].name(), strings.Join(gaps, ", and ")))
			continue
		}
		for against, other := range c.Phases {
			var temperatures []float64
			for _, t := range c.contests {
				if t.at.phase == phase && t.against.phase == against && !t.lost() {
					temperatures = append(temperatures, t.at.temperature())
				}
			}
			if len(temperatures) > 0 {
				list = append(list, fmt.Sprintf("at %s, %s cannot be told from %s within the errors, so either may be the stable one where the diagram "+
					"has %[3]s: see the table crystals", listed(temperatures), p.name(), other.name()))
			}
		}
	}
	return list
}
