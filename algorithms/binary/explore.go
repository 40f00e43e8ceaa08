package binary

import (
	"cmp"
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
)

// The search starts from each pure liquid, or failing both from their mixture.
const seeds = 3

// explore plans what the chart needs before it can be believed, and reports whether there was anything.
func (c *chart) explore(m domain.Model) bool {
	const most = 80
	if len(c.Nodes) >= most {
		return false
	}
	a, found := c.seed()
	if !found && len(c.surfaces[liquid].tested) == 0 {
		return c.seekRoom()
	}
	if !found {
		a, found = c.loneliest()
	}
	if found {
		c.add(m, a, 0)
	}
	return found
}

// seed returns a liquid that should hold, by corresponding states. Each further try is purer, and further from boiling.
func (c *chart) seed() (_ aim, found bool) {
	const tries, steepness, border = 3, 5.5, 0.55
	for i, share := range [seeds]float64{0.005, 0.995, 0.5} {
		try := float64(c.Seeded[i])
		x := c.fractionAt(logistic(logit(share) * (1 + try)))
		critical := x*c.Criticals[0] + (1-x)*c.Criticals[1]
		if i == 2 { // whose unlike particles may attract the most
			critical = 1.2 * max(c.Criticals[0], c.Criticals[1])
		}
		tooHot := critical == 0 || 1.3*critical < c.Temperature
		if c.Seeded[i] >= tries || tooHot || c.beside(x) != nil || i == 2 && len(c.surfaces[liquid].held) > 0 || try > 0 && critical < c.Temperature {
			continue
		}
		pressure := 0.14 * critical / c.volume(x)
		y := math.Log(pressure) + min(steepness*(1-critical/c.Temperature)+1, 0)
		if c.isobaric() {
			y = math.Log(critical / max(1+(math.Log(pressure/c.Pressure)+0.3)/steepness, 1.2))
		}
		c.Seeded[i]++
		return aim{liquid, state{x, y + 1.5*try*c.condensing()}, 1.25 / c.volume(x), border}, true
	}
	return aim{}, false
}

// seekRoom gives more trials to the liquid in which test particles fare best, and reports whether that may yet help.
func (c *chart) seekRoom() bool {
	const patience = 1e6 // sweeps
	held := c.surfaces[liquid].held
	if len(held) == 0 {
		return false
	}
	n := slices.MaxFunc(held, func(a, b *node) int {
		return cmp.Compare(c.measure(a).effective/float64(a.Trials), c.measure(b).effective/float64(b.Trials))
	})
	if float64(n.Trials) > patience*float64(n.Particles) {
		return false
	}
	n.Wanted = 2 * n.Trials
	return true
}

// aimAt returns that of one end of a tie.
func (c *chart) aimAt(k tie, i int) aim {
	a, last := aim{k.ends[i].phase, k.state(i), c.densityAt(k, i), c.packingAt(k, i) / 2}, len(k.ends)-1
	if a.Phase == vapor {
		a.Border += c.packingAt(k, 0) / 2
	} else if k.ends[last].phase == vapor {
		a.Border += c.packingAt(k, last) / 2
	}
	return a
}

// ties are those that the results may come from.
func (c *chart) ties() []tie {
	list := slices.Concat(c.threes, slices.Concat(c.gaps...))
	for _, b := range c.scan {
		if b.stable() {
			list = append(list, b.tie)
		}
	}
	return list
}

// loneliest returns the end of a tie that is furthest from any node, among those within reach. A vapor waits for its liquid.
// Failing those, it heads for the nearest that is out of reach.
func (c *chart) loneliest() (best aim, found bool) {
	const spacing, besideGap = 0.6, 0.3
	most, least := 0.0, math.Inf(1)
	var far aim
	for _, k := range c.ties() {
		for i, e := range k.ends {
			s, a := c.surfaces[e.phase], c.aimAt(k, i)
			near, distance := s.nearest(a.At)
			need := s.vacancy(a.At) / spacing
			if len(k.ends) == 3 {
				need *= spacing / besideGap
			}
			switch {
			case need <= 1 || e.phase == vapor && !c.surfaces[liquid].supports(k.state(0)):
			case near == nil || distance <= reach:
				if need += 100 * float64(1-e.phase); need > most {
					best, most = a, need
				}
			case distance < least:
				if far, least = a, distance; c.isobaric() { // whose extrapolation is poor
					far.At.Y = near.At.Y + min(max(a.At.Y-near.At.Y, -0.2), 0.12)
				}
			}
		}
	}
	if most > 0 {
		return best, true
	}
	return far, least < math.Inf(1) && c.surfaces[far.Phase].vacancy(far.At) > besideGap
}
