package diagram

import (
	"cmp"
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/kriging"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// A demand is a result that has a target.
type demand struct {
	quantity
	label          string
	error, allowed float64
	duel           bool
	spoiled        bool // a tail correction keeps it from its target, which is then raised to match
}

func (d *demand) ratio() float64 { return d.error / d.allowed }

// dueling reports whether only duels are left.
func dueling(demands []demand) bool {
	return slices.ContainsFunc(demands, func(d demand) bool { return d.duel && d.ratio() > 1 })
}

func worst(demands []demand) (ratio float64) {
	for _, d := range demands {
		ratio = max(ratio, d.ratio())
	}
	return ratio
}

// refine plans the round that does most for the results that are furthest from the goal. A run with no goal steers by the usual one.
func (r *Run) refine(h *replica.Host, asked result.Precision) {
	const growth = 0.15
	leastRound := 2e7 / float64(max(r.Scales.Sites, 1))
	c, goal := r.chart().trace(), asked
	if len(goal) == 0 {
		goal = r.Precision()
	}
	demands := c.demands(goal)
	ratio := worst(demands)
	if ratio < 0.85*r.Best || ratio > 1.5*r.Best {
		r.Best, r.Since = ratio, r.Sampled
	}
	if p := &r.Critical; c.seeksCritical(goal) {
		var a result.Assessment
		if len(p.Boxes) > 0 {
			a = p.assess(r, asked)
		}
		behind := a.Progress < 1 && (a.Progress*ratio*ratio < 1 || r.stalled()) || len(asked) == 0 && 2*p.Trials < r.Sampled
		if a.Verdict == result.Immature || a.Verdict == result.Sound && behind {
			p.Wanted = p.Trials + int64(max(2*growth*float64(p.Trials), 2*leastRound))
			return
		}
	}
	demands = slices.DeleteFunc(demands, func(d demand) bool { return d.ratio() < min(max(0.9, ratio/2), 0.9*ratio) })
	trials := max(growth*float64(r.Sampled), leastRound)
	if dueling(demands) {
		trials = max(growth*float64(r.Opening), leastRound)
		r.Dueled, r.Since = r.Dueled+int64(trials), r.Sampled
	}
	c.choose(h, demands, trials)
}

// stalled reports whether far more sampling has hardly brought the goal nearer.
func (r *Run) stalled() bool { return r.Best > 1 && r.Sampled > 3*r.Since }

// An option is a way to spend some trials.
type option struct {
	address   // with an index of −1 for a node or an anchor that is new
	at        state
	particles int
	anchor    bool
	springs   bool // an anchor is not to be cooled
	trials    float64
	gain      float64 // for each of those
}

// choose spends about so many trials on the best anchor, or on the best nodes.
func (c *chart) choose(h *replica.Host, demands []demand, trials float64) {
	const fewest = 8
	count := (fewest + c.Walkers - 1) / c.Walkers * c.Walkers
	var options []option
	for phase := range c.Phases {
		if a := c.newAppraiser(phase, demands); len(a.errors) > 0 {
			options = slices.Concat(options, a.nodes(trials/float64(count)), a.anchors(trials))
		}
	}
	slices.SortStableFunc(options, func(a, b option) int { return cmp.Compare(b.gain, a.gain) })
	var nodes []option
	var mean float64
	for _, o := range options {
		place := c.of(o.Phase).place
		crowded := slices.ContainsFunc(nodes, func(n option) bool { return n.Phase == o.Phase && place(n.at).distance(place(o.at)) < 0.3 })
		if !o.anchor && !crowded && len(nodes) < count {
			nodes, mean = append(nodes, o), mean+o.gain/float64(count)
		}
	}
	e := explorer{c.Run, h.Model.Traits().Substance}
	if i := slices.IndexFunc(options, func(o option) bool { return o.anchor }); i >= 0 && options[i].gain > mean {
		if o := options[i]; o.Index < 0 {
			e.addAnchor(o.Phase, o.at, o.particles, o.springs).Wanted = int64(o.trials)
		} else {
			a := c.Phases[o.Phase].Anchors[o.Index]
			a.Busy, a.Wanted = true, a.Trials+int64(o.trials)
		}
		return
	}
	var chosen []address
	var particles float64
	for _, o := range nodes {
		if o.Index < 0 {
			o.Index = len(c.Phases[o.Phase].Nodes)
			e.addNode(o.Phase, o.at, o.particles)
		}
		chosen, particles = append(chosen, o.address), particles+float64(c.node(o.address).Particles)
	}
	if len(chosen) > 0 {
		c.beginVisit(h, chosen, max(shortestLength, int(trials/particles/visitSweeps(1))))
	}
}

// An appraiser says what more samples of one phase would do for some demands.
type appraiser struct {
	*surface
	phase, particles int
	errors           []*kriging.Error
	weights          []float64 // of a fall in each variance
	states           []state   // that they rest on
}

// newAppraiser lowers the sum of the fourth powers of the ratios.
func (c *chart) newAppraiser(phase int, demands []demand) *appraiser {
	a := &appraiser{surface: c.of(phase), phase: phase, particles: c.particles(c.Phases[phase])}
	for _, d := range demands {
		if readings := c.readings(d.shift, phase, freeEnergy); len(readings) > 0 {
			a.errors, a.weights = append(a.errors, a.fits[freeEnergy].Error(readings...)), append(a.weights, math.Pow(d.ratio()/d.allowed, 2))
		}
		for _, t := range d.shift {
			if t.phase == phase {
				a.states = append(a.states, t.state)
			}
		}
	}
	return a
}

// gain is that of some data, whose values are not known yet.
func (a *appraiser) gain(data ...kriging.Datum) (sum float64) {
	for i, fall := range a.fits[freeEnergy].Falls(a.errors, data) {
		sum += a.weights[i] * fall
	}
	return sum
}

// nodes appraises those that there are, and new ones at the results and between the others. A fit slows down as the cube of their number.
func (a *appraiser) nodes(trials float64) (options []option) {
	const most, closest = 220, 0.2
	appraise := func(index int, at state, particles int, like *node) {
		sweeps := max(trials/float64(particles), visitSweeps(shortestLength))
		measured := sweeps * float64(particles) / float64(like.Particles)
		if index < 0 {
			measured *= 2.0 / 3
		}
		if sweeps < visitSweeps(shortestLength<<like.Waits) {
			measured /= 4 // since it may well be found out of equilibrium
		}
		slopes := like.noise(measured)
		for axis := range slopes {
			slopes[axis].Reading = a.reading(freeEnergy, at, slope(axis), particles)
		}
		data := slopes[:]
		if index >= 0 && like.Insertions.sound() {
			data = append(data, a.inserted(like, measured/like.Sweeps))
		}
		options = append(options, option{address{a.phase, index}, at, particles, false, false, trials, a.gain(data...) / (sweeps * float64(particles))})
	}
	states := slices.Clone(a.states)
	for i, n := range a.Nodes {
		if n.held() && n.Lost == "" {
			appraise(i, n.At, n.Particles, n)
		}
		// The terms in 1/N bend the surface too, so in time the nodes must grow.
		if larger := 5 * n.Particles / 2; n.held() && n.Lost == "" && a.reference == 0 && len(a.held) < most && trials > float64(larger)*visitSweeps(shortestLength) &&
			!slices.ContainsFunc(a.Nodes, func(other *node) bool { return other.At == n.At && other.Particles > n.Particles }) {
			appraise(-1, n.At, larger, n)
		}
	}
	for i, n := range a.held {
		for _, other := range a.held[:i] {
			if d := n.place.distance(other.place); 2*closest < d && d < 1.5 {
				states = append(states, state{math.Log((n.At.density() + other.At.density()) / 2), (n.At.Y + other.At.Y) / 2})
			}
		}
	}
	var tried []place
	for _, at := range states {
		here := a.place(at)
		like, _ := nearest(a.held, here)
		if len(a.held) < most && a.vacancy(at) > closest && a.support(at) < reach && !slices.ContainsFunc(tried, func(p place) bool { return p.distance(here) < 2*closest }) {
			tried = append(tried, here)
			appraise(-1, at, max(a.particles, min(like.Particles, int(trials/visitSweeps(2*shortestLength)))), like.node)
		}
	}
	return options
}

// anchors appraises those that there are, and a crystal's new ones near the results, of several sizes. A larger one takes longer to become sound.
func (a *appraiser) anchors(trials float64) (options []option) {
	const mostParticles = 20_000
	appraise := func(index int, at state, particles int, like *anchor, trials float64) {
		variance := like.Free.Error * like.Free.Error * float64(like.Trials) / trials
		d := kriging.Datum{Reading: a.reading(freeEnergy, at, value(), particles), Variance: variance}
		if like.cooled() {
			d = a.cooled(&anchor{sample: sample{At: at, Particles: particles}, Softening: like.Softening}, variance)
		}
		options = append(options, option{address{a.phase, index}, at, particles, true, !like.cooled(), trials, a.gain(d) / trials})
	}
	var held []*anchor
	for i, own := range a.Anchors {
		if own.held() {
			held = append(held, own)
		}
		if own.held() && own.Lost == "" {
			appraise(i, own.At, own.Particles, own, min(trials, 2*float64(own.Trials)))
		}
	}
	safe := slices.DeleteFunc(a.anchorable(), func(n landmark) bool { return n.Spread > firmest })
	var tried []*landmark
	for _, at := range a.states {
		n, _ := nearest(safe, a.place(at))
		if n == nil || len(held) == 0 || a.fluid() || slices.Contains(tried, n) {
			continue
		}
		tried = append(tried, n)
		for _, cooled := range []bool{false, true} {
			alike := slices.DeleteFunc(slices.Clone(held), func(own *anchor) bool { return own.cooled() != cooled || cooled && !a.coolable(n) })
			if len(alike) == 0 {
				continue
			}
			like := slices.MinFunc(alike, func(p, q *anchor) int {
				return cmp.Compare(a.place(p.At).distance(n.place), a.place(q.At).distance(n.place))
			})
			for _, factor := range []float64{1, 2.5, 6, 15} {
				if particles := factor * float64(n.Particles); factor == 1 || !cooled && a.reference == 0 && particles < mostParticles {
					appraise(-1, n.At, int(particles), like, max(min(trials, 2*float64(like.Trials)), float64(like.Opening)*math.Pow(particles/float64(like.Particles), 5.0/3)))
				}
			}
		}
	}
	return options
}
