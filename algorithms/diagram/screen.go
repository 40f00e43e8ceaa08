package diagram

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
)

// A probe is a state at which the crystals are compared. They have the same density
// there, at which their βF/N differ as their βG/N do, but for the square of the difference
// in pressure.
type probe struct {
	Temperature, Density float64 `store:"temperature,density"`
	Pressure             float64 `store:"pressure"` // roughly
	Deep                 bool    `store:"deep"`     // it is at the ceiling, and not at the edge of the crystals' region
}

// probeTemperatures are up to four of those listed, about evenly apart in ln T.
func (s *System) probeTemperatures() (list []float64) {
	const steps = 3
	for k := 0.0; k <= steps; k++ {
		list = append(list, nearest(s.Temperatures, s.hottest()*math.Pow(s.coldest()/s.hottest(), k/steps)))
	}
	return slices.Compact(list)
}

// planScreens compares the crystals, and starts the boundaries that the outcome calls for.
func (r *Run) planScreens(m domain.Substance, c *chart) {
	if len(r.Probes) == 0 && len(r.Crystals) > 1 && !r.Crystals[1].Dense {
		r.placeProbes(m, c)
	}
	for _, p := range r.Probes {
		r.sharpen(p)
	}
	if r.waiting(func(p *piece) bool { return p.Role == screen }) {
		return
	}
	for _, p := range r.Probes {
		if edge, at := c.edge(p.Temperature); edge != nil && !p.Deep {
			if best := r.judge(p, edge.phases[1]).best; best != "" {
				r.ensure(first, phasePair{edge.phases[0], best}, at)
			}
		}
	}
	if r.waiting(func(p *piece) bool { return p.Role == first }) {
		return
	}
	r.startSolids(c)
}

// placeProbes puts one where the crystals' region begins at each temperature, and for the
// first and last one at the ceiling, which lies a tenth beyond the densest of those.
func (r *Run) placeProbes(m domain.Substance, c *chart) {
	for _, t := range r.probeTemperatures() {
		if edge, at := c.edge(t); edge != nil {
			r.Probes = append(r.Probes, probe{Temperature: t, Density: at.density(1), Pressure: at.pressure().Value})
			r.Ceiling = max(r.Ceiling, min(1.1*at.density(1), (at.density(1)+r.closePacked(r.rank(edge.phases[1])))/2))
		}
	}
	ends := len(r.Probes) - 1
	for i, p := range r.Probes {
		cell := crystal.NewCellTheory(m, crystal.FCC, p.Temperature)
		if rise := cell.Pressure(r.Ceiling) - cell.Pressure(p.Density); r.Ceiling > 1.02*p.Density && (i == 0 || i == ends) {
			deep := probe{Temperature: p.Temperature, Density: r.Ceiling, Pressure: p.Pressure * r.Ceiling / p.Density, Deep: true}
			if rise > 0 && !math.IsInf(rise, 0) {
				deep.Pressure = p.Pressure + rise
			}
			r.Probes = append(r.Probes, deep)
		}
	}
	for _, p := range r.Probes {
		for i, candidate := range r.Crystals {
			s := candidate.structure(p.Density)
			if widths := s.Box.Widths(); !candidate.Dense && p.Density < 0.99*r.closePacked(i) && slices.Min(widths[:]) >= crystal.LeastWidth(m, s.Spacing()) {
				r.add(screen, phasePair{string(candidate.Lattice)}, guess(p.Temperature, p.Pressure, p.Density, 0))
			}
		}
	}
}

// screens returns those at a probe whose crystals held.
func (r *Run) screens(p probe) []*piece {
	return slices.DeleteFunc(r.all(screen), func(s *piece) bool {
		return s.From.Temperature != p.Temperature || s.From.density(0) != p.Density || !s.result(freeEnergy).Valid()
	})
}

// bulk is βF/N of a screen, without the term in (ln N)/N.
func (s *System) bulk(p *piece) result.Estimate {
	f, n := p.result(freeEnergy), float64(s.particles(p.Phases[0]))
	f.Value += math.Log(n) / (2 * n)
	return f
}

// gap is how far the second crystal lies above the first.
func (s *System) gap(a, b *piece) result.Estimate { return s.bulk(b).Minus(s.bulk(a)) }

// sizeTerm is about what the terms in 1/N leave in a difference of βG/N.
func (s *System) sizeTerm() float64 { return 2 / float64(s.Particles) }

// allowance is the gap between two screens that size and cutoff could make by themselves.
func (r *Run) allowance(a, b *piece) float64 {
	return r.sizeTerm() + r.tailMargin(phasePair{a.Phases[0], b.Phases[0]}, a.From.Temperature, a.From.density(0))
}

// widestAllowance is that between any two crystals at a probe.
func (r *Run) widestAllowance(p probe) float64 {
	widest, screens := r.sizeTerm(), r.screens(p)
	for _, a := range screens {
		for _, b := range screens {
			widest = max(widest, r.allowance(a, b))
		}
	}
	return widest
}

// beats reports whether the first crystal is clearly the more stable.
func (r *Run) beats(a, b *piece) bool {
	gap := r.gap(a, b)
	return gap.Value > r.allowance(a, b)+3*gap.Error
}

// sharpen asks for more of two crystals that only their errors keep from being told apart.
func (r *Run) sharpen(p probe) {
	screens := r.screens(p)
	for _, s := range screens {
		s.Tolerance = 0
	}
	for _, a := range screens {
		for _, b := range screens {
			lowest := !slices.ContainsFunc(screens, func(other *piece) bool { return r.gap(a, other).Value < 0 })
			if gap := r.gap(a, b); lowest && !r.beats(a, b) && gap.Value > r.allowance(a, b)+gap.Error {
				a.Tolerance, b.Tolerance = r.sizeTerm()/2, r.sizeTerm()/2
			}
		}
	}
}

// A judgment is the outcome at a probe. Best is empty if no crystal held.
type judgment struct {
	best string
	ties []string // that it does not beat
}

// judge lets a crystal stand unless another beats it. After that one, the earlier candidate
// has the benefit of the doubt.
func (r *Run) judge(p probe, standing string) (j judgment) {
	screens := r.screens(p)
	unbeaten := slices.DeleteFunc(slices.Clone(screens), func(s *piece) bool {
		return slices.ContainsFunc(screens, func(other *piece) bool { return r.beats(other, s) })
	})
	for _, s := range unbeaten {
		j.ties = append(j.ties, s.Phases[0])
	}
	if len(j.ties) > 0 {
		i := max(slices.Index(j.ties, lattice(standing)), 0)
		j.best, j.ties = j.ties[i], slices.Delete(slices.Clone(j.ties), i, i+1)
		if j.best == lattice(standing) {
			j.best = standing
		}
	}
	return j
}

// judgeAt lets the crystal at the edge stand.
func (c *chart) judgeAt(p probe) judgment {
	if edge, _ := c.edge(p.Temperature); edge != nil {
		return c.judge(p, edge.phases[1])
	}
	return c.judge(p, "")
}
