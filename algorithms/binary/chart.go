package binary

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A chart is what the surfaces say coexists.
type chart struct {
	*Run
	surfaces [phases]*surface

	scan       []bubble // at close compositions, from one pure end to the other
	threes     []tie    // of a liquid that is poor in the first species, one that is rich in it, and the vapor
	gaps       [][]tie  // of the two liquids of each, from there on
	azeotropes []tie

	found *results // or nil

}

// A bubble is a liquid with the vapor that it first gives off, as far as that is found.
type bubble struct {
	tie
	x     float64
	found bool
	// A liquid that would split has the logit of the one that it would give off. It is NaN for any other.
	rival float64
}

func (b *bubble) stable() bool { return b.found && math.IsNaN(b.rival) }

// chart returns the present one.
func (r *Run) chart() *chart {
	const steps = 40
	if r.known != nil {
		return r.known
	}
	c := &chart{Run: r, surfaces: [phases]*surface{r.fit(vapor, 0), r.fit(liquid, 0)}}
	for i := 0; i <= steps && len(c.surfaces[liquid].tested) > 0; i++ {
		c.extend(c.bubble(r.fractionAt(float64(i)/steps)), 0)
	}
	for i := range c.scan {
		c.seekThree(i)
	}
	for _, three := range c.threes {
		c.gaps = append(c.gaps, c.gap(three))
	}
	c.seekAzeotropes()
	r.known = c
	return c
}

// extend takes the scan on to a bubble, by shorter steps where the vapor changes fast or the line ends.
func (c *chart) extend(next bubble, halvings int) {
	const most, toEnd, step = 12, 3, 0.2
	if n := len(c.scan); n > 0 {
		last := c.scan[n-1]
		steep := last.stable() && next.stable() && halvings < most &&
			max(math.Abs(next.state(1).X-last.state(1).X)/shareStep, math.Abs((next.y-last.y)/c.condensing())) > step
		if steep || last.stable() != next.stable() && halvings < toEnd {
			c.extend(c.bubble((last.x+next.x)/2), halvings+1)
			c.extend(next, halvings+1)
			return
		}
	}
	c.scan = append(c.scan, next)
}

// reach is how far a surface is trusted beyond its nodes, for the search.
const reach = 1.15

// beside returns the liquid that is held nearest to a composition, whatever its field, if one is within reach.
func (c *chart) beside(x float64) (found *node) {
	least := reach * shareStep
	for _, n := range c.surfaces[liquid].held {
		if d := math.Abs(c.share(c.measure(n).at.X) - c.share(x)); d < least {
			found, least = n, d
		}
	}
	return found
}

// bubble starts from an ideal gas.
func (c *chart) bubble(x float64) bubble {
	b, near := bubble{x: x, rival: math.NaN()}, c.beside(x)
	if near == nil {
		return b
	}
	own, y := end{liquid, min(max(logit(x), -pure), pure)}, near.At.Y
	z := c.lnActivities(own, y)
	if !c.isobaric() {
		y = floats.LogSumExp(z[:]) + math.Log(c.Temperature)
	}
	b.tie, b.found = c.solve(tie{y, []end{own, {vapor, z[0] - z[1]}}, func(k tie) float64 { return k.ends[0].t - own.t }})
	if b.found = b.found && c.contrast(b.tie) > leastContrast; b.found {
		b.rival = c.rival(b.tie)
	}
	return b
}

func (c *chart) densityAt(k tie, i int) float64 {
	return math.Exp(c.surfaces[k.ends[i].phase].at(density, k.state(i), value()))
}

func (c *chart) packingAt(k tie, i int) float64 { return c.packing(c.densityAt(k, i), k.state(i).X) }

// Below the leastContrast a small box does not stay in one phase. A pure fluid has that 4% below its critical temperature, and the other 12% below.
const leastContrast, nearCritical = 0.5, 0.8

// contrast says how much the first liquid of a tie differs from its vapor in the room that each species takes. It is about 1 far from a critical point.
func (c *chart) contrast(k tie) float64 {
	const densest = 0.6
	last := len(k.ends) - 1
	var rooms [2][2]float64
	for side, i := range []int{0, last} {
		x, rho := k.state(i).X, c.densityAt(k, i)
		rooms[side] = [2]float64{rho * x * c.Volumes[0], rho * (1 - x) * c.Volumes[1]}
	}
	dense, thin := floats.Sum(rooms[0][:]), floats.Sum(rooms[1][:])
	if !(thin < densest*dense) {
		return 0
	}
	return floats.Distance(rooms[0][:], rooms[1][:], 1) / (dense + thin)
}

