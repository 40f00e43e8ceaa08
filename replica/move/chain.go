package move

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica/internal/cavity"
	"github.com/binodal/binodal/replica/internal/chance"
)

// Chain is the part of a walker that moves work on.
type Chain struct {
	Config   *domain.Configuration
	System   domain.System
	Traits   *domain.Traits
	Fields   *domain.Fields
	Ladder   []domain.Fields
	Spectrum *Spectrum // nil unless particles of a mixture come and go, or change their labels
	Random   *chance.Stream
	Counts   *Counts
	// Cursor is nil unless translations may take the particles in turn.
	Cursor *Cursor
	// Biased means that weights act on the changes, which must therefore all be proposed.
	Biased bool

	cavities         cavity.Cover
	picked           int     // see [Chain.candidateForRemoval]
	lnLabels         float64 // ln of the number of species, or of the range of diameters
	lnVolume, aspect float64
	inverseWidths    [3]float64
}

const none = -1

// Prepare is called before each run of trials with some moves. The configuration may be a new one.
func (c *Chain) Prepare(m *Mix, placed bool) {
	if placed || c.cavities.Radius() != m.Insert.Cavity {
		c.cavities.Lay(c.Config, m.Insert.Cavity)
	}
	c.System.Prepare()
	c.picked = none
	c.MeasureBox()
	if c.Spectrum != nil {
		c.lnLabels = math.Log(c.Spectrum.Extent())
	}
}

// MeasureBox is called when the box has changed.
func (c *Chain) MeasureBox() {
	c.lnVolume, c.aspect = math.Log(c.Config.Volume), c.Config.Box.Aspect()
	for k, width := range c.Config.Box.Widths() {
		c.inverseWidths[k] = 1 / width
	}
}

// Aspect is that of the box.
func (c *Chain) Aspect() float64 { return c.aspect }

// Work is the effort spent so far in the system and on the cavities.
func (c *Chain) Work() float64 { return c.System.Work() + c.cavities.Work() }

// Apply makes the change that was last tried.
func (c *Chain) Apply(change *domain.Change) {
	if c.cavities.Aimed() {
		c.cavities.Follow(change, c.Config.Positions)
	}
	c.System.Apply(change)
	switch change.Kind {
	case domain.Insert:
		c.picked = none
	case domain.Rescale, domain.Switch:
		c.MeasureBox()
		c.cavities.Lay(c.Config, c.cavities.Radius())
	}
}
