package replica

import (
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/bennett"
)

// Probe takes averages at fixed trial counts. Counting in sweeps of the
// current N instead would bias a grand canonical average.
type Probe struct {
	Every         int64    `store:"every"`          // trials between observations
	PressureEvery int64    `store:"pressure_every"` // observations between pressure samples, or 0 for none
	KeepEvery     int64    `store:"keep_every"`     // observations between macrostates kept for reweighting
	Bridges       []Bridge `store:"bridges"`        // none, or two

	Origin domain.Macrostate `store:"origin"` // see [Sums.ObserveAbout]
	// Recompute observes a fresh sum, and not the running energy with its rounding errors.
	Recompute bool `store:"recompute"`

	Countdown, Observations int64               `store:"countdown,observations"`
	Sums                    Sums                `store:"sums"`
	Kept                    []domain.Macrostate `store:"kept"`

	// Watched holds the sums of the observers, end to end. They may also append to Rows.
	Watched []float64   `store:"watched"`
	Rows    [][]float64 `store:"rows"`
}

// Bridge leads to another temperature β′. With x = (β′ − β)(H − Origin) for the
// enthalpy H, it averages 1/(1 + eˣ). The ratio of that to the same average on
// the way back is exp((β′ − β)·Origin)·Z′/Z (Bennett, J. Comput. Phys. 22, 245 (1976)).
type Bridge struct {
	Beta, Origin float64 `store:"beta,origin"`
}

// Take returns what was observed, and starts again.
func (p *Probe) Take() (Sums, []domain.Macrostate) {
	sums, kept := p.Sums, p.Kept
	p.Sums, p.Kept = nil, nil
	if sums == nil {
		sums = NewSums()
	}
	return sums, kept
}

func (p *Probe) tick(w *Walker) {
	p.Countdown--
	if p.Countdown <= 0 {
		p.observe(w)
	}
}

func (p *Probe) observe(w *Walker) {
	p.Countdown = p.Every
	p.Observations++
	if p.Sums == nil {
		p.Sums = NewSums()
	}
	m, s := w.Config.Macrostate, p.Sums
	if p.Recompute {
		m.Energy = w.chain.System.Recompute().Energy
	}
	s.ObserveAbout(&p.Origin, &m, &w.Fields, 1)
	for k, b := range p.Bridges {
		s[Backward+Observable(k)] += bennett.Fermi((b.Beta - w.Fields.Beta) * (w.Fields.Enthalpy(&m) - b.Origin))
	}
	if p.Observations%p.KeepEvery == 0 {
		p.Kept = append(p.Kept, m)
	}
	if p.PressureEvery > 0 && p.Observations%p.PressureEvery == 0 {
		if pressure, ok := w.chain.System.Pressure(1 / w.Fields.Beta); ok {
			s[pressureCount]++
			s[Pressure] += pressure.Total
			s[VirialPressure] += pressure.Virial
		}
	}
	first := 0
	for _, o := range w.observers {
		if len(p.Watched) == first {
			p.Watched = append(p.Watched, make([]float64, o.Sums)...)
		}
		o.Observe(w, p.Watched[first:][:o.Sums])
		first += o.Sums
	}
}
