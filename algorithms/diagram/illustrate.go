package diagram

import (
	"fmt"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/algorithms/internal/solid"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"gonum.org/v1/gonum/floats"
)

// Illustrate adds what only the output files need.
func (r *Run) Illustrate(f *result.Findings) {
	var regions []region
	if r.Earlier != nil {
		f.Tables = append(f.Tables, r.Earlier.Details...)
	} else if r.begun() {
		c := r.chart().trace()
		boxes := result.Table{Name: "critical_boxes", Title: "The apparent critical point of each box", Columns: r.Critical.Sizes.Columns}
		for _, t := range []result.Table{c.lineTable(), c.limitTable(), c.checkTable(), boxes, c.crystalTable(), c.nodeTable(), c.pieceTable()} {
			if len(t.Rows()) > 0 {
				f.Tables = append(f.Tables, t)
			}
		}
		regions = c.regions()
	}
	f.Plots = append(f.Plots, plots(f, regions)...)
}

// A sheet gathers a table row by row.
type sheet struct {
	words []string
	rows  []result.Findings
}

func (s *sheet) add(word string, cells ...result.Quantity) {
	s.words, s.rows = append(s.words, word), append(s.rows, result.Findings{Results: cells})
}

// table leaves out the errors of a column that has none.
func (s *sheet) table(name, title, key string) result.Table {
	t := result.Tabulate(name, title, result.TextColumn(key, s.words), s.rows)
	for k, column := range t.Columns {
		if !slices.ContainsFunc(column.Errors, func(e float64) bool { return e > 0 }) {
			t.Columns[k].Errors = nil
		}
	}
	return t
}

func exact(name string, d units.Dimension, value float64) result.Quantity {
	return result.Declare(name, d, "").Is(result.Estimate{Value: value})
}

func (s state) cells() []result.Quantity {
	return []result.Quantity{exact("temperature", units.Temperature, s.temperature()), exact("sampled_density", units.Density, s.density())}
}

// lineTable has the points that the lines of the plots join, line after line.
func (c *chart) lineTable() result.Table {
	var lines [][]record
	var ends []tie
	for i, t := range c.scan {
		for _, k := range t.ties() {
			found, ok := c.recordOf(k, false, 4)
			if !ok { // near a turn it is the temperature that is well defined
				found, ok = c.recordOf(k, true, 4)
			}
			if !ok || !c.inRange(t.temperature) {
				continue
			}
			line := -1
			for l, end := range ends {
				if next, _ := end.onward(t); i > 0 && end.temperature == c.scan[i-1].temperature && next == k && lines[l][0].boundary == found.boundary {
					line = l
				}
			}
			if line < 0 {
				line, lines, ends = len(lines), append(lines, nil), append(ends, k)
			}
			lines[line], ends[line] = append(lines[line], found), k
		}
	}
	var s sheet
	for l, line := range lines {
		if d := c.results().dome; d != nil && ends[l].boils() && ends[l].temperature > d.rows[0][0].value-nearCritical*d.temperature.value {
			first, start := line[0].boundary, d.rows[0][0].value
			line = slices.DeleteFunc(line, func(r record) bool { return r.cells[0].value > start })
			for _, depth := range floats.Span(make([]float64, 12), 0.999, 0.2) {
				t := d.temperature.value - (d.temperature.value-start)*depth*depth
				if found, ok := c.capRecord(d, t, 4); ok {
					line = append(line, found)
				}
			}
			line = append(line, c.record(first, row{d.temperature, c.critical("pressure"), d.density, d.density}, 4))
		}
		for _, r := range line {
			first, second := r.cells[2].parts.Quantity, r.cells[3].parts.Quantity
			first.Name, second.Name = "first_density", "second_density"
			s.add(r.name(), exact("line", units.None, float64(l+1)), r.cells[0].parts.Quantity, r.cells[1].parts.Quantity, first, second)
		}
	}
	return s.table("lines", "The points that the lines of the plots join", "boundary")
}

// limitTable has the last state that was searched on each isotherm.
func (c *chart) limitTable() result.Table {
	var s sheet
	for _, t := range c.scan {
		if len(t.stretches) > 0 && c.inRange(t.temperature) {
			top := t.top()
			at := t.state(top.branch, top.to)
			s.add(c.Phases[top.phase].name(), append(at.cells(), exact("rough_pressure", units.Pressure, t.temperature*top.workAt(top.to)))...)
		}
	}
	return s.table("search_limit", "Where the search ended", "phase")
}

