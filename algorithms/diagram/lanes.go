package diagram

import (
	"fmt"
	"slices"

	"github.com/binodal/binodal/internal/plain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/wire"
	"github.com/binodal/binodal/replica"
)

// A lane is a share of the ranks, which runs one piece at a time. The walkers fix the
// number of lanes, so the results do not depend on the ranks: with few, one holds several.
type lane struct {
	Ledger  replica.Ledger `store:"ledger"`
	Current int            `store:"current"` // piece, or −1
	// Aim is the result that the turn is to improve, and Focus where on a line.
	Aim   string    `store:"aim"`
	Focus []float64 `store:"focus"`
}

// layLanes makes lanes of at least two walkers, one for each phase. Seldom are more than
// four pieces ready at once.
func (r *Run) layLanes(h *replica.Host, walkers int) {
	const most = 4
	r.Lanes = make([]lane, min(max(walkers/2, 1), most))
	r.Walkers, h.Ledger.Trials = walkers/len(r.Lanes), make([]int64, len(r.Lanes))
	for k := range r.Lanes {
		r.Lanes[k].Ledger = replica.Ledger{Seed: h.Ledger.Seed, Teams: int64(k) << 32} // for streams of its own
	}
}

// host returns that of a lane, or nil if this rank is not in it.
func (r *Run) host(h *replica.Host, k int) *replica.Host {
	start := func(k int) int { return k * h.Comm.Size() / len(r.Lanes) }
	size := max(start(k+1)-start(k), 1)
	if rank := h.Comm.Rank() - start(k); rank < 0 || rank >= size {
		return nil
	}
	return &replica.Host{Comm: h.Comm.Group(start(k), size), Model: h.Model, Vary: h.Vary, Abandon: h.Abandon, Ledger: &r.Lanes[k].Ledger}
}

// deal gives each lane the first of its pieces that the chart waits for, or else a new
// one, or else that which does most for the result that is furthest from the goal.
func (r *Run) deal(goal result.Precision) {
	var demands []demand
	for k := range r.Lanes {
		l := &r.Lanes[k]
		l.Aim, l.Focus = "pressure", nil
		for _, owner := range []int{k, -1} {
			l.Current = slices.IndexFunc(r.Pieces, func(p *piece) bool { return p.Lane == owner && p.busy() })
			if l.Current >= 0 {
				r.Pieces[l.Current].Lane = k
				break
			}
		}
		if l.Current >= 0 {
			continue
		}
		if demands == nil {
			demands = r.chart().demands(goal)
		}
		greatest := 0.0
		for _, d := range demands {
			for _, p := range []*piece{d.piece, d.origin} {
				if need := d.need(p); need > greatest && p.Lane == k {
					greatest, l.Current, l.Aim, l.Focus = need, slices.Index(r.Pieces, p), d.name, d.focus()
				}
			}
		}
	}
}

// news is what a lane tells the others after its turn.
type news struct {
	Lane    int
	Ledger  replica.Ledger
	Pieces  []int
	Reports []report
}

// takeTurns lets each lane sample by itself, and then shares the reports. A turn takes
// about a tenth of a second, and longer if lanes must even out their epochs.
func (r *Run) takeTurns(h *replica.Host, goal result.Precision) error {
	trials := int64(250_000 * r.Walkers * min(len(r.Lanes), 3))
	var mine []news
	for k := range r.Lanes {
		l, own := &r.Lanes[k], r.host(h, k)
		if own == nil || l.Current < 0 {
			continue
		}
		changed, err := r.turn(own, l, goal, trials)
		if err != nil {
			return fmt.Errorf("%s: %w", r.Pieces[l.Current].label(), err)
		}
		if own.Comm.Rank() == 0 {
			n := news{Lane: k, Ledger: l.Ledger}
			for _, p := range changed {
				n.Pieces, n.Reports = append(n.Pieces, slices.Index(r.Pieces, p)), append(n.Reports, p.Report)
			}
			mine = append(mine, n)
		}
	}
	for _, n := range wire.Concat(h.Comm, mine) {
		r.Lanes[n.Lane].Ledger, h.Ledger.Trials[n.Lane] = n.Ledger, n.Ledger.Total()
		for i, piece := range n.Pieces {
			r.Pieces[piece].Report = n.Reports[i]
		}
	}
	return nil
}

// Collect brings the work of every piece to rank 0, for a checkpoint.
func (r *Run) Collect(h *replica.Host) {
	type parcel struct {
		Piece int
		Work  work
	}
	var mine []parcel
	for i, p := range r.Pieces {
		if r.method(p) == nil {
			continue
		}
		own := r.host(h, p.Lane)
		for _, team := range plain.Find[*replica.Team](&p.Work) {
			team.Collect(own)
		}
		if own.Comm.Rank() == 0 && h.Comm.Rank() > 0 {
			mine = append(mine, parcel{i, p.Work})
		}
	}
	for _, p := range slices.Concat(wire.Gather(h.Comm, mine)...) {
		r.Pieces[p.Piece].Work = p.Work
	}
}

// Release drops the work of other lanes, and the walkers of other ranks.
func (r *Run) Release(h *replica.Host) {
	for _, p := range r.Pieces {
		if p.Lane < 0 || r.host(h, p.Lane) == nil {
			p.Work = work{}
		}
		for _, team := range plain.Find[*replica.Team](&p.Work) {
			team.Release(r.host(h, p.Lane))
		}
	}
}
