package diagram

import (
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/algorithms/finitesize"
	"github.com/binodal/binodal/algorithms/multicanonical"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// CriticalPoint is the search for that of liquid and vapor, as plain data.
type CriticalPoint struct {
	Edge float64 `store:"edge"` // of the smallest box
	// Untruncated means that the boxes each have a cutoff of their own, as in [critical.LongestCutoff].
	Untruncated bool             `store:"untruncated"`
	Boxes       []*critical.Run  `store:"boxes"`
	Turns       finitesize.Turns `store:"turns"`
	// Trials were made. If Wanted is not 0, it has the turn until it has made so many.
	Trials, Wanted int64 `store:"trials,wanted"`
	// These are from when it was last sound.
	Results  []result.Quantity `store:"results"`
	Sizes    result.Table      `store:"sizes"`
	Warnings []string          `store:"warnings"`
}

func (p *CriticalPoint) lay(m domain.Substance, tail bool) {
	if len(p.Boxes) == 0 {
		p.Edge, _ = critical.SmallestEdge(m, tail)
		p.Untruncated = tail
	}
}

func (p *CriticalPoint) busy() bool { return p.Wanted > 0 }

func (p *CriticalPoint) result(name string) result.Estimate {
	return (&result.Findings{Results: p.Results}).Result(name)
}

func (p *CriticalPoint) series(r *Run) *finitesize.Series {
	s := &finitesize.Series{Key: "box", Turns: &p.Turns}
	for _, edge := range critical.Edges(p.Edge) {
		s.Sizes = append(s.Sizes, finitesize.Size{Key: edge, Amount: edge * edge * edge, Open: true, Dimensions: 3, Local: !p.Untruncated})
	}
	for _, box := range p.Boxes {
		s.Members = append(s.Members, box)
	}
	s.Next = func(h *replica.Host) (finitesize.Member, error) {
		var smaller *critical.Run
		if len(p.Boxes) > 0 {
			smaller = p.Boxes[len(p.Boxes)-1]
		}
		edge := critical.Edges(p.Edge)[len(p.Boxes)]
		setup := replica.Setup{Ensemble: replica.MuVT, Fields: domain.Fields{Beta: 1 / r.Scales.Critical}, Sigma: h.Model.Traits().Substance.Scales().Sigma}
		setup.Start.Box = domain.Cuboid(edge, edge, edge)
		domain.Measure(h.Model, &setup.Start)
		box, err := critical.New(h, setup, multicanonical.TransitionMatrix, r.Walkers, smaller, p.Untruncated)
		p.Boxes = append(p.Boxes, box)
		return box, err
	}
	return s
}

// criticalGoal is the part of a goal that is for the critical point, by the names of its own method.
func criticalGoal(goal result.Precision) (own result.Precision) {
	for _, t := range goal {
		if name, ok := strings.CutPrefix(t.Name, "critical_"); ok {
			t.Name = name
			own = append(own, t)
		}
	}
	return own
}

func steered(goal result.Precision) result.Precision {
	return append(result.Precision{{Name: "temperature", Value: 0.1, Relative: true}}, criticalGoal(goal)...)
}

// assess is that of the boxes, of which there must be one.
func (p *CriticalPoint) assess(r *Run, goal result.Precision) result.Assessment {
	return p.series(r).Assess(steered(goal))
}

func (p *CriticalPoint) advance(h *replica.Host, r *Run, goal result.Precision) error {
	if len(p.Boxes) == 0 {
		return p.series(r).Begin(h)
	}
	before := h.Ledger.Total()
	fresh, err := p.series(r).Advance(h, steered(goal))
	p.Trials += max(h.Ledger.Total()-before, 1)
	if !fresh || err != nil {
		return err
	}
	a := p.assess(r, goal)
	if a.Verdict != result.Immature {
		p.Results, p.Sizes, p.Warnings = a.Results, a.Table("sizes"), a.Warnings
	}
	if p.Trials >= p.Wanted || a.Verdict == result.Hopeless || a.Settled() && len(goal) > 0 {
		p.Wanted = 0
	}
	return nil
}

// seeksCritical reports whether the critical point is part of the diagram. One that is metastable, or far beyond
// the temperatures that some pressures need, must be asked for. So must a costly one that no row needs.
func (c *chart) seeksCritical(goal result.Precision) bool {
	inRange := len(c.Temperatures) > 0 || c.Limits.Hottest > 0.75*c.Scales.Critical
	return c.hasVapor && inRange && !c.sparesCritical() || c.Scales.Critical > 0 && len(criticalGoal(goal)) > 0 || len(c.Critical.Boxes) > 0
}

// sparesCritical reports whether that is costly, and every row has so thin a vapor that it is surely far below.
func (c *chart) sparesCritical() bool {
	const thin = 0.06
	distinct := func(k tie) bool { return k.boils() && !c.capped(k) && k.ends[0].density() < thin*k.ends[1].density() }
	return c.Scales.Costly && len(c.Temperatures) > 0 && slices.ContainsFunc(c.isotherm(slices.Max(c.Temperatures), c.contenders).ties(), distinct)
}

// critical is one result of the critical point. A poor fit counts as an error of size.
func (c *chart) critical(name string) quantity {
	e := c.Critical.result(name)
	return quantity{value: e.Value, own: result.Parts{Sampling: e.Error}}
}

// The surface gives liquid and vapor up to this distance below the critical temperature, as a share of it.
const nearCritical = 0.07

// top is the critical temperature or, until that is known, a guess on the low side.
func (c *chart) top() float64 {
	return result.Row(c.Critical.result).Or("temperature", 0.9*c.Scales.Critical)
}

// capped reports whether a tie is too near the critical point for the surface.
func (c *chart) capped(k tie) bool { return k.boils() && k.temperature > (1-nearCritical)*c.top() }

// A dome gives the rows from there to the critical point. With t = 1 − T/Tc, these are smooth in a power of t: ln P, the width of
// the dome over t^β (Wegner's expansion), and its diameter. So are the sum and the difference of the energy densities.
type dome struct {
	temperature, density quantity
	rows                 [3]row // at one, two and three times nearCritical: closer together if the liquid ends before, and colder if the surface does
}

// dome returns nil unless the critical point and the liquid below it are known.
func (c *chart) dome() *dome {
	d := &dome{temperature: c.critical("temperature"), density: c.critical("density")}
	for _, steps := range [][2]float64{{1, 1}, {1, 0.5}, {1, 0.25}, {1.5, 1}, {2, 1}} {
		found := 0
		for i := 0; i < len(d.rows) && c.liquid && d.temperature.value*d.density.value > 0; i++ {
			for _, k := range c.isotherm(d.temperature.value*(1-nearCritical*(steps[0]+float64(i)*steps[1])), c.contenders).ties() {
				if k.boils() && c.supports(k) {
					d.rows[i], found = c.row(k, nil), found+1
				}
			}
		}
		if found == len(d.rows) {
			return d
		}
	}
	return nil
}

// extrapolate takes the mean of the line through the first two points and the parabola through all three. Half their difference is its error.
func extrapolate(x float64, xs [3]float64, ys [3]quantity) quantity {
	line := []float64{(x - xs[1]) / (xs[0] - xs[1]), (x - xs[0]) / (xs[1] - xs[0]), 0}
	weights, value, change := make([]float64, 3), 0.0, 0.0
	for i := range weights {
		j, k := (i+1)%3, (i+2)%3
		parabola := (x - xs[j]) * (x - xs[k]) / ((xs[i] - xs[j]) * (xs[i] - xs[k]))
		weights[i] = (line[i] + parabola) / 2
		value, change = value+weights[i]*ys[i].value, change+(parabola-line[i])/2*ys[i].value
	}
	q := combine(value, weights, ys[:]...)
	q.own.Steps = math.Hypot(q.own.Steps, change)
	return q
}

// row is that at a temperature. The error of the critical one is carried by moving it.
func (d *dome) row(temperature float64) row {
	top := d.temperature
	r, moved := d.rowBelow(temperature, top.value), d.rowBelow(temperature, top.value+top.own.Sampling)
	for k := range r {
		r[k].own.Sampling = math.Hypot(r[k].own.Sampling, moved[k].value-r[k].value)
	}
	return r
}

func (d *dome) rowBelow(temperature, top float64) (r row) {
	const beta, wegner = 0.3264, 0.523 // the exponents of the 3D Ising class
	distance := func(t float64) float64 { return 1 - t/top }
	along := func(x func(temperature float64) float64, y func(row) quantity) quantity {
		return extrapolate(x(temperature), [3]float64{x(d.rows[0][0].value), x(d.rows[1][0].value), x(d.rows[2][0].value)}, [3]quantity{y(d.rows[0]), y(d.rows[1]), y(d.rows[2])})
	}
	scaled := func(q quantity, factor float64) quantity { return combine(factor*q.value, []float64{factor}, q) }
	sum := func(a quantity, sign float64, b quantity) quantity {
		return combine(a.value+sign*b.value, []float64{1, sign}, a, b)
	}
	// sides returns a density in both phases, given its diameter.
	sides := func(of func(r row, side int) quantity, diameter quantity) [2]quantity {
		width := along(func(t float64) float64 { return math.Pow(distance(t), wegner) }, func(r row) quantity {
			return scaled(sum(of(r, 1), -1, of(r, 0)), math.Pow(distance(temperature)/distance(r[0].value), beta))
		})
		return [2]quantity{sum(diameter, -0.5, width), sum(diameter, 0.5, width)}
	}
	density := func(r row, side int) quantity { return r[2+side] }
	energy := func(r row, side int) quantity {
		return combine(r[2+side].value*r[4+side].value, []float64{r[4+side].value, r[2+side].value}, r[2+side], r[4+side])
	}
	middle := func(r row) quantity { return scaled(sum(r[2], 1, r[3]), 0.5) }
	densities := sides(density, extrapolate(distance(temperature), [3]float64{0, distance(d.rows[0][0].value), distance(d.rows[2][0].value)},
		[3]quantity{d.density, middle(d.rows[0]), middle(d.rows[2])}))
	energies := sides(energy, along(distance, func(r row) quantity { return scaled(sum(energy(r, 0), 1, energy(r, 1)), 0.5) }))
	ln := along(func(t float64) float64 { return 1 / t }, func(r row) quantity { return combine(math.Log(r[1].value), []float64{1 / r[1].value}, r[1]) })
	r[0], r[1] = quantity{value: temperature}, combine(math.Exp(ln.value), []float64{math.Exp(ln.value)}, ln)
	for side, n := range densities {
		u := energies[side].value / n.value
		r[2+side], r[4+side] = n, combine(u, []float64{1 / n.value, -u / n.value}, energies[side], n)
	}
	r.complete()
	return r
}
