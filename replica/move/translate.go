package move

import (
	"math"
	"slices"

	"github.com/binodal/binodal/domain"
)

// Translate shifts one particle uniformly within a small copy of the box. A molecule also turns.
// A flexible one takes some of these trials for changes of its conformation.
type Translate struct {
	Share float64 `store:"share"`
	Step  float64 `store:"step"`  // a half-width
	Fixed bool    `store:"fixed"` // the step is not tuned

	// Short is for a dense phase of hard cores at fixed pressure. Its box can shrink only as
	// far as the closest pair allows, so many short translations, which renew that pair,
	// relax it faster than a few long ones.
	Short bool `store:"short"`

	// Slide lets an engine for hard spheres slide them instead.
	Slide bool `store:"slide"`

	// Repeat, if positive, takes the particles in turn, each so many times running, where
	// a walker allows that. None is then left waiting by chance, and a system may find a
	// second try of the same particle cheaper than the first.
	Repeat int `store:"repeat"`
	// Regrowths and Flexes are the shares of its trials that reshape a flexible molecule.
	Regrowths, Flexes float64 `store:"regrowths,flexes"`
}

// A Cursor has the particle whose turn it is, and counts its repeats.
type Cursor struct {
	Turn, Tries int `store:"turn,tries"`
}

// Propose implements [Move]. The reverse shift is as likely, so the factor is one.
func (m *Translate) Propose(c *Chain, change *domain.Change) float64 {
	change.Kind = domain.Translate
	n := c.Config.Particles
	if n == 0 {
		return math.Inf(-1)
	}
	if at := c.Cursor; at != nil {
		at.Tries++
		if at.Tries >= m.Repeat {
			at.Turn, at.Tries = at.Turn+1, 0
		}
		if at.Turn >= n {
			at.Turn = 0
		}
		change.Index = at.Turn
	} else {
		change.Index = c.Random.Below(n)
		c.picked = change.Index
	}

	if c.Traits.Flexible() {
		if u := c.Random.Uniform(); u < m.Regrowths+m.Flexes {
			if change.Kind = domain.Flex; u < m.Regrowths {
				change.Kind = domain.Regrow
			}
			return c.System.(domain.Flexible).Reshape(change, c.Fields.Beta, m.Step, c.Random)
		}
	}
	c.shift(change, m.Step)
	if c.Traits.Oriented() {
		c.turn(change, m.Step)
	}
	return 0
}

func (c *Chain) shift(change *domain.Change, step float64) {
	for k, x := range c.Config.Positions[change.Index] {
		fraction := 2 * step * c.inverseWidths[k]
		if fraction > 1 {
			fraction = 1
		}
		change.To[k] = x + uint32(int32(float64(int32(c.Random.Uint64()))*fraction))
	}
}

func (m *Translate) tune(c *Chain) {
	target, widths := 0.3, c.Config.Box.Widths()
	if m.Short {
		target = 0.7
	}
	if !m.Fixed {
		m.Step = min(c.Counts.Changes[domain.Translate].tuned(m.Step, target), slices.Min(widths[:])/2)
	}

}

// share sets those of the reshapings, given that of all trials in which a whole molecule is grown and stays. In liquid alkanes and
// alcohols they make molecules spread and turn about fastest for their cost. Few are needed where insertions renew the conformations.
func (m *Translate) share(c *Counts, renewals float64) {
	need := 1 / (1 + 300*renewals)
	m.Regrowths, m.Flexes = c.Changes[domain.Regrow].share(m.Regrowths, 0.8*need), c.Changes[domain.Flex].share(m.Flexes, 0.5*math.Sqrt(need))
}
