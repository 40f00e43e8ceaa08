package diagram

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// A boundary is the names of two phases: any fluid first, and crystals in the order of the request.
type boundary [2]string

func (p boundary) name() string   { return p[0] + "_" + p[1] }
func (p boundary) String() string { return worded(p[0] + "–" + p[1]) }

// worded is the name of a phase in a sentence.
func worded(phase string) string { return strings.ReplaceAll(phase, "_", " ") }

// densePrefix names the denser of two forms of one lattice.
const densePrefix = "dense_"

// names returns those of a tie, and whether they are in the other order.
func (c *chart) names(k tie) (p boundary, reversed bool) {
	a, b := k.ends[0].phase, k.ends[1].phase
	p = boundary{c.Phases[min(a, b)].name(), c.Phases[max(a, b)].name()}
	switch {
	case k.boils():
		p = boundary{vapor, liquid}
	case a == b:
		p[1] = densePrefix + p[1]
	case k.sublimes() && c.hasVapor:
		p[0] = vapor
	}
	return p, a > b
}

func (c *chart) tripleName(t triple) string {
	first, _ := c.names(t[0])
	second, _ := c.names(t[1])
	names := []string{first[0], first[1], second[1]}
	if t[0].ends[0].phase > t[0].ends[1].phase || t[1].ends[0].phase > t[1].ends[1].phase {
		phases := []int{t[0].ends[0].phase, t[0].ends[1].phase, t[1].ends[1].phase}
		for i, phase := range slices.Sorted(slices.Values(phases)) {
			names[i] = c.Phases[phase].name()
		}
	}
	return worded(strings.Join(names, "–"))
}

// columns declares a [row].
func columns(p boundary) []result.Quantity {
	state := []result.Quantity{result.Declare("temperature", units.Temperature, ""), result.Declare("pressure", units.Pressure, "")}
	return append(state, thermo.Coexisting(p[0], p[1])...)
}

// A cell is a result, with its errors.
type cell struct {
	quantity
	parts result.Parts
}

func (c *chart) cell(q quantity, as result.Quantity) cell {
	parts := c.errors(q)
	parts.Quantity = as.Is(parts.Estimate)
	return cell{q, parts}
}

// A record is one row of a boundary.
type record struct {
	boundary
	cells    []cell
	isobaric bool // it is at a pressure that was asked for, and not at a temperature
	capped   bool // it is from the [dome]
}

// label names a cell as a precision would.
func (r *record) label(k int) string {
	given := r.cells[0].parts
	if r.isobaric {
		given = r.cells[1].parts
	}
	return fmt.Sprintf("%s[%s=%.6g].%s", r.name(), given.Name, given.Dimension.Of(given.Value), r.cells[k].parts.Name)
}

// record has the first so many cells of a row.
func (c *chart) record(p boundary, r row, cells int) record {
	found := record{boundary: p}
	for k, q := range columns(p)[:cells] {
		found.cells = append(found.cells, c.cell(r[k], q))
	}
	return found
}

// vague is the error in ln ρ or ln T beyond which a boundary is not linear in the errors of its phases, and gets no number.
const vague = 0.15

// roughest is the relative error to which the temperature of a feature is refined, whatever the goal.
const roughest = 1.5 * vague

// recordOf returns that of a tie, and whether it is a result.
func (c *chart) recordOf(k tie, isobaric bool, cells int) (record, bool) {
	if !c.supports(k) || c.capped(k) || c.refuted(k.ends[0].phase) || c.refuted(k.ends[1].phase) {
		return record{}, false
	}
	r := c.row(k, nil)
	if isobaric {
		r = c.row(k, c.warming(k))
		r[1].shift = nil
	}
	p, reversed := c.names(k)
	if reversed {
		r = r.reversed()
	}
	found := c.record(p, r, cells)
	found.isobaric = isobaric
	if isobaric {
		return found, found.cells[0].parts.Error < 2*vague*k.temperature
	}
	return found, found.cells[3].parts.Error < vague*found.cells[3].value
}

// capRecord returns that of liquid and vapor near the critical point, if a temperature is clearly below it.
func (c *chart) capRecord(d *dome, t float64, cells int) (found record, ok bool) {
	if d == nil || t <= d.rows[0][0].value || t > d.temperature.value-2*d.temperature.own.Sampling || c.refuted(0) {
		return found, false
	}
	found = c.record(boundary{vapor, liquid}, d.row(t), cells)
	found.capped = true
	return found, true
}

// A feature is a triple point or a turn.
type feature struct {
	name  string
	ties  []tie
	cells []cell // its temperature, and any pressure
}

// results are those of a chart.
type results struct {
	records          []record
	triples, maxima  []feature // with any of vapor and liquid first, and the hottest first
	dome             *dome
	vagueRows, vague []string // the boundaries and the features that get no number
	rough            []cell   // the temperatures of those, and of any that are nearly so
}

// boiling returns the row of liquid and vapor at a temperature, or nil.
func (r *results) boiling(t float64) *record {
	if i := slices.IndexFunc(r.records, func(row record) bool { return row.boundary == boundary{vapor, liquid} && row.cells[0].value == t }); i >= 0 {
		return &r.records[i]
	}
	return nil
}

