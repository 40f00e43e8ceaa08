package replica

import (
	"math"

	"github.com/binodal/binodal/domain"
)

// Observable indexes the [Sums] of a probe.
type Observable int

// The observables. A square follows what it is the square of, and the two pressures have a count
// of their own. New ones go last, since checkpoints hold sums by number.
const (
	Count Observable = iota
	N
	NSquared
	E
	ESquared
	NE
	Volume
	Density
	Enthalpy // E + PV − hM
	EnthalpySquared
	AbsMagnetization
	MagnetizationSquared
	Backward // along the first [Bridge] of a probe
	Onward   // along the second
	pressureCount
	Pressure
	VirialPressure
	Order
	VolumeEnergy
	energyOrigin // about which ESquared is taken
	enthalpyOrigin
	observables
)

// Sums holds the sum of each observable, and after them any of a [Host.Watch].
type Sums []float64

// NewSums returns empty sums.
func NewSums() Sums { return make(Sums, observables) }

// Whole returns the sums with a zero for each observable that they lack, as those
// in an older checkpoint may. They must hold none of a [Host.Watch].
func (s Sums) Whole() Sums { return append(s[:len(s):len(s)], make(Sums, int(observables)-len(s))...) }

// Watched returns the sums that follow those of the observables.
func (s Sums) Watched() []float64 { return s[observables:] }

// Observe adds a macrostate under some fields, with a weight.
func (s Sums) Observe(m *domain.Macrostate, f *Fields, weight float64) {
	s.ObserveAbout(&domain.Macrostate{}, m, f, weight)
}

// ObserveAbout is Observe with the squares of the energy and the enthalpy taken about those of an
// origin, so that a narrow variance keeps its digits. Only sums about one origin may be added.
func (s Sums) ObserveAbout(origin, m *domain.Macrostate, f *Fields, weight float64) {
	n, enthalpy, base := float64(m.Particles), f.enthalpy(m), f.enthalpy(origin)
	s[energyOrigin] += weight * origin.Energy
	s[enthalpyOrigin] += weight * base
	s[Count] += weight
	s[N] += weight * n
	s[NSquared] += weight * n * n
	s[E] += weight * m.Energy
	s[ESquared] += weight * (m.Energy - origin.Energy) * (m.Energy - origin.Energy)
	s[NE] += weight * n * m.Energy
	s[Volume] += weight * m.Volume
	s[Density] += weight * n / m.Volume
	s[Enthalpy] += weight * enthalpy
	s[EnthalpySquared] += weight * (enthalpy - base) * (enthalpy - base)
	s[AbsMagnetization] += weight * math.Abs(m.Magnetization)
	s[Order] += weight * m.Order
	s[VolumeEnergy] += weight * m.Volume * m.Energy
	s[MagnetizationSquared] += weight * m.Magnetization * m.Magnetization
}

// Mean is the average of an observable.
func (s Sums) Mean(o Observable) float64 {
	if o == Pressure || o == VirialPressure {
		return s[o] / s[pressureCount]
	}
	return s[o] / s[Count]
}

// Variance is that of N, E, Enthalpy or AbsMagnetization. It is 0 for a constant, whose sums
// differ only by rounding.
func (s Sums) Variance(o Observable) float64 {
	mean, square := s.Mean(o), s.Mean(o+1)
	switch o {
	case E:
		mean -= s.Mean(energyOrigin)
	case Enthalpy:
		mean -= s.Mean(enthalpyOrigin)
	}
	if square-mean*mean < 1e-12*square {
		return 0
	}
	return square - mean*mean
}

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

	// A [Host.Watch] adds to Watched, and may append to Rows.
	Watched []float64   `store:"watched"`
	Rows    [][]float64 `store:"rows"`
}

// Room returns Watched, with so many sums.
func (p *Probe) Room(sums int) []float64 {
	if len(p.Watched) == 0 {
		p.Watched = make([]float64, sums)
	}
	return p.Watched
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
	return sums.Whole(), kept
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
	p.Sums = p.Sums.Whole()
	m, s := w.Config.Macrostate, p.Sums
	if p.Recompute {
		m.Energy = w.system.Recompute().Energy
	}
	s.ObserveAbout(&p.Origin, &m, &w.Fields, 1)
	for k, b := range p.Bridges {
		s[Backward+Observable(k)] += 1 / (1 + math.Exp((b.Beta-w.Fields.Beta)*(w.Fields.enthalpy(&m)-b.Origin)))
	}
	if p.Observations%p.KeepEvery == 0 {
		p.Kept = append(p.Kept, m)
	}
	if fluid, ok := w.system.(domain.Fluid); ok && p.PressureEvery > 0 && p.Observations%p.PressureEvery == 0 {
		pressure := fluid.Pressure(1 / w.Fields.Beta)
		s[pressureCount]++
		s[Pressure] += pressure.Total
		s[VirialPressure] += pressure.Virial
	}
	if w.watch != nil {
		w.watch(w)
	}
}

// Pressure returns one sample of the pressure. It is for a [Host.Watch] of a fluid.
func (w *Walker) Pressure() float64 { return w.system.(domain.Fluid).Pressure(1 / w.Fields.Beta).Total }

// Test returns βΔU of a change that it does not make. It is for a [Host.Watch].
func (w *Walker) Test(c domain.Change) float64 {
	c.Ceiling = w.change.Ceiling
	w.change = c
	w.system.Try(&w.change)
	return w.Fields.Beta * (w.change.Next.Energy - w.Config.Energy)
}

// TestParticles returns the sums of exp(−βΔU), and of its square, over some
// insertions that it does not make. It is for a [Host.Watch].
func (w *Walker) TestParticles(label float32, count int) (sum, squares float64) {
	c := &w.change
	for range count {
		c.Kind, c.To, c.Label = domain.Insert, w.Random.point(), label
		w.system.Try(c)
		if c.Next.Energy < math.Inf(1) {
			weight := math.Exp(w.Fields.Beta * (w.Config.Energy - c.Next.Energy))
			sum, squares = sum+weight, squares+weight*weight
		}
	}
	return sum, squares
}