func (c *chart) checkTable() result.Table {
	var s sheet
	for phase, p := range c.Phases {
		for _, k := range c.of(phase).checks() {

			cells := append(k.At.cells(), exact("particles", units.None, float64(k.Particles)), result.Quantity{Name: solid.FreeEnergy, Estimate: k.free})
			if k.mismatch.Error < 0.1 { // or else nothing else ties it down
				cells = append(cells, result.Quantity{Name: "mismatch", Estimate: k.mismatch})
			}
			s.add(p.name(), cells...)
		}
	}
	return s.table("checks", "Each route to βF/N against all the other samples", "phase")
}

// crystalTable compares them at the same density, at both ends of each stable one's stretch of a rung.
func (c *chart) crystalTable() result.Table {
	var s sheet
	for _, t := range c.rungs {
		for _, stable := range t.stretches {
			for _, mu := range []float64{stable.from, stable.to} {
				at := t.state(stable.branch, mu)
				cells := at.cells()
				for phase := 1; phase < len(c.Phases) && stable.phase > 0; phase++ {
					if c.of(phase).support(at) < supported {
						free := quantity{value: c.of(phase).at(at, value()), shift: shift{{point{phase, at}, value()}}}
						cells = append(cells, result.Quantity{Name: solid.FreeEnergy + "_" + c.Phases[phase].name(), Estimate: c.errors(free).Estimate})
					}
				}
				if len(cells) > 2 {
					s.add(c.regionName(stable.phase), cells...)
				}
			}
		}
	}
	return s.table("crystals", "βF/N of each crystal that holds", "stable")
}

func (c *chart) nodeTable() result.Table {
	var s sheet
	var outcomes []string
	for _, p := range c.Phases {
		for _, n := range p.Nodes {
			cells := append(n.At.cells(), exact("particles", units.None, float64(n.Particles)), exact("sweeps", units.None, n.Sweeps))
			if noise, t := n.noise(n.Sweeps), n.At.temperature(); n.held() {
				cells = append(cells,
					result.Declare("sampled_pressure", units.Pressure, "").Is(result.Estimate{Value: n.Slopes[0], Error: math.Sqrt(noise[0].Variance)}.Scaled(t*n.At.density())),
					result.Declare("sampled_energy", units.Energy, "").Is(result.Estimate{Value: -n.Slopes[1], Error: math.Sqrt(noise[1].Variance)}.Scaled(t)))
			}
			s.add(p.name(), cells...)
			outcomes = append(outcomes, n.Lost)
		}
	}
	t := s.table("nodes", "The states that were sampled", "phase")
	t.Columns = append(t.Columns, result.TextColumn("lost", outcomes))
	return t
}

func (c *chart) pieceTable() result.Table {
	var s sheet
	var methods, sizes []string
	add := func(piece, method, size string, trials float64) {
		s.add(piece, exact("million_trials", units.None, math.Round(trials/1e6)))
		methods, sizes = append(methods, method), append(sizes, size)
	}
	for _, p := range c.Phases {
		var trials float64
		var particles []int
		for _, n := range p.Nodes {
			trials, particles = trials+n.Trials, append(particles, n.Particles)
		}
		if len(particles) > 0 {
			add(fmt.Sprintf("%d states of %s", len(p.Nodes), p.name()), "canonical", fmt.Sprintf("N = %d to %d", slices.Min(particles), slices.Max(particles)), trials)
		}
		for _, a := range p.Anchors {
			add(fmt.Sprintf("%s at T = %.4g and ρ = %.4g", p.name(), units.Temperature.Of(a.At.temperature()), units.Density.Of(a.At.density())),
				"integration", fmt.Sprintf("N = %d", a.Particles), float64(a.Trials))
		}
	}
	if p := &c.Critical; len(p.Boxes) > 0 {
		add("the critical point", "critical-point", "boxes "+listOf("%.4g", units.Length, critical.Edges(p.Edge)), float64(p.Trials))
	}
	t := s.table("pieces", "The method and size of each part", "piece")
	t.Columns = slices.Insert(t.Columns, 1, result.TextColumn("method", methods), result.TextColumn("size", sizes))
	return t
}
