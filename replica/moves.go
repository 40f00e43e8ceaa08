package replica

import (
	"math"

	"github.com/binodal/binodal/domain"
)

// Moves is a mix of trial moves. The shares add up to one.
type Moves struct {
	Translate    float64 `store:"translate"`
	InsertDelete float64 `store:"insert_delete"` // half of it each way
	Volume       float64 `store:"volume"`
	Flip         float64 `store:"flip"`
	Hop          float64 `store:"hop"`      // to the next rung of a ladder; without one, the moves of a ghost
	Switch       float64 `store:"switch"`   // to the other phase, of a model that has two
	Identity     float64 `store:"identity"` // of a particle in a mixture, or without one the numbers of two

	Step       float64 `store:"step"`        // half-width of a translation
	VolumeStep float64 `store:"volume_step"` // half-width of a step in ln V
	LabelStep  float64 `store:"label_step"`  // half-width of a step in a diameter
	// Fixed steps were given by the user, and are not tuned.
	FixedStep, FixedVolumeStep bool `store:"fixed_step,fixed_volume_step"`
	// Anisotropic volume moves stretch one edge at a time.
	Anisotropic bool `store:"anisotropic"`
	// Hard is for a dense phase of hard cores at fixed pressure. Its box can shrink only as
	// far as the closest pair allows, so many short translations, which renew that pair,
	// relax it faster than a few long ones.
	Hard bool `store:"hard"`
	// Regrow makes the volume moves those of a [domain.Regrower], outside a window.
	Regrow bool `store:"regrow"`
	// Swell is the [domain.Change.Swell] of volume moves.
	Swell float64 `store:"swell"`
	// Slide puts the slides of a [domain.Shaker] in place of its translations, in a window.
	Slide bool `store:"slide"`
	// Cavity, if positive, aims insertions at places about that far from every particle.
	// It is for a fixed box, and that of a walker holds throughout its window.
	Cavity float64 `store:"cavity"`
	// Aggregation, if positive, is the radius of the moves that bring particles together and part them.
	Aggregation float64 `store:"aggregation"`
	// Repeat, if positive, translates the particles in turn, each so many times running, where
	// a walker allows that. None is then left waiting by chance, and a system may find a
	// second try of the same particle cheaper than the first.
	Repeat int `store:"repeat"`
}

// Dilute scales down every share, to make room for another.
func (m *Moves) Dilute(room float64) {
	for _, share := range []*float64{&m.Translate, &m.InsertDelete, &m.Volume, &m.Flip, &m.Hop, &m.Switch, &m.Identity} {
		*share *= 1 - room
	}
}

// propose draws a change. It returns ln of the factor that the acceptance ratio
// needs besides the Boltzmann factor, or −Inf if no such change is possible.
func (w *Walker) propose(m *Moves, c *domain.Change) float64 {
	u := w.Random.uniform()
	switch {
	case u >= 1-m.Hop:
		if len(w.Ladder) == 0 {
			return w.moveGhost(m, c)
		}
		return w.hop(c)
	case u < m.InsertDelete/2:
		return w.insert(c)
	case u < m.InsertDelete:
		return w.remove(c)
	case u < m.InsertDelete+m.Volume:
		if system, ok := w.system.(domain.Regrower); ok && m.Regrow && w.Window == nil {
			return w.regrow(system, m, c)
		}
		return w.rescale(m, c)
	case u < m.InsertDelete+m.Volume+m.Switch:
		return leap(c)
	case u < m.InsertDelete+m.Volume+m.Switch+m.Identity:
		if w.Spectrum == nil {
			return w.renumber(c)
		}
		return w.relabel(m, c)
	case m.Flip > 0:
		return w.flip(c)
	}
	return w.translate(m, c)
}

