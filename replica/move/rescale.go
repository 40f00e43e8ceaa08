package move

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
)

// Rescale takes a uniform step in ln V.
type Rescale struct {
	Share       float64 `store:"share"`
	Step        float64 `store:"step"`        // a half-width
	Fixed       bool    `store:"fixed"`       // the step is not tuned
	Anisotropic bool    `store:"anisotropic"` // one edge is stretched at a time
	Gradual     bool    `store:"gradual"`     // a [pair.GradualRescaler] makes the move, unless there is a bias
	Swell       float64 `store:"swell"`       // see [domain.Change.Swell]
}

// Propose implements [Move]. At fixed fractional coordinates the measure
// is Vᴺ dV = Vᴺ⁺¹ d(ln V), so the factor is (V′/V)ᴺ⁺¹. With
// each edge free, the ratios of the edges are uniform in their logarithms too.
// A swell scales the fractional displacements, of which N − 1 are independent.
func (m *Rescale) Propose(c *Chain, change *domain.Change) float64 {
	change.Kind, change.Swell = domain.Rescale, m.Swell
	step := m.Step * (2*c.Random.Uniform() - 1)
	if m.Anisotropic {
		change.Scale = [3]float64{1, 1, 1}
		change.Scale[c.Random.Below(3)] = math.Exp(step)
	} else {
		scale := math.Exp(step / 3)
		change.Scale = [3]float64{scale, scale, scale}
	}
	if !c.Admits(change.Scale, m.Step/math.Abs(step)) {
		return math.Inf(-1)
	}
	lnFactor := (float64(c.Config.Particles+1) + m.Swell*float64(c.Config.Particles-1)) * step
	if system, ok := c.System.(pair.GradualRescaler); ok && m.Gradual && !c.Biased {
		c.rescaleGradually(system, change.Scale, lnFactor)
		return math.Inf(-1)
	}
	return lnFactor
}

// rescaleGradually lets the system decide, so it leaves no change to be made.
func (c *Chain) rescaleGradually(system pair.GradualRescaler, scale [3]float64, lnFactor float64) {
	lnFactor -= c.Fields.Beta * c.Fields.Pressure * c.Config.Volume * (scale[0]*scale[1]*scale[2] - 1)
	if system.RescaleGradually(scale, c.Fields.Beta, math.Log(c.Random.Uniform())-lnFactor, c.Random) {
		c.Counts.Changes[domain.Rescale].Accepted++
		c.MeasureBox()
	}
}

// Admits reports whether the system may take a stretch, which the longest step exceeds by some ratio.
// It counts one that is refused, and whether an eighth of the longest step would be too.
func (c *Chain) Admits(scale [3]float64, ratio float64) bool {
	if c.System.Admits(c.Config.Box.Stretched(scale)) {
		return true
	}
	c.Counts.TooSmall++
	for k := range scale {
		scale[k] = math.Pow(scale[k], ratio/8)
	}
	if !c.System.Admits(c.Config.Box.Stretched(scale)) {
		c.Counts.AtLimit++
	}
	return false
}

func (m *Rescale) tune(c *Chain) {
	if !m.Fixed {
		m.Step = min(c.Counts.Changes[domain.Rescale].tuned(m.Step, 0.4), 2)
	}
}
