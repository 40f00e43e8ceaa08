package diagram

import (
	"math"
	"strings"

	"github.com/binodal/binodal/algorithms/gibbsduhem"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	c := r.chart()
	var boxes result.Table
	if p := r.find(summit, phasePair{}); p != nil {
		boxes = result.Table{Name: "critical_boxes", Title: "The apparent critical point of each box", Columns: p.Report.Sizes.Columns}
	}
	for _, t := range []result.Table{c.checkTable(), boxes, c.crystalTable(), c.pieceTable()} {
		if len(t.Columns) > 0 && len(t.Columns[0].Values) > 0 {
			f.Tables = append(f.Tables, t)
		}
	}
	if densities, pressures := c.plots(); len(densities.Series) > 0 {
		f.Plots = append(f.Plots, densities, pressures)
	}
}

func (c *chart) checkTable() result.Table {
	var names []string
	var rows []result.Findings
	var temperatures []float64
	for _, b := range c.boundaries {
		if b.mismatch.Valid() {
			p := c.find(check, b.phases).points()[0]
			names, temperatures = append(names, b.phases.name()), append(temperatures, p.Temperature)
			rows = append(rows, gibbsduhem.Comparison(b.curve.at(p.Temperature).pressure(), p.pressure(), "check_pressure", "mismatch"))
		}
	}
	t := result.Tabulate("checks", "Each line against an independent point", result.Temperature().Column(temperatures), rows)
	t.Columns = append([]result.Column{result.TextColumn("boundary", names)}, t.Columns...)
	return t
}

func (c *chart) crystalTable() result.Table {
	rows, verdicts := make([]result.Findings, len(c.Probes)), make([]string, len(c.Probes))
	for i, p := range c.Probes {
		for _, s := range c.screens(p) {
			rows[i].Results = append(rows[i].Results, result.Quantity{Name: freeEnergy + "_" + s.Phases[0], Estimate: c.bulk(s)})
		}
		if !c.waiting(func(p *piece) bool { return p.Role == screen }) {
			j := c.judgeAt(p)
			verdicts[i] = strings.Join(append([]string{j.best}, j.ties...), " or ")
		}
	}
	column := func(name string, value func(probe) float64) result.Column {
		return result.ExactColumn(name, len(rows), func(i int) float64 { return value(c.Probes[i]) })
	}
	t := result.Tabulate("crystals", "βF/N of each crystal that holds", column("sampled_density", func(p probe) float64 { return p.Density }).Of(units.Density), rows)
	t.Columns = append([]result.Column{column("temperature", func(p probe) float64 { return p.Temperature }).Of(units.Temperature)}, t.Columns...)
	t.Columns = append(t.Columns, column("allowance", c.widestAllowance), result.TextColumn("stable", verdicts))
	return t
}

// pieceTable has one row for all the screens of a crystal.
func (c *chart) pieceTable() result.Table {
	var labels, methods, sizes []string
	var trials []float64
	for _, p := range c.Pieces {
		label, made := p.label(), p.Report.Trials
		if p.Role == screen {
			label, made = "the screening of "+p.Phases[0], 0
			if p != c.find(screen, p.Phases) {
				continue
			}
			for _, s := range c.all(screen) {
				if s.Phases == p.Phases {
					made += s.Report.Trials
				}
			}
		}
		method, size := c.sizes(p)
		labels, methods, sizes, trials = append(labels, label), append(methods, method), append(sizes, size), append(trials, math.Round(float64(made)/1e6))
	}
	return result.Table{Name: "pieces", Title: "The method and size that gave each part", Columns: []result.Column{
		result.TextColumn("piece", labels), result.TextColumn("method", methods), result.TextColumn("size", sizes), {Name: "million_trials", Values: trials},
	}}
}
