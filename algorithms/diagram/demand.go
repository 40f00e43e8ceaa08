package diagram

import (
	"slices"
	"strings"

	"github.com/binodal/binodal/internal/result"
)

// A demand is a result that has a target.
type demand struct {
	ratio  float64 // of its error to that
	eased  bool    // the target was raised to what the size allows
	name   string  // of the result of the piece that would improve it
	at     float64 // the temperature of that
	piece  *piece
	origin *piece  // of a line, or nil
	share  float64 // of the variance, that comes from the origin
	// spoiled names the result if a tail correction keeps it from its target, which is then raised to match.
	spoiled string
}

func (d *demand) open() bool { return !d.piece.Report.Spent }

// need is greatest for the piece in which a trial removes the most variance, from the
// result that is furthest from its target.
func (d *demand) need(p *piece) float64 {
	if p == nil || !d.open() || p.Report.Spent {
		return 0
	}
	if d.origin == nil {
		return d.ratio
	}
	own, inherited := (1-d.share)/float64(1+d.piece.Report.Trials), d.share/float64(1+d.origin.Report.Trials)
	if p == d.origin {
		return d.ratio * inherited / max(own, inherited)
	}
	return d.ratio * own / max(own, inherited)
}

// cost is about how many more trials would meet it.
func (d *demand) cost() float64 {
	if !d.open() || d.ratio <= 1 {
		return 0
	}
	trials := float64(1 + d.piece.Report.Trials)
	if d.origin != nil {
		trials += d.share * (float64(1+d.origin.Report.Trials) - trials)
	}
	return (d.ratio*d.ratio - 1) * trials
}

// progress is that of a whole diagram. Only the pieces that fall short have to grow, and
// each by as much as its dearest demand.
func (r *Run) progress(demands []demand) float64 {
	made, wanting := 1.0, 0.0
	for _, p := range r.Pieces {
		most := 0.0
		for _, d := range demands {
			if d.piece == p {
				most = max(most, d.cost())
			}
		}
		made, wanting = made+float64(p.Report.Trials), wanting+most
	}
	return made / (made + wanting)
}

func (d *demand) focus() []float64 {
	if d.piece.Role != line {
		return nil
	}
	return []float64{nearest(d.piece.Temperatures, d.at)}
}

// demands lists them for a goal.
func (c *chart) demands(goal result.Precision) (list []demand) {
	for _, t := range goal {
		name, critical := strings.CutPrefix(t.Name, "critical_")
		found := c.critical(name)
		if critical && found.Valid() {
			list = append(list, demand{ratio: found.Error / t.Allowed(found.Value), name: name, piece: c.find(summit, phasePair{})})
		}
		if triples := c.settledTriples(); t.Name == "triple_temperature" && len(triples) > 0 {
			found, b := triples[0].temperature, triples[0].lines[0]
			if other := triples[0].lines[1]; other.curve.at(found.Value).pressure().Error > b.curve.at(found.Value).pressure().Error {
				b = other
			}
			target := t.Allowed(found.Value)
			d := c.demand(b, b.curve.at(found.Value), 0, triples[0].sampled/max(target, triples[0].tail))
			if triples[0].tail > target {
				d.spoiled = "the triple point of " + triples[0].name()
			}
			list = append(list, d)
		}
		for _, b := range c.boundaries {
			if column := slices.IndexFunc(columns(b.phases.tabled()), func(q result.Quantity) bool { return q.Name == t.Name }); column >= 0 {
				for _, p := range c.rows(b) {
					list = append(list, c.rowDemand(b, p, column, t))
				}
			}
		}
	}
	return list
}

// rowDemand eases a relative target for the pressure of a crystal's boundary. That passes
// through zero at a triple point, and is all but free between crystals of one density,
// so no run could meet it. It is met once the error is half of what size alone may do.
func (c *chart) rowDemand(b *boundary, p point, column int, t result.Target) demand {
	e := p.Values[column]
	asked := t.Allowed(e.Value)
	target := asked
	if column == 0 && t.Relative && b.phases != boiling() {
		target = max(asked, p.shift(c.sizeTerm()/2))
	}
	var tail float64
	if column == 0 {
		tail = c.tailError(b.phases, p)
	}
	d := c.demand(b, p, column, e.Error/max(target, tail))
	d.eased = max(e.Error, tail) > asked && e.Error <= target
	if tail > target {
		d.spoiled = "the " + b.phases.String() + " line"
	}
	return d
}

func (c *chart) demand(b *boundary, p point, column int, ratio float64) demand {
	d := demand{ratio: ratio, name: columns(b.phases)[column].Name, at: p.Temperature, piece: c.find(first, b.phases)}
	if tracked := c.find(line, b.phases); tracked.points().reaches(p.Temperature) {
		inherited := p.Inherited[column] / p.Values[column].Error
		d.piece, d.origin, d.share = tracked, d.piece, inherited*inherited
	}
	for _, own := range c.all(direct) {
		if own.Phases == b.phases && own.From.Temperature == p.Temperature {
			d.piece, d.origin = own, nil
		}
	}
	return d
}

func (c *chart) settledTriples() []triple {
	return slices.DeleteFunc(slices.Clone(c.triples), func(t triple) bool { return !t.settled() })
}
