package replica

import (
	"math"

	"github.com/binodal/binodal/domain"
)

// Tune steers each free step toward the acceptance at which a dense fluid
// relaxes fastest, judging by the moves made since it last acted. Tuning breaks
// detailed balance, so it must end before anything is measured.
func (w *Walker) Tune() {
	if w.Moves.Flip > 0 {
		return
	}
	widths := w.Config.Box.Widths()
	if m := &w.Moves; !m.FixedStep {
		target := 0.3
		if m.Hard {
			target = 0.7
		}
		m.Step = min(w.tuned(domain.Translate, m.Step, target), min(widths[0], widths[1], widths[2])/2)
	}
	if m := &w.Moves; !m.FixedVolumeStep {
		m.VolumeStep = min(w.tuned(domain.Rescale, m.VolumeStep, 0.4), 2)
	}
	if m := &w.Moves; m.LabelStep > 0 {
		m.LabelStep = min(w.tuned(domain.Relabel, m.LabelStep, 0.3), w.Spectrum.extent())
	}
}

func (w *Walker) tuned(kind domain.ChangeKind, step, target float64) float64 {
	rate := &w.Counts.Moves[kind]
	if rate.Tried < 50 {
		return step
	}
	factor := min(max(math.Pow(rate.Fraction()/target, 0.7), 0.5), 2)
	*rate = Rate{}
	return step * factor
}
