package replica

import (
	"math"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/wire"
)

// Exchange offers to swap the configurations of neighboring walkers: those of
// the even pairs and of the odd pairs in turn.
//
// Walkers a and b sample the product of their distributions, so a swap has the
// ratio pₐ(x_b)·p_b(xₐ) / pₐ(xₐ)·p_b(x_b). Each works out its own factor, from
// its own fields and window, which makes one rule serve tempering and windows.
func (t *Team) Exchange(h *Host) {
	first, end := t.share(h)
	for low := max(first-1, 0); low < end && low+1 < len(t.Walkers) && first < end; low++ {
		switch {
		case low%2 != int(t.Sweeps%2):
		case low < first:
			t.Walkers[first].exchangeAcross(h, t.owner(h, low), false)
		case low+1 == end:
			t.Walkers[low].exchangeAcross(h, t.owner(h, end), true)
		default:
			exchangeWithin(h, &t.Walkers[low], &t.Walkers[low+1])
		}
	}
	t.Sweeps++
}

// bid is one walker's part in the decision.
type bid struct {
	LnRatio float64
	Uniform float64 // drawn by the lower walker
}

func (w *Walker) bidFor(h *Host, other domain.Macrostate, lower bool) bid {
	var b bid
	if len(w.Ladder) == 0 { // otherwise the fields go with the configuration
		b.LnRatio = w.Fields.LnRatio(&other, &w.Config.Macrostate)
		if more := other.Particles - w.Config.Particles; more != 0 {
			b.LnRatio += float64(more) * h.Model.Traits().InternalAt(w.Fields.Beta)
		}
	}
	if w.Window != nil {
		b.LnRatio += w.Window.lnRatio(&other, &w.Config.Macrostate)
	}
	if lower {
		b.Uniform = w.Random.Uniform()
		w.Counts.Exchanges.Tried++
	}
	return b
}

func agreed(a, b bid) bool { return a.Uniform+b.Uniform < math.Exp(a.LnRatio+b.LnRatio) }

func exchangeWithin(h *Host, low, high *Walker) {
	a, b := low.Config, high.Config
	if agreed(low.bidFor(h, b.Macrostate, true), high.bidFor(h, a.Macrostate, false)) {
		low.Place(b)
		high.Place(a)
		low.Counts.Exchanges.Accepted++
	}
}

func (w *Walker) exchangeAcross(h *Host, peer int, lower bool) {
	mine := w.bidFor(h, wire.Swap(h.Comm, peer, w.Config.Macrostate), lower)
	if !agreed(mine, wire.Swap(h.Comm, peer, mine)) {
		return
	}
	w.Place(wire.Swap(h.Comm, peer, w.Config))
	if lower {
		w.Counts.Exchanges.Accepted++
	}
}
