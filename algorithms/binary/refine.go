package binary

import (
	"cmp"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/kriging"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"gonum.org/v1/gonum/floats"
)

// A demand is a result that has a target.
type demand struct {
	cell
	allowed float64
}

func (d *demand) ratio() float64 { return d.Error / d.allowed }

func worst(demands []demand) (ratio float64) {
	for _, d := range demands {
		ratio = max(ratio, d.ratio())
	}
	return ratio
}

// demands lists the results that a goal binds, and those that would decide whether there is an azeotrope.
func (c *chart) demands(goal result.Precision) (list []demand) {
	const finest = 0.01 // in the relative volatility
	r := c.results()
	for _, found := range slices.Concat(r.headline, slices.Concat(r.bubbles...), slices.Concat(r.splits...)) {
		for _, t := range goal {
			if t.Name == found.Name && found.Error > 0 {
				list = append(list, demand{found, t.Allowed(found.Value)})
			}
		}
	}
	for _, b := range c.scan {
		if (b.x == 0 || b.x == 1) && b.stable() && c.supports(b.tie) && len(goal) > 0 {
			found := c.cell(b.tie, volatility())
			list = append(list, demand{found, max(math.Abs(found.Value-1)/(significant+1), finest)})
		}
	}
	return list
}

// An option is a way to spend some trials: on a node, or on a new one that is like it.
type option struct {
	like      *node
	aim       aim
	particles int // of a new one
	trials    float64
	gain      float64 // for its work
}

// refine plans what does most for the results that are furthest from the goal. A run with no goal steers by the usual one.
func (c *chart) refine(m domain.Model, goal result.Precision) {
	const growth, leastWork = 0.08, 5e8
	if len(goal) == 0 {
		goal = c.Precision()
	}
	demands, work := c.demands(goal), 0.0
	for _, n := range slices.Concat(c.surfaces[vapor].held, c.surfaces[liquid].held) {
		work += growth * float64(n.Trials) * c.measure(n).work
	}
	var best option
	for _, s := range c.surfaces {
		for _, o := range c.options(s, demands, max(work, leastWork)) {
			if o.gain > best.gain {
				best = o
			}
		}
	}
	switch {
	case best.particles > 0:
		n := c.add(m, best.aim, 0)
		n.Particles, n.Wanted = max(n.Particles, best.particles), int64(best.trials)
	case best.like != nil:
		best.like.Wanted = best.like.Trials + int64(best.trials)
	}
}

// options appraises the nodes of a phase, larger ones in their places, and new ones between them. Each would lower the sum of the fourth powers of the ratios.
func (c *chart) options(s *surface, demands []demand, work float64) (list []option) {
	const closest, mostNodes = 0.2, 120
	var errors [fits][]*kriging.Error
	var weights [fits][]float64
	for _, d := range demands {
		for fit := range errors {
			if e := s.errorOf(fit, d.terms); e != nil {
				errors[fit], weights[fit] = append(errors[fit], e), append(weights[fit], math.Pow(d.ratio()/d.allowed, 2))
			}
		}
	}
	appraise := func(like *node, a aim, particles int) {
		m := c.measure(like)
		o, each, opening := option{like: like, aim: a, particles: particles}, m.work, 0.0
		if particles > 0 { // about half of whose first trials only warm it up
			growth := float64(particles) / float64(like.Particles)
			each, opening = each*math.Sqrt(growth), float64(like.Opening)*math.Pow(growth, 5.0/3)
		}
		o.trials = max(work/each, opening)
		for fit := range errors {
			data := s.data(fit, m, a.At, cmp.Or(particles, like.Particles))
			for i := range data {
				data[i].Variance *= float64(like.Sampler.Total().Trials) / (o.trials - opening/2)
			}
			o.gain += floats.Dot(weights[fit], s.fits[fit].Falls(errors[fit], data)) / (o.trials * each)
		}
		list = append(list, o)
	}
	for _, n := range s.held {
		a := n.aim
		a.At = c.measure(n).at
		appraise(n, a, 0)
		if larger := func(other *node) bool { return other.aim == n.aim && other.Particles > n.Particles }; s.phase == liquid && len(c.Nodes) < mostNodes && !slices.ContainsFunc(c.Nodes, larger) {
			appraise(n, n.aim, 2*n.Particles)
		}
	}
	var tried []state
	for _, k := range c.ties() {
		for i, e := range k.ends {
			at := k.state(i)
			crowded := slices.ContainsFunc(tried, func(other state) bool { return s.distance(at, other) < closest })
			if e.phase == s.phase && !crowded && len(c.Nodes) < mostNodes && c.supports(k) && s.vacancy(at) > closest {
				like, _ := s.nearest(at)
				tried = append(tried, at)
				appraise(like, c.aimAt(k, i), like.Particles)
			}
		}
	}
	return list
}
