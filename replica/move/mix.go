// Package move holds the trial moves, each in a file with its derivation and its tuning.
package move

import (
	"reflect"

	"github.com/binodal/binodal/domain"
)

// A Move is plain data, whose first field is its Share of the trials.
type Move interface {
	// Propose draws a change. It returns ln of the factor that the acceptance ratio
	// needs besides the Boltzmann factor, or −Inf if no such change is possible.
	Propose(c *Chain, change *domain.Change) float64
}

// A tuner is a move with a step.
type tuner interface {
	tune(c *Chain)
}

// Mix lists every move, with shares that add up to one. To add a move, give it a file and a line here.
type Mix struct {
	Insert    Insert    `store:"insert"`
	Remove    Remove    `store:"remove"`
	Rescale   Rescale   `store:"rescale"`
	Switch    Switch    `store:"switch"`
	Relabel   Relabel   `store:"relabel"`
	Swap      Swap      `store:"swap"`
	Flip      Flip      `store:"flip"`
	Translate Translate `store:"translate"`
	Hop       Hop       `store:"hop"`
	Grow      Grow      `store:"grow"`
	Aggregate Aggregate `store:"aggregate"`
	Permute   Permute   `store:"permute"`
}

// All yields every move, with its share.
func (m *Mix) All(yield func(Move, *float64) bool) {
	fields := reflect.ValueOf(m).Elem()
	for i := range fields.NumField() {
		move := fields.Field(i)
		if !yield(move.Addr().Interface().(Move), move.Field(0).Addr().Interface().(*float64)) {
			return
		}
	}
}

// Dilute scales down every share, to make room for another.
func (m *Mix) Dilute(room float64) {
	for _, share := range m.All {
		*share *= 1 - room
	}
}

// Exchanges is the share of insertions and removals together.
func (m *Mix) Exchanges() float64 { return m.Insert.Share + m.Remove.Share }

// SetExchanges gives half of a share to insertions, and half to removals.
func (m *Mix) SetExchanges(share float64) { m.Insert.Share, m.Remove.Share = share/2, share/2 }

// SetRescalings gives a share to volume moves, and the rest to translations.
func (m *Mix) SetRescalings(share float64) { m.Rescale.Share, m.Translate.Share = share, 1-share }

// Tune steers each free step toward the acceptance at which a dense fluid
// relaxes fastest, judging by the moves made since it last acted. Tuning breaks
// detailed balance, so it must end before anything is measured.
func (m *Mix) Tune(c *Chain) {
	for move, share := range m.All {
		if t, ok := move.(tuner); ok && *share > 0 {
			t.tune(c)
		}
	}
	const enough, least, most = 20, 0.05, 0.55
	r := &c.Counts.Changes[domain.Insert]
	if m.Exchanges() == 0 || r.Tried > 0 {
		m.Translate.share(c.Counts, m.Exchanges()*float64(r.Accepted)/float64(max(r.Tried, 1)))
	}
	if m.Insert.Wanted > 0 && (r.Accepted >= enough || r.Tried > 200*enough) {
		share := min(max(m.Insert.Wanted/r.Fraction(), least), most)
		m.Translate.Share, *r = m.Translate.Share+m.Exchanges()-share, Rate{}
		m.SetExchanges(share)
	}
}

// A List holds the moves of a mix that have a share.
type List []entry

type entry struct {
	upTo float64 // the sum of the shares so far
	move Move
}

// List returns that of the mix, in the room of an old one. It follows changes to the steps, but not to the shares.
func (m *Mix) List(room List) List {
	list, sum := room[:0], 0.0
	for move, share := range m.All {
		if *share > 0 {
			sum += *share
			list = append(list, entry{sum, move})
		}
	}
	return list
}

// Pick returns a move, given a uniform number.
func (l List) Pick(u float64) Move {
	i := 0
	for i < len(l)-1 && u >= l[i].upTo {
		i++
	}
	return l[i].move
}
