package diagram

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/internal/units"
)

func listed(temperatures []float64) string {
	return "T = " + listOf("%.6g", units.Temperature, temperatures)
}

func listOf(verb string, d units.Dimension, values []float64) string {
	var words []string
	for _, value := range values {
		words = append(words, fmt.Sprintf(verb, d.Of(value)))
	}
	return strings.Join(words, ", ")
}

// excuses gathers what the pieces of some kind of boundary say went wrong.
func (c *chart) excuses(kind func(phasePair) bool) (text string) {
	for _, p := range c.Pieces {
		if (p.Role == first || p.Role == line || p.Role == direct) && kind(p.Phases) {
			text += p.excuse()
		}
	}
	return text
}

// gaps says which parts of the diagram could not be settled.
func (c *chart) gaps() (list []string) {
	say := func(format string, args ...any) { list = append(list, fmt.Sprintf(format, args...)) }
	if p := c.find(summit, phasePair{}); p != nil && c.Tc == 0 {
		say("no liquid–vapor critical point was found, so any such transition is likely to be metastable%s", p.excuse())
	}
	var bare, dry []float64
	for _, t := range c.Temperatures {
		if edge, _ := c.edge(t); edge == nil || !edge.curve.covers(t) || c.rival(t) != "" {
			bare = append(bare, t)
		}
		if b := c.boundary(boiling()); c.liquid && t >= c.floor && t <= hottestBoiling*c.Tc &&
			(b == nil || !slices.ContainsFunc(b.curve, func(p point) bool { return p.Temperature == t })) {
			dry = append(dry, t)
		}
	}
	if len(bare) > 0 {
		say("at %s the boundary of the stable crystal was not found, so it is left out%s", listed(bare),
			c.excuses(func(p phasePair) bool { return p != boiling() && c.rank(p[0]) < 0 }))
	}
	if len(dry) > 0 {
		say("at %s the boundary of liquid and vapor was not found, so it is left out%s", listed(dry), c.excuses(func(p phasePair) bool { return p == boiling() }))
	}
	if c.Tc > 0 && !c.liquid && !c.hidden {
		say("no melting line reaches the critical temperature, so it is not known whether the liquid is ever stable")
	}
	if c.footed && c.floor > c.coldest() && c.floor < c.hottest() && (len(c.triples) == 0 || c.triples[0].lines[0].phases != boiling()) {
		say("there is a triple point near T = %.2g, but the lines do not reach it", units.Temperature.Of(c.floor))
	}
	for _, p := range c.all(first) {
		if c.cutShort(p.Phases) && !p.Phases.twins() {
			say("%s and %s each have a region, but the line between them is missing or cut short%s", worded(p.Phases[0]), worded(p.Phases[1]),
				c.excuses(func(q phasePair) bool { return q == p.Phases }))
		}
	}
	for _, b := range c.boundaries {
		if b.refuted {
			p := c.find(check, b.phases)
			say("at T = %.4g the %v line is off an independent point by %v in the pressure, so it is left out: a phase may have "+
				"changed on the way; try a narrower range, or more particles", units.Temperature.Of(p.From.Temperature), b.phases, b.mismatch.Of(units.Pressure))
		}
	}
	return list
}

// cautions says what a reader of the diagram should know.
func (c *chart) cautions() (list []string) {
	say := func(format string, args ...any) { list = append(list, fmt.Sprintf(format, args...)) }
	if c.hidden {
		say("the critical point is metastable: a crystal is more stable there, so the diagram has no liquid")
	}
	if near := c.between(math.Nextafter(hottestBoiling*c.Tc, c.Tc), c.Tc); c.liquid && len(near) > 0 {
		say("%s is too close to the critical point for these boxes, so liquid and vapor have no row there", listed(near))
	}
	if c.meanField() && c.Tc > 0 {
		list = append(list, critical.NoLimit)
	}
	if p := c.find(summit, phasePair{}); p != nil && c.Tc > 0 {
		for _, warning := range p.Report.Warnings {
			say("for the critical point, %s", warning)
		}
	}
	for _, p := range c.all(first) {
		if c.cutShort(p.Phases) && p.Phases.twins() {
			say("the two forms of %s could not be kept apart everywhere, as near a critical point of theirs, so the line between them is "+
				"missing or cut short%s", p.Phases[0], c.excuses(func(q phasePair) bool { return q == p.Phases }))
		}
	}
	for _, t := range c.triples {
		if !t.temperature.Valid() {
			say("the lines of %s are too close to say where they cross, so either crystal may be the stable one for some way around T = %.1g",
				t.name(), units.Temperature.Of(t.temperature.Value))
		}
	}
	for _, t := range c.settledTriples() {
		if near := c.between(t.temperature.Value-2*t.temperature.Error, t.temperature.Value+2*t.temperature.Error); len(near) > 0 {
			say("%s is within two errors of the triple point of %s, so its rows may be of metastable phases", listed(near), t.name())
		}
	}
	for _, b := range c.boundaries {
		if len(c.rows(b)) > 0 && len(c.find(line, b.phases).points()) > 1 && !b.mismatch.Valid() {
			why := ", since its stable part lies too close to its first point"
			if p := c.find(check, b.phases); p != nil {
				why = p.excuse()
			}
			say("the %v line has no independent check%s", b.phases, why)
		}
	}
	return append(list, c.ties()...)
}

// ties names the crystals that could not be told apart, and where.
func (c *chart) ties() (list []string) {
	var pairs []phasePair
	var places [][]float64
	for _, p := range c.Probes {
		j := c.judgeAt(p)
		for _, other := range j.ties {
			i := slices.Index(pairs, phasePair{j.best, other})
			if i < 0 {
				i, pairs, places = len(pairs), append(pairs, phasePair{j.best, other}), append(places, nil)
			}
			places[i] = append(places[i], p.Temperature)
		}
	}
	for i, p := range pairs {
		slices.Sort(places[i])
		list = append(list, fmt.Sprintf("at %s, %s cannot be told from %s within the errors and the effects of size and cutoff, so either may "+
			"be the stable one where the diagram has %[3]s: see the table crystals, and use lattice-switch to decide", listed(slices.Compact(places[i])), p[1], worded(p[0])))
	}
	return list
}
