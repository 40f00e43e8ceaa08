package reweight

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

const gasVolume, gasParticles = 10.0, 20

// drawn returns independent samples of an exactly solvable system: an ideal gas
// at fixed activity or pressure, or oscillators with ⟨E⟩ = NT at fixed volume.
func drawn(r rand.Source, e replica.Ensemble, f domain.Fields, perBlock int) Source {
	s := Source{Ensemble: e, States: []State{{Fields: f}}, Blocks: 32}
	for range s.Blocks * perBlock {
		m := domain.Macrostate{Particles: gasParticles, Volume: gasVolume}
		switch e {
		case replica.NVT:
			m.Energy = distuv.Gamma{Alpha: gasParticles, Beta: f.Beta, Src: r}.Rand()
		case replica.NPT:
			m.Volume = distuv.Gamma{Alpha: gasParticles + 1, Beta: f.Beta * f.Pressure, Src: r}.Rand()
		case replica.MuVT:
			m.Particles = int(distuv.Poisson{Lambda: math.Exp(f.LnActivity) * gasVolume, Src: r}.Rand())
		}
		s.Points = append(s.Points, m)
	}
	s.Counts, s.StateOf = slices.Repeat([]float64{1}, len(s.Points)), make([]int, len(s.Points))
	s.Without = func(block int, counts []float64) {
		copy(counts, s.Counts)
		clear(counts[block*perBlock:][:perBlock])
	}
	return s
}

func joined(r rand.Source, e replica.Ensemble, perBlock int, fields ...domain.Fields) (*Density, error) {
	var sources []Source
	for _, f := range fields {
		sources = append(sources, drawn(r, e, f, perBlock))
	}
	return Combine(sources...)
}

func atActivity(z float64) domain.Fields    { return domain.Fields{Beta: 0.5, LnActivity: math.Log(z)} }
func atPressure(p float64) domain.Fields    { return domain.Fields{Beta: 0.5, Pressure: p} }
func atTemperature(t float64) domain.Fields { return domain.Fields{Beta: 1 / t} }

func TestSamplesAgainstExactResults(t *testing.T) {
	type fields = []domain.Fields
	type values = map[string]float64
	for name, c := range map[string]struct {
		ensemble replica.Ensemble
		sampled  fields
		target   domain.Fields
		want     values
	}{
		"one activity": {replica.MuVT, fields{atActivity(0.3)}, atActivity(0.4), values{"particles": 4, "density": 0.4, "pressure": 0.8}},
		"activities out of order": {
			replica.MuVT, fields{atActivity(2), atActivity(0.2), atActivity(3.5), atActivity(0.9)}, atActivity(2.8),
			values{"particles": 28, "pressure": 5.6},
		},
		"one pressure": {replica.NPT, fields{atPressure(1)}, atPressure(1.2), values{"volume": 35, "density": 0.6, "heat_capacity": 1.05}},
		"pressures, at another temperature": {
			replica.NPT, fields{atPressure(1), atPressure(2)}, domain.Fields{Beta: 1, Pressure: 0.7},
			values{"volume": 30, "density": 0.7, "heat_capacity": 1.05},
		},
		"one temperature": {replica.NVT, fields{atTemperature(1)}, atTemperature(0.8), values{"energy": 0.8, "heat_capacity": 1, "density": 2}},
		"temperatures":    {replica.NVT, fields{atTemperature(1), atTemperature(2)}, atTemperature(1.4), values{"energy": 1.4, "heat_capacity": 1}},
	} {
		d, err := joined(rand.NewPCG(1, 1), c.ensemble, 500, c.sampled...)
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		a := d.Averages(c.target)
		for quantity, want := range c.want {
			if got := a.Result(quantity); !(math.Abs(got.Value-want) <= 4*got.Error) || got.Error > 0.03*want {
				t.Errorf("%s: %s = %v, want %v within 4 standard errors (warnings: %q)", name, quantity, got, want, a.Warnings)
			}
		}
	}
}

// The pressure rests on every link of the chain from the empty box, so its error
// is true only if the jackknife carries the constants along.
func TestErrorsOfJoinedSamplesAreTrue(t *testing.T) {
	const repeats = 100
	r := rand.NewPCG(1, 1)
	var values, errs []float64
	for range repeats {
		d, err := joined(r, replica.MuVT, 30, atActivity(0.1), atActivity(0.6), atActivity(1.5))
		if err != nil {
			t.Fatal(err)
		}
		a := d.Averages(atActivity(1.3))
		values, errs = append(values, a.Result("pressure").Value), append(errs, a.Result("pressure").Error)
	}
	if ratio := stat.StdDev(values, nil) / stat.Mean(errs, nil); !(math.Abs(ratio-1) < 3/math.Sqrt(2*repeats)) {
		t.Errorf("the scatter is %.2f times the error, want 1 within 3 standard errors", ratio)
	}
}

func TestSamplesAreNotStretchedTooFar(t *testing.T) {
	for e, c := range map[replica.Ensemble][]domain.Fields{
		replica.NVT:  {atTemperature(1), atTemperature(0.3), atTemperature(3), atTemperature(1e-9)},
		replica.NPT:  {atPressure(1), atPressure(0.3), atPressure(4), atPressure(1e9)},
		replica.MuVT: {atActivity(3), atActivity(1), atActivity(6), atActivity(1e300)},
	} {
		d, err := joined(rand.NewPCG(1, 1), e, 500, c[0])
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range c[1:] {
			a := d.Averages(f)
			if len(a.Results) > 0 || a.Verdict == result.Sound || !strings.Contains(strings.Join(a.Warnings, ""), "do not reach") {
				t.Errorf("at %+v got %v and %q, want a refusal", f, a.Results, a.Warnings)
			}
		}
	}
}

func TestSamplesWithoutOverlapAreNotJoined(t *testing.T) {
	for _, z := range []float64{5, 100} {
		if _, err := joined(rand.NewPCG(1, 1), replica.MuVT, 100, atActivity(1), atActivity(z)); !errors.Is(err, errNoOverlap) {
			t.Errorf("activities 1 and %v: got %v, want %v", z, err, errNoOverlap)
		}
	}
}

func TestSamplesOfOnePhaseShowNoCoexistence(t *testing.T) {
	d, err := joined(rand.NewPCG(1, 1), replica.MuVT, 500, atActivity(3))
	if err != nil {
		t.Fatal(err)
	}
	if a := d.Coexistence(2); len(a.Results) > 0 || len(a.Warnings) == 0 {
		t.Errorf("got %v and %q, want only a warning", a.Results, a.Warnings)
	}
	if a := d.Averages(atActivity(3)); a.Result("pressure").Valid() {
		t.Errorf("the box was never empty, yet the pressure is %v", a.Result("pressure"))
	}
}