// translate shifts one particle uniformly within a small copy of the box. The
// reverse shift is as likely, so the factor is one.
func (w *Walker) translate(m *Moves, c *domain.Change) float64 {
	c.Kind = domain.Translate
	if w.Config.Particles == 0 {
		return math.Inf(-1)
	}
	if w.inTurn {
		w.Tries++
		if w.Tries >= m.Repeat {
			w.Turn, w.Tries = w.Turn+1, 0
		}
		if w.Turn >= w.Config.Particles {
			w.Turn = 0
		}
		c.Index = w.Turn
	} else {
		c.Index = w.Random.below(w.Config.Particles)
		w.picked = c.Index
	}
	w.shift(c, m.Step)
	return 0
}

// removalCandidate returns a particle to remove, each as likely as any other. If one was picked for
// a translation, that will do, and a system may know its energy. The pick is as random as
// ever, since a translation keeps the distribution whichever particle it takes, and an
// insertion fails whichever was picked. It lapses once it is used, or N changes.
func (w *Walker) removalCandidate() int {
	i := w.picked
	w.picked = none
	if i == none {
		return w.Random.below(w.Config.Particles)
	}
	return i
}

const none = -1

// allowsTurns reports whether translations may take the particles in turn. Each keeps the
// distribution, so any fixed order of them does. But a run of them is then not its own
// reverse, and the particles must keep their numbers.
func (w *Walker) allowsTurns() bool {
	_, guarded := w.system.(domain.Guarded)
	return !guarded && w.Ramp == nil && w.Window == nil && w.Moves.InsertDelete == 0
}

func (w *Walker) shift(c *domain.Change, step float64) {
	for k, x := range w.Config.Positions[c.Index] {
		fraction := 2 * step * w.inverseWidths[k]
		if fraction > 1 {
			fraction = 1
		}
		c.To[k] = x + uint32(int32(float64(int32(w.Random.Uint64()))*fraction))
	}
}

// insert adds a particle at a uniformly random point. The reverse move picks
// one of the N+1 particles, so the factor is V/(N+1). If it is aimed, V is the
// volume of the cavities.
func (w *Walker) insert(c *domain.Change) float64 {
	c.Kind = domain.Insert
	volume := w.Config.Volume
	switch room := &w.cavities; {
	case !room.aimed():
		c.To = w.Random.point()
	case room.vacant == 0:
		return math.Inf(-1)
	default:
		c.To, volume = room.draw(&w.Random), room.cell*float64(room.vacant)
	}
	lnFactor := logarithm(volume / float64(w.Config.Particles+1))
	if w.Spectrum != nil {
		c.Label = w.Spectrum.draw(&w.Random)
		lnFactor += w.lnLabelFactor(c.Label)
	}
	return lnFactor
}

// remove deletes one of the N particles. It is insert backwards, so the factor
// is N/V, where V may be that of the cavities once it has gone.
func (w *Walker) remove(c *domain.Change) float64 {
	c.Kind = domain.Remove
	if w.Config.Particles == 0 {
		return math.Inf(-1)
	}
	c.Index = w.removalCandidate()
	volume := w.Config.Volume
	if room := &w.cavities; room.aimed() {
		at := room.cellOf(w.Config.Positions[c.Index])
		if !room.lone(at) {
			return math.Inf(-1)
		}
		volume = room.cell * float64(room.without(at))
	}
	lnFactor := -logarithm(volume / float64(w.Config.Particles))
	if w.Spectrum != nil {
		lnFactor -= w.lnLabelFactor(w.Config.Labels[c.Index])
	}
	return lnFactor
}

// rescale takes a uniform step in ln V. At fixed fractional coordinates the
// measure is Vᴺ dV = Vᴺ⁺¹ d(ln V), so the factor is (V′/V)ᴺ⁺¹. With
// each edge free, the ratios of the edges are uniform in their logarithms too.
// A swell scales the fractional displacements, of which N − 1 are independent.
func (w *Walker) rescale(m *Moves, c *domain.Change) float64 {
	c.Kind, c.Swell = domain.Rescale, m.Swell
	step := m.VolumeStep * (2*w.Random.uniform() - 1)
	if m.Anisotropic {
		c.Scale = [3]float64{1, 1, 1}
		c.Scale[w.Random.below(3)] = math.Exp(step)
	} else {
		scale := math.Exp(step / 3)
		c.Scale = [3]float64{scale, scale, scale}
	}
	if !w.admits(c.Scale) {
		w.refuse(c.Scale, m.VolumeStep/8/math.Abs(step))
		return math.Inf(-1)
	}
	return (float64(w.Config.Particles+1) + m.Swell*float64(w.Config.Particles-1)) * step
}