// apart is the least difference in the logit at which two liquids are told apart.
const apart = 0.3

// rival returns the logit of the liquid that lies furthest below the tangent of a tie, or NaN if none does.
func (c *chart) rival(k tie) float64 {
	const widest, step = 12, 0.15
	z, best, lowest := c.lnActivities(k.ends[0], k.y), math.NaN(), -1e-7
	for t := -float64(widest); t <= widest; t += step * max(math.Abs(t)/2, 1) {
		x := logistic(t)
		if c.beside(x) == nil || math.Abs(t-k.ends[0].t) < apart {
			continue
		}
		if height := c.surfaces[liquid].at(gibbsEnergy, state{x, k.y}, value()) + x*(math.Log(x)-z[0]) + (1-x)*(math.Log1p(-x)-z[1]); height < lowest {
			best, lowest = t, height
		}
	}
	return best
}

// seekThree looks for three phases where a liquid of the scan would split, and its neighbor would not.
func (c *chart) seekThree(i int) {

	b := c.scan[i]
	if !b.found || b.stable() || !slices.ContainsFunc(c.scan[max(i-1, 0):min(i+2, len(c.scan))], func(b bubble) bool { return b.stable() }) {
		return
	}
	near := c.scan[max(i-1, 0)]
	if !near.stable() {
		near = c.scan[i+1]
	}
	own := max(min(near.ends[0].t, b.ends[0].t+2), b.ends[0].t-2)
	k, found := c.solve(tie{y: b.y, ends: []end{{liquid, min(own, b.rival)}, {liquid, max(own, b.rival)}, b.ends[1]}})
	if found && k.ends[1].t-k.ends[0].t > apart && !slices.ContainsFunc(c.threes, func(known tie) bool { return math.Abs(known.ends[0].t-k.ends[0].t) < apart }) {
		c.threes = append(c.threes, k)
	}
}

// gap follows the two liquids away from their vapor, by as much as would double its pressure.
func (c *chart) gap(three tie) (line []tie) {
	const rows = 4
	k := tie{y: three.y, ends: three.ends[:2]}
	for row := range rows + 1 {
		y, found := three.y+c.condensing()*math.Ln2*float64(row)/rows, false
		k.rule = func(k tie) float64 { return k.y - y }
		if k, found = c.solve(k); !found || k.ends[1].t-k.ends[0].t < apart {
			break
		}
		line = append(line, k)
	}
	return line
}

// significant is the number of errors by which a difference must stand out.
const significant = 3

// seekAzeotropes looks between liquids that are clearly poorer than their vapors, and others that are clearly richer.
func (c *chart) seekAzeotropes() {
	var last *bubble
	for i := range c.scan {
		b := &c.scan[i]
		if !b.stable() || last != nil && c.splits(last.x, b.x) {
			last = nil
		}
		if !b.stable() || !c.supports(b.tie) {
			continue
		}
		if e := c.cell(b.tie, volatility()); !(math.Abs(e.Value-1) > significant*e.Error) {
			continue
		}
		if lead := func(k tie) float64 { return k.ends[1].t - k.ends[0].t }; last != nil && lead(last.tie)*lead(b.tie) < 0 {
			start := c.bubble(last.x + (b.x-last.x)*lead(last.tie)/(lead(last.tie)-lead(b.tie)))
			if start.rule = lead; start.stable() {
				if k, found := c.solve(start.tie); found && c.supports(k) && last.x < k.state(0).X && k.state(0).X < b.x {
					c.azeotropes = append(c.azeotropes, k)
				}
			}
		}
		last = b
	}
}

// splits reports whether some liquid between two compositions would.
func (c *chart) splits(low, high float64) bool {
	return slices.ContainsFunc(c.threes, func(k tie) bool { return k.state(0).X < high && low < k.state(1).X })
}

// supports reports whether a tie may be a result.
func (c *chart) supports(k tie) bool {
	for i, e := range k.ends {
		if !c.surfaces[e.phase].supports(k.state(i)) {
			return false
		}
	}
	return true
}
