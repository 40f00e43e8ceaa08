package diagram

import (
	"fmt"
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// Assess returns the diagram so far.
func (r *Run) Assess(goal result.Precision) result.Assessment {
	c := r.chart()
	a := result.Assessment{Findings: c.findings(), Verdict: result.Sound, Stage: r.stage()}
	if i := slices.IndexFunc(r.Pieces, (*piece).busy); i >= 0 {
		a.Unfinished(fmt.Sprintf("the run stopped before the diagram was whole, at %s, so a boundary may be missing, unchecked or metastable",
			r.Pieces[i].label()))
		return a
	}
	gaps := c.gaps()
	a.Warnings = slices.Concat(gaps, c.cautions())
	if len(goal) == 0 {
		if !slices.ContainsFunc(c.demands(r.Precision()), func(d demand) bool { return d.open() }) {
			a.Verdict = result.Hopeless
		}
		return a
	}
	var eased []string
	demands := c.demands(goal)
	for _, d := range demands {
		switch {
		case d.spoiled != "":
			gaps = append(gaps, fmt.Sprintf(`a tail correction cannot place %s to the precision asked for, since it treats the crystals as uniform `+
				`beyond the cutoff: lengthen that, or use the method track with truncation = "lattice"`, d.spoiled))
			a.Warnings = append(a.Warnings, gaps[len(gaps)-1])
		case d.eased:
			eased = append(eased, fmt.Sprintf("%v at T = %g", d.piece.Phases, units.Temperature.Of(d.at)))
		case !d.open() && d.ratio > 1:
			gaps = append(gaps, fmt.Sprintf("more sampling cannot bring the %s of %s to its precision%s", d.name, d.piece.label(), d.piece.excuse()))
			a.Warnings = append(a.Warnings, gaps[len(gaps)-1])
		}
	}
	if goal.Has("triple_temperature") && len(c.triples) > 0 && !a.Result("triple_temperature").Valid() {
		gaps = append(gaps, "there is no triple_temperature to meet its precision: ask for a tighter one on the pressure")
		a.Warnings = append(a.Warnings, gaps[len(gaps)-1])
	}
	a.Warnings = slices.Compact(a.Warnings)
	if len(eased) > 0 {
		a.Warnings = append(a.Warnings, fmt.Sprintf("the pressure of %s has not the relative precision asked for, since its error is already "+
			"below the effect of the size: give more particles, or an absolute precision", strings.Join(eased, ", ")))
	}
	a.Progress = r.progress(demands)
	if a.Settled() && len(gaps) > 0 {
		a.Verdict = result.Hopeless
	}
	return a
}

func (r *Run) stage() string {
	var stages []string
	for _, l := range r.Lanes {
		if l.Current >= 0 {
			p := r.Pieces[l.Current]
			stages = append(stages, p.label())
			if len(r.Lanes) == 1 && p.Report.Stage != "" {
				stages[0] += ": " + p.Report.Stage
			}
		}
	}
	return strings.Join(stages, "; ")
}

// critical returns a result of the critical point, which may be missing.
func (r *Run) critical(name string) result.Estimate {
	p := r.find(summit, phasePair{})
	if p == nil || r.meanField() {
		return result.Missing()
	}
	return p.result(name)
}

// findings are the numbers, without any warnings.
func (c *chart) findings() (f result.Findings) {
	meaning := "of liquid and vapor, at infinite size"
	if c.Untruncated {
		meaning += ", for the untruncated potential"
	}
	f.Results = result.Name(criticalPoint(meaning), []result.Estimate{c.critical("temperature"), c.critical("density"), c.critical("pressure")})
	triples := c.settledTriples()
	names, rows := make([]string, len(triples)), make([]result.Findings, len(triples))
	for i, t := range triples {
		names[i], rows[i].Results = t.name(), result.Name(triplePoint("of "+t.name()), []result.Estimate{t.temperature, t.pressure})
	}
	for i, b := range c.boundaries {
		alike := func(other *boundary) bool { return other.phases.tabled() == b.phases.tabled() }
		var points curve
		for _, other := range c.boundaries {
			if alike(other) {
				points = append(points, c.rows(other)...)
			}
		}
		if len(points) > 0 && slices.IndexFunc(c.boundaries, alike) == i {
			for row, at := range points {
				points[row].Values[0].Error = max(at.pressure().Error, c.tailError(b.phases, at))
			}
			f.Tables = append(f.Tables, b.phases.tabled().table(points.sorted()))
		}
	}
	if len(triples) > 0 {
		f.Results = append(f.Results, rows[0].Results...)
		f.Tables = append(f.Tables, result.Tabulate("triple_points", "Triple points", result.TextColumn("phases", names), rows))
	}
	return f
}

func (p phasePair) table(points curve) result.Table {
	t := result.Table{Name: p.name(), Title: fmt.Sprintf("Coexistence of %s and %s", worded(p[0]), worded(p[1]))}
	t.Columns = []result.Column{result.ExactColumn("temperature", len(points), func(row int) float64 { return points[row].Temperature }).Of(units.Temperature)}
	for k, q := range columns(p) {
		cells := make([]result.Estimate, len(points))
		for row, at := range points {
			cells[row] = at.Values[k]
		}
		t.Columns = append(t.Columns, result.NewColumn(q.Name, cells).Of(q.Dimension))
	}
	return t
}

func criticalPoint(meaning string) []result.Quantity {
	return []result.Quantity{
		result.Declare("critical_temperature", units.Temperature, meaning), result.Declare("critical_density", units.Density, meaning), result.Declare("critical_pressure", units.Pressure, meaning),
	}
}

func triplePoint(meaning string) []result.Quantity {
	return []result.Quantity{result.Declare("triple_temperature", units.Temperature, meaning), result.Declare("triple_pressure", units.Pressure, meaning)}
}