// admits reports whether the box would still hold the interactions, if it were stretched.
func (w *Walker) admits(scale [3]float64) bool {
	box := w.Config.Box.Stretched(scale)
	return box.Fits(w.model) && (w.solid == nil || w.solid.Admits(box))
}

// refuse counts a stretch that is not admitted, and whether some share of it would not be either.
func (w *Walker) refuse(scale [3]float64, share float64) {
	w.Counts.TooSmall++
	for k := range scale {
		scale[k] = math.Pow(scale[k], share)
	}
	if !w.admits(scale) {
		w.Counts.AtLimit++
	}
}

// regrow makes a volume move that the system decides, so it leaves no change to be made.
func (w *Walker) regrow(system domain.Regrower, m *Moves, c *domain.Change) float64 {
	if lnRatio := w.rescale(m, c); lnRatio > math.Inf(-1) {
		lnRatio -= w.Fields.Beta * w.Fields.Pressure * w.Config.Volume * (c.Scale[0]*c.Scale[1]*c.Scale[2] - 1)
		if system.Regrow(c.Scale, w.Fields.Beta, math.Log(w.Random.uniform())-lnRatio, &w.Random) {
			w.Counts.Moves[domain.Rescale].Accepted++
			w.measureBox()
		}
	}
	return math.Inf(-1)
}

// leap switches a system to its other phase. The map is linear and its own
// inverse, so the factor is its Jacobian, a constant. That is left out here, like
// any other bias between the phases, for the estimate to put back.
func leap(c *domain.Change) float64 {
	c.Kind = domain.Switch
	return 0
}

// renumber lets two particles trade numbers, and so sites. The same pair undoes
// that, so the factor is one.
func (w *Walker) renumber(c *domain.Change) float64 {
	c.Kind, c.Index, c.Other = domain.Relabel, w.Random.below(w.Config.Particles), w.Random.below(w.Config.Particles)
	return 0
}

// flip gives one spin one of its other values, each as likely as the way back.
func (w *Walker) flip(c *domain.Change) float64 {
	bits := w.Random.Uint64()
	c.Kind, c.Index, c.To[0] = domain.Flip, w.Random.below(w.Config.Particles), uint32(bits)
	return 0
}

// hop moves to the rung above or below. The configuration stays, so the factor
// is the ratio of its Boltzmann factors under the two sets of fields.
func (w *Walker) hop(c *domain.Change) float64 {
	c.Kind, c.Next = domain.Hop, w.Config.Macrostate
	rung := int(w.Config.Order) + 2*w.Random.below(2) - 1
	if rung < 0 || rung >= len(w.Ladder) {
		return math.Inf(-1)
	}
	c.Next.Order = float64(rung)
	var zero domain.Macrostate
	return w.Ladder[rung].LnRatio(&c.Next, &zero) - w.Fields.LnRatio(&c.Next, &zero)
}

// moveGhost moves a ghost to the rung above or below, or shifts it by one of several
// steps, since the room that it has depends on its size. Each is as likely as the way back.
func (w *Walker) moveGhost(m *Moves, c *domain.Change) float64 {
	if choice := w.Random.below(8); choice < 4 {
		c.Kind, c.Index = domain.Hop, int(w.Config.Order)+2*(choice%2)-1
	} else {
		c.Kind, c.Index = domain.Translate, w.Config.Particles-1
		w.shift(c, m.Step*[]float64{0.2, 0.6, 2, 8}[choice%4])
	}
	return 0
}