func (c *chart) inRange(t float64) bool {
	return len(c.Temperatures) == 0 || t >= c.Temperatures[0] && t <= slices.Max(c.Temperatures)
}

func (c *chart) results() *results {
	if c.found != nil {
		return c.found
	}
	r, whole := &results{dome: c.trace().dome()}, len(row{})
	add := func(k tie, isobaric bool) {
		if found, ok := c.recordOf(k, isobaric, whole); ok {
			r.records = append(r.records, found)
		} else if len(found.cells) > 0 {
			r.vagueRows = append(r.vagueRows, fmt.Sprintf("%v at T = %.4g", found.boundary, units.Temperature.Of(k.temperature)))
		}
	}
	for _, t := range c.scan {
		if !slices.Contains(c.Temperatures, t.temperature) {
			continue
		}
		for _, k := range t.ties() {
			add(k, false)
		}
		if found, ok := c.capRecord(r.dome, t.temperature, whole); ok && r.boiling(t.temperature) == nil {
			r.records = append(r.records, found)
		}
	}
	for _, pressure := range c.Pressures {
		for _, k := range c.isobar(pressure) {
			if c.inRange(k.temperature) {
				add(k, true)
			}
		}
	}
	slices.SortStableFunc(r.records, func(a, b record) int { return cmp.Compare(a.cells[0].value, b.cells[0].value) })
	c.addFeatures(r)
	c.found = r
	return r
}

func (c *chart) addFeatures(r *results) {
	keep := func(list *[]feature, f feature, declared []result.Quantity, found ...quantity) {
		for k, q := range found {
			f.cells = append(f.cells, c.cell(q, declared[k]))
		}
		if t := f.cells[0]; t.parts.Error > roughest*t.value {
			r.rough = append(r.rough, t)
		}
		switch t := f.cells[0].parts; {
		case slices.ContainsFunc(f.ties, func(k tie) bool { return c.refuted(k.ends[0].phase) || c.refuted(k.ends[1].phase) }):
		case t.Error < 2*vague*t.Value:
			*list = append(*list, f)
		default:
			r.vague = append(r.vague, fmt.Sprintf("%s, near T = %.2g", f.name, units.Temperature.Of(t.Value)))
		}
	}
	for _, t := range c.triples {
		temperature, pressure := c.triplePoint(t)
		keep(&r.triples, feature{name: c.tripleName(t), ties: t[:]}, triplePoint("of "+c.tripleName(t)), temperature, pressure)
	}
	if i := slices.IndexFunc(r.triples, func(f feature) bool { return f.ties[0].boils() }); i > 0 {
		r.triples[0], r.triples[i] = r.triples[i], r.triples[0]
	}
	for _, t := range slices.Backward(c.turns) {
		if p, _ := c.names(t.tie); t.hottest && t.ends[0].phase == 0 {
			temperature := quantity{value: t.temperature, shift: c.warming(t.tie).times(t.temperature)}
			keep(&r.maxima, feature{name: p.String(), ties: []tie{t.tie}}, meltingMaximum("of "+p[1]), temperature)
		}
	}
}

// headline has the cells that are results by themselves.
func (r *results) headline() (cells []cell) {
	for _, list := range [][]feature{r.triples, r.maxima} {
		if len(list) > 0 {
			cells = append(cells, list[0].cells...)
		}
	}
	return cells
}

func criticalPoint(meaning string) []result.Quantity {
	return []result.Quantity{
		result.Declare("critical_temperature", units.Temperature, meaning), result.Declare("critical_density", units.Density, meaning), result.Declare("critical_pressure", units.Pressure, meaning),
	}
}

func triplePoint(meaning string) []result.Quantity {
	return []result.Quantity{result.Declare("triple_temperature", units.Temperature, meaning), result.Declare("triple_pressure", units.Pressure, meaning)}
}

func meltingMaximum(meaning string) []result.Quantity {
	return []result.Quantity{result.Declare("maximum_melting_temperature", units.Temperature, meaning)}
}

// Quantities lists the results and columns that may be given a precision.
func (q *Request) Quantities() []result.Quantity {
	boiling := columns(boundary{vapor, liquid})
	list := slices.Concat(boiling[1:4], boiling[6:], triplePoint(""), meltingMaximum(""), criticalPoint(""), thermo.Phases(fluid, "")[:1])
	for _, lattice := range q.Crystals {
		list = append(list, thermo.Phases(string(lattice), "")[0])
	}
	if len(q.Pressures) > 0 {
		list = append(list, boiling[0])
	}
	return list
}

// Precision is the goal of a job that states none.
func (q *Request) Precision() (goal result.Precision) {
	if len(q.Temperatures) > 0 {
		goal = append(goal, result.Target{Name: "pressure", Value: 0.01, Relative: true})
	}
	if len(q.Pressures) > 0 {
		goal = append(goal, result.Target{Name: "temperature", Value: 0.005, Relative: true})
	}
	return goal
}
