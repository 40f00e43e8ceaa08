package replica

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica/internal/chance"
)

// Coupling makes two walkers the boxes of a Gibbs ensemble (Panagiotopoulos).
// In their moves, an insertion takes its particle from the other box, and a
// change of identity swaps two particles between them.
//
// The ensemble is the same with the boxes exchanged, so it is enough to sample the
// half of it in which the second is the denser. A move that would leave that half
// is refused, and the boxes never trade identities. Each keeps its density, as
// weighted here, in [domain.Macrostate.Order].
type Coupling struct {
	Isobaric bool      `store:"isobaric"` // each box has its own volume, and otherwise they share one
	Weights  []float64 `store:"weights"`  // by species, in the density that tells the boxes apart; nil for all 1
}

// NewCouples returns a team of so many pairs of boxes.
func NewCouples(h *Host, pairs int, c Coupling) Team { return newTeam(h, 2*pairs, &c) }

type couple struct {
	*Coupling
	boxes  [2]*Walker
	loads  [2]float64 // the weighted numbers of particles
	random *chance.Stream
}

// join also puts the boxes in order, in case the weights have changed.
func (c *Coupling) join(first, second *Walker) *couple {
	p := &couple{Coupling: c, boxes: [2]*Walker{first, second}, random: &first.Random}
	for k, w := range p.boxes {
		for i := range w.Config.Positions {
			p.loads[k] += p.weight(w, i)
		}
	}
	if a, b := first.Config, second.Config; p.loads[0]/a.Volume > p.loads[1]/b.Volume {
		first.Place(b)
		second.Place(a)
		p.loads[0], p.loads[1] = p.loads[1], p.loads[0]
	}
	return p
}

func (p *couple) weight(w *Walker, particle int) float64 {
	if len(p.Weights) == 0 {
		return 1
	}
	return p.Weights[int(w.Config.Labels[particle])]
}

// sample makes so many trials for each box.
func (p *couple) sample(trials int64) {
	first, second := p.boxes[0], p.boxes[1]
	before := [2]float64{first.chain.Work(), second.chain.Work()}
	for range trials {
		p.trial()
		p.trial()
		for k, w := range p.boxes {
			w.Config.Order = p.loads[k] / w.Config.Volume
			w.Probe.tick(w)
		}
	}
	for k, w := range p.boxes {
		w.account(trials, before[k])
	}
}

func (p *couple) trial() {
	m := &p.boxes[0].Moves
	transfers, volumes := m.Exchanges(), m.Rescale.Share
	switch u := p.random.Uniform(); {
	case u < transfers:
		p.transfer(p.random.Below(2))
	case u < transfers+volumes && p.Isobaric:
		p.rescale(p.random.Below(2))
	case u < transfers+volumes:
		p.trade(m.Rescale.Step)
	case u < transfers+volumes+m.Relabel.Share:
		p.swap()
	default: // any particle is as likely as another, whatever its box
		w := p.boxes[0]
		if p.random.Below(w.Config.Particles+p.boxes[1].Config.Particles) >= w.Config.Particles {
			w = p.boxes[1]
		}
		w.try(&w.Moves.Translate)
	}
}

// transfer is a removal from one box and an insertion into the other, so the factor
// is the product of theirs, N·V′/(V·(N′+1)).
func (p *couple) transfer(to int) {
	donor, receiver := p.boxes[1-to], p.boxes[to]
	lnFactor, gain := donor.Moves.Remove.Pick(&donor.chain, &donor.change), 0.0
	if donor.Config.Particles > 0 {
		gain = p.weight(donor, donor.change.Index)
		if len(donor.Config.Labels) > 0 {
			receiver.change.Label = donor.Config.Labels[donor.change.Index]
		}
	}
	lnFactor += receiver.Moves.Insert.Propose(&receiver.chain, &receiver.change)
	if lnFactor > math.Inf(-1) {
		lnFactor += donor.chain.Retrace(&donor.change)
	}
	p.decide(lnFactor, float64(2*to-1)*gain, receiver, donor)
}

// swap exchanges the species of a particle in each box. The way back is as likely.
func (p *couple) swap() {
	a, b := p.boxes[0], p.boxes[1]
	if a.Config.Particles == 0 || b.Config.Particles == 0 {
		return
	}
	i, j := p.random.Below(a.Config.Particles), p.random.Below(b.Config.Particles)
	if a.Config.Labels[i] != b.Config.Labels[j] {
		a.change.Kind, a.change.Index, a.change.Label = domain.Relabel, i, b.Config.Labels[j]
		b.change.Kind, b.change.Index, b.change.Label = domain.Relabel, j, a.Config.Labels[i]
		p.decide(b.chain.Replace(&b.change)+a.chain.Replace(&a.change), p.weight(a, i)-p.weight(b, j), b, a)
	}
}

// rescale is the volume move of one box at fixed pressure.
func (p *couple) rescale(box int) {
	w := p.boxes[box]
	p.decide(w.Moves.Rescale.Propose(&w.chain, &w.change), 0, w)
}

// trade takes a uniform step in x = ln(V/V′) at a fixed sum of the volumes. Since
// dV = V·V′/(V + V′) dx, each box has the factor (V_new/V)ᴺ⁺¹, as at fixed pressure.
func (p *couple) trade(step float64) {
	a, b := p.boxes[0], p.boxes[1]
	move := step * (2*p.random.Uniform() - 1)
	ratio := a.Config.Volume / b.Config.Volume * math.Exp(move)
	second := (a.Config.Volume + b.Config.Volume) / (1 + ratio)
	lnFactor := 0.0
	for k, volume := range [2]float64{ratio * second, second} {
		w := p.boxes[k]
		growth := math.Log(volume / w.Config.Volume)
		scale := math.Exp(growth / 3)
		w.change.Kind, w.change.Scale = domain.Rescale, [3]float64{scale, scale, scale}
		lnFactor += float64(w.Config.Particles+1) * growth
		if !w.chain.Admits(w.change.Scale, step/math.Abs(move)) {
			lnFactor = math.Inf(-1)
		}
	}
	p.decide(lnFactor, 0, b, a)
}

// decide accepts or rejects the changes that some boxes hold, together. They would
// move a load to the second box. The one most likely to forbid its change comes first.
func (p *couple) decide(lnRatio, load float64, changed ...*Walker) {
	volumes := [2]float64{p.boxes[0].Config.Volume, p.boxes[1].Config.Volume}
	for _, w := range changed {
		c := &w.change
		w.Counts.Changes[c.Kind].Tried++
		if !(lnRatio > math.Inf(-1)) {
			continue
		}
		w.chain.System.Try(c)
		lnRatio += w.Fields.LnRatio(&c.Next, &w.Config.Macrostate)
		if w == p.boxes[0] {
			volumes[0] = c.Next.Volume
		} else {
			volumes[1] = c.Next.Volume
		}
	}
	loads := [2]float64{p.loads[0] - load, p.loads[1] + load}
	if p.random.Accepts(lnRatio) && loads[0]/volumes[0] <= loads[1]/volumes[1] {
		p.loads = loads
		for _, w := range changed {
			w.accept(&w.change)
		}
	}
}
