package finitesize

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// A limit is one quantity at one state, over the sizes.
type limit struct {
	name    string
	unit    units.Dimension
	state   string // of a row of a table, such as "temperature = 1.2"
	form    scaling.Form
	points  []scaling.Point
	members []int // by point

	scaling.Fit // if there are enough points
}

func (l *limit) fitted() bool { return len(l.points) >= scaling.LeastSizes }

func (l *limit) title() string {
	if l.state == "" {
		return l.name
	}
	return l.name + " at " + l.state
}

func findings(sizes []result.Assessment) []result.Findings {
	own := make([]result.Findings, len(sizes))
	for i := range sizes {
		own[i] = sizes[i].Findings
	}
	return own
}

// extrapolate returns the limits of the results and of the tables of states,
// with the fits that gave them.
func (s *Series) extrapolate(sizes []result.Assessment) (f result.Findings, limits []limit) {
	own := findings(sizes)
	f.Results, limits = s.extrapolateState("", own)
	for _, name := range tableNames(own) {
		if t, fits := s.extrapolateTable(tablesOf(own, name)); len(fits) > 0 {
			f.Tables, limits = append(f.Tables, t), append(limits, fits...)
		}
	}
	return f, limits
}

// extrapolateState takes the results that each size has for one state.
func (s *Series) extrapolateState(state string, sizes []result.Findings) (results []result.Quantity, limits []limit) {
	for _, q := range quantities(sizes) {
		l := limit{name: q.Name, unit: q.Dimension, state: state, form: s.form(q.Name)}
		if !l.form.HasLimit() {
			continue
		}
		if l.form.As.Name != "" {
			q, l.name = l.form.As, l.form.As.Name
		}
		constant := true
		for i := range sizes {
			e := sizes[i].Result(cmp.Or(l.form.From, q.Name))
			constant = constant && e == q.Estimate && e.Error == 0
			if e.Valid() && e.Error > 0 {
				if l.form.Known != nil {
					e.Value -= l.form.Known(s.Sizes[i], &sizes[i])
				}
				l.points, l.members = append(l.points, scaling.Point{Length: s.Sizes[i].Length(), Estimate: e}), append(l.members, i)
			}
		}
		switch {
		case constant: // such as the density at fixed volume
			results = append(results, q)
		case l.fitted():
			l.Fit = l.form.Fit(l.points)
			results = append(results, q.Is(l.Limit))
		}
		if len(l.points) > 0 {
			limits = append(limits, l)
		}
	}
	return results, limits
}

// quantities returns the first result of each name.
func quantities(sizes []result.Findings) []result.Quantity {
	var list []result.Quantity
	for _, f := range sizes {
		for _, q := range f.Results {
			if !slices.ContainsFunc(list, func(other result.Quantity) bool { return other.Name == q.Name }) {
				list = append(list, q)
			}
		}
	}
	return list
}

// fields returns the columns that say which state each row of a table is for.
func fields(t result.Table) []result.Column {
	return slices.DeleteFunc(slices.Clone(t.Columns), func(c result.Column) bool {
		return c.Errors != nil || !slices.Contains([]string{"temperature", "ln_activity", "pressure"}, c.Name)
	})
}

func stateOf(fields []result.Column, row int) string {
	var parts []string
	for _, c := range fields {
		parts = append(parts, fmt.Sprintf("%s = %g", c.Name, c.Dimension.Of(c.Values[row])))
	}
	return strings.Join(parts, " and ")
}

// extrapolateTable takes the rows that are for the same state at each size. It
// finds no limits in a table whose rows are not states.
func (s *Series) extrapolateTable(sizes []result.Table) (t result.Table, limits []limit) {
	var keys []result.Column
	var states []string
	var rows [][]result.Findings // by state and size
	for i, table := range sizes {
		own := fields(table)
		if len(own) == 0 {
			continue
		}
		if keys == nil {
			t, keys = table, make([]result.Column, len(own))
		}
		for row := range own[0].Values {
			state := stateOf(own, row)
			k := slices.Index(states, state)
			if k < 0 {
				k, states, rows = len(states), append(states, state), append(rows, make([]result.Findings, len(sizes)))
				for j, c := range own {
					keys[j] = result.Column{Name: c.Name, Values: append(keys[j].Values, c.Values[row]), Dimension: c.Dimension}
				}
			}
			rows[k][i].Results = table.Results(row)
		}
	}
	if len(states) == 0 {
		return t, nil
	}
	found := make([]result.Findings, len(states))
	for k, state := range states {
		var fits []limit
		found[k].Results, fits = s.extrapolateState(state, rows[k])
		limits = append(limits, fits...)
	}
	t = result.Tabulate(t.Name, t.Title+", at infinite size", keys[0], found)
	t.Columns = slices.Insert(t.Columns, 1, keys[1:]...)
	return t, limits
}

// barred reports whether a misfit keeps a limit from its target for good. More
// sampling would shrink the statistical error, and χ² would grow to match.
func (l *limit) barred(goal result.Precision) bool {
	const certain = 1e-4
	return l.fitted() && l.Chance() < certain && goal.Ratio(l.name, l.Limit) > 1
}

// furthest returns the limit that sampling has furthest to improve, and the
// ratio of its error to its target.
func furthest(limits []limit, goal result.Precision) (worst limit, ratio float64) {
	for _, l := range limits {
		e := l.Limit
		if l.barred(goal) {
			e.Error = l.Statistical
		}
		if r := goal.Ratio(l.name, e); r > ratio {
			worst, ratio = l, r
		}
	}
	return worst, ratio
}
