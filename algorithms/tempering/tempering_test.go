package tempering

import (
	"math"
	"slices"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/exact"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/domain/spin"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

func TestLatticesAgainstEnumeration(t *testing.T) {
	for name, c := range map[string]struct {
		job
		exact.Lattice
	}{
		"Ising":                      {lattice(spin.Ising(), 0, temperatures(1.8, 2.4, 3.5), 4, 4), exact.Ising(4, 4)},
		"Ising, against the field":   {lattice(spin.Ising(), -0.2, temperatures(4, 2.5, 1.8), 4, 4), exact.Ising(4, 4)},
		"Potts, with only two rungs": {lattice(spin.Potts(3), 0, temperatures(0.9, 1.2), 3, 3), exact.Potts(3, 3, 3)},
	} {
		t.Run(name, func(t *testing.T) {
			r, a := c.run(t)
			if a.Verdict != result.Sound || len(a.Warnings) > 0 {
				t.Errorf("got the verdict %d and %q", a.Verdict, a.Warnings)
			}
			d, err := reweight.Combine(r.Sources()...)
			if err != nil {
				t.Fatal(err)
			}
			joined := result.Assessment{}
			joined.Tables = []result.Table{result.Tabulate("joined", "", result.Column{}, d.AtStates())}
			_, first := c.At(r.Rungs[0].Temperature, c.setup.Fields.Magnetic)
			for row, rung := range r.Rungs {
				want, free := c.At(rung.Temperature, c.setup.Fields.Magnetic)
				agree(t, joined, "joined", row, 0.1, want)
				want["free_energy_change"] = free - first
				agree(t, a, "states", row, 0.1, want)
			}

			r.Illustrate(&a.Findings)
			line := a.Plots[0].Series[0]
			for i, temperature := range line.X {
				if want, _ := c.At(temperature, c.setup.Fields.Magnetic); !(math.Abs(line.Y[i]-want["energy"]) < 0.03) {
					t.Errorf("the curve has the energy %v at T = %v, want %v", line.Y[i], temperature, want["energy"])
				}
			}
		})
	}
}

func TestIdealGasAtFixedPressure(t *testing.T) {
	const n, pressure = 10, 0.5
	j := fluid(pair.IdealGas(), 0, replica.NPT, 3, temperatures(1, 1.3, 1.7))
	j.setup.Scatter, j.setup.Fields.Pressure = n, pressure
	r, a := j.run(t)
	for row, rung := range r.Rungs {
		agree(t, a, "states", row, 0.02, map[string]float64{
			"volume": (n + 1) * rung.Temperature / pressure, "free_energy_change": -(n + 1) * math.Log(rung.Temperature) / n,
		})
	}
}

func TestIdealGasAlongAPath(t *testing.T) {
	r, a := fluid(pair.IdealGas(), 0, replica.MuVT, 3, Ladder{Path: true, Points: []Rung{{1, -1}, {2, -0.7}, {3, -0.4}}}).run(t)
	for row, rung := range r.Rungs {
		z := math.Exp(rung.LnActivity)
		agree(t, a, "states", row, 0.01, map[string]float64{"density": z, "pressure": z * rung.Temperature})
	}
}

func TestRungsArePlacedForEqualAcceptance(t *testing.T) {
	long.Test(t)
	for _, size := range []int{0, 7} {
		l := temperatures(1.2, 6)
		l.Place, l.Size, l.Limit = true, size, MaxRungs
		r, a := lattice(spin.Ising(), 0, l, 6, 6).run(t)
		acceptance := a.Table("exchanges").Column("acceptance").Values
		t.Logf("rungs %v, acceptance %.2f", r.Rungs, acceptance)
		if r.Rungs[0] != l.Points[0] || r.Rungs[len(r.Rungs)-1] != l.Points[1] || size > 0 && len(r.Rungs) != size {
			t.Fatalf("the rungs are %v", r.Rungs)
		}
		// Each share rests on some 300 attempts, so it has an error of 0.03.
		if low, high := slices.Min(acceptance), slices.Max(acceptance); high-low > 2*3*0.03 || size == 0 && (low < 0.3 || high > 0.65) {
			t.Errorf("the acceptance is %.2f, want it equal within 3 standard errors, and about 0.4 by default", acceptance)
		}
	}
}

func TestAGapEndsTheRun(t *testing.T) {
	long.Test(t)
	j := lattice(spin.Ising(), 0, temperatures(1.5, 1.6, 5), 16, 16)
	j.budget = 2e8
	r, a := j.run(t)
	refuses(t, r, a, "states", "T = 1.6 and 5 overlap too little")
	if a.Verdict != result.Hopeless || a.Table("exchanges").Name == "" {
		t.Errorf("got the verdict %d and the tables %v, want the end and the exchanges", a.Verdict, a.Tables)
	}
}

func TestTooFewRoundTripsGiveNoNumber(t *testing.T) {
	j := lattice(spin.Ising(), 0, temperatures(2, 2.2, 2.4, 2.6, 2.9), 16, 16)
	j.budget = 4e6
	r, a := j.run(t)
	refuses(t, r, a, "states", "round trips")
}
