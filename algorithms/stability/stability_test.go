package stability

import (
	"math"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/mpi"
	"github.com/binodal/binodal/replica"
)

func hardSpheres() domain.Substance {
	return pair.New(pair.HardSphere(1), 0, "", domain.Kernels()[0])
}

func lennardJones() domain.Substance {
	return pair.New(pair.LennardJones(1, 1), 3, pair.Tail, domain.Kernels()[0])
}

// settle advances a check until a question makes no more requests.
func settle(t *testing.T, c *Check, ask func() *Request) {
	t.Helper()
	err := mpi.Run(1, func(comm *mpi.Comm) error {
		h := &replica.Host{Comm: comm, Ledger: &replica.Ledger{Seed: 1}}
		for r := ask(); r != nil; r = ask() {
			for fresh := false; !fresh; {
				var err error
				if fresh, err = c.Advance(h, r); err != nil {
					return err
				}
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func verdictOn(t *testing.T, c *Check, s State) (v Verdict) {
	t.Helper()
	settle(t, c, func() (r *Request) {
		v, r = c.Judge(&s)
		return r
	})
	return v
}

func isobaric(m domain.Substance, temperature, pressure float64, phases ...Phase) State {
	return State{Isotherm: Isotherm{Beta: 1 / temperature}, Model: m, Phases: phases, Ensemble: replica.NPT, Pressure: pressure}
}

// isochoric is at T = 1.
func isochoric(m domain.Substance, phase Phase) State {
	s := isobaric(m, 1, math.NaN(), phase)
	s.Ensemble = replica.NVT
	return s
}

// At a published point of coexistence neither phase may be called metastable, and the margin must vanish.
func TestCoexistenceHasNoMargin(t *testing.T) {
	long.Test(t)
	for name, s := range map[string]State{
		"hard spheres (Fernández et al. 2012)":    isobaric(hardSpheres(), 1, 11.573, Phase{crystal.FCC, 1.0376}),
		"boiling (NIST)":                          isobaric(lennardJones(), 1, 0.024958, Phase{Density: 0.701}),
		"cold boiling (NIST)":                     isobaric(lennardJones(), 0.8, 0.004645, Phase{Density: 0.0061}),
		"Lennard-Jones melting (Schultz & Kofke)": isobaric(lennardJones(), 1, 3.9185, Phase{Density: 0.9196}),
	} {
		t.Run(name, func(t *testing.T) {
			if v := verdictOn(t, new(Check), s); v.Standing != Borderline || math.Abs(v.Margin) > 2*allowance {
				t.Errorf("got %+v, want a margin near 0", v)
			}
		})
	}
}

func TestHardSpheres(t *testing.T) {
	long.Test(t)
	c, m := new(Check), hardSpheres()
	// The fluid has P = 8.43 at a density of 0.872, by Kolafa, Labík and Malijevský.
	if v := verdictOn(t, c, isochoric(m, Phase{crystal.FCC, 0.93})); v.Standing != Metastable || v.Rival != fluidName {
		t.Errorf("a crystal below melting gave %+v", v)
	}
	if v := verdictOn(t, c, isobaric(m, 1, 14.5, Phase{Density: 0.985})); v.Standing != Metastable || v.Rival != "fcc" {
		t.Errorf("a fluid beyond freezing gave %+v", v)
	}
	melted := isochoric(m, Phase{crystal.FCC, 0.85})
	melted.Pressure = 7.5
	if v := verdictOn(t, c, melted); v.Standing != Stable || v.Phase != fluidName {
		t.Errorf("a crystal that melted gave %+v", v)
	}
	for _, far := range []Phase{{Density: 0.6}, {crystal.FCC, 1.2}} {
		s := isochoric(m, far)
		if v, r := new(Check).Judge(&s); v.Standing != Stable || r != nil {
			t.Errorf("%v needs no survey, and gave %+v and %v", far, v, r)
		}
	}
}

// NIST has coexistence at T = 1 for P = 0.02496 and ln z = −3.834, between the densities 0.0296 and 0.701.
func TestVaporAndLiquid(t *testing.T) {
	c, m := new(Check), lennardJones()
	open := func(lnActivity float64) State {
		s := isochoric(m, Phase{})
		s.Ensemble, s.LnActivity = replica.MuVT, lnActivity
		return s
	}
	for _, test := range []struct {
		state     State
		low, high float64
	}{
		{isobaric(m, 1, 0.035), 0.68, 0.72}, {isobaric(m, 1, 0.018), 0.015, 0.025},
		{open(-3.55), 0.7, 0.75}, {open(-4.1), 0.015, 0.025},
	} {
		var density float64
		settle(t, c, func() (r *Request) {
			density, r = c.StableFluid(&test.state)
			return r
		})
		if density < test.low || density > test.high {
			t.Errorf("at P = %g or ln z = %g the start is %g", test.state.Pressure, test.state.LnActivity, density)
		}
	}
	for density, want := range map[float64]Standing{0.01: Stable, 0.06: Metastable, 0.3: Separating, 0.64: Metastable, 0.76: Stable} {
		if v := verdictOn(t, c, isochoric(m, Phase{Density: density})); v.Standing != want {
			t.Errorf("the density %g gave %+v, want the standing %d", density, v, want)
		}
	}
}

// The vapor is far beyond saturation, and so thin that it would still be slow to condense.
func TestAVaporThatCannotLastStartsAsALiquid(t *testing.T) {
	s := isobaric(lennardJones(), 0.65, 0.03)
	if density, r := new(Check).StableFluid(&s); density < 0.6 || r != nil {
		t.Errorf("the start is %g, with the request %v", density, r)
	}
}

// The triple point is at T = 0.694 (Schultz and Kofke).
func TestLinePassesTriplePoint(t *testing.T) {
	long.Test(t)
	c, m := new(Check), lennardJones()
	var line []State
	for _, row := range [][3]float64{{0.55, 9e-5, 0.90}, {0.6, 2.6e-4, 0.885}, {0.75, 2.6e-3, 0.82}, {0.9, 0.0119, 0.753}, {1, 0.025, 0.701}} {
		line = append(line, isobaric(m, row[0], row[1], Phase{Density: row[1] / row[0]}, Phase{Density: row[2]}))
	}
	var verdicts []Verdict
	settle(t, c, func() (r *Request) {
		verdicts, r = c.JudgeAll(line)
		return r
	})
	for i, v := range verdicts {
		if v.Unstable() != (i < 2) {
			t.Errorf("at T = %.3g got %+v", 1/line[i].Beta, v)
		}
	}
	if v := verdictOn(t, c, isobaric(m, 0.75, 3.0e-3, Phase{Density: 4e-3}, Phase{crystal.FCC, 0.94})); !v.Unstable() || v.Rival != liquidName {
		t.Errorf("sublimation above the triple point gave %+v", v)
	}
}
