package expanded

import (
	"math"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/internal/exact"
	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/domain/spin"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

func states(t *testing.T, m domain.Model, setup replica.Setup, o Options) result.Table {
	t.Helper()
	goal := result.Precision{{Name: "free_energy_change", Value: 2e-3}}
	_, a := drive.Run(t, m, goal, 1e8, func(h *replica.Host) (*Run, error) { return New(h, setup, o, 2) })
	return a.Table("states")
}

func TestIsingFreeEnergiesWithEachBuilder(t *testing.T) {
	m, lattice := spin.Ising(), exact.Ising(4, 4)
	for _, builder := range []flat.Builder{flat.TransitionMatrix, flat.VisitedStates, flat.WangLandau} {
		o := Options{Temperatures: []float64{1.5, 2, 2.5, 3.5, 6}, Builder: builder}
		table := states(t, m, drive.Lattice(m, 1, 4, 4), o)
		_, first := lattice.At(o.Temperatures[0], 0)
		for row, temperature := range o.Temperatures {
			want, freeEnergy := lattice.At(temperature, 0)
			drive.Agree(t, "free_energy_change", table.Column("free_energy_change").At(row), result.Estimate{Value: freeEnergy - first})
			drive.Agree(t, "energy", table.Column("energy").At(row), result.Estimate{Value: want["energy"]})
		}
	}
}

// An ideal gas has the density z, and βΩ/V = −z.
func TestIdealGasAlongAPath(t *testing.T) {
	o := Options{Temperatures: []float64{1, 1.2, 1.4}, LnActivities: []float64{-2, -1.7, -1.5}}
	table := states(t, drive.Pairs(pair.IdealGas(), 0), drive.Fluid(replica.MuVT, domain.Fields{}, 5, 0), o)
	for row, lnZ := range o.LnActivities {
		drive.Agree(t, "density", table.Column("density").At(row), result.Estimate{Value: math.Exp(lnZ)})
		drive.Agree(t, "free_energy_change", table.Column("free_energy_change").At(row), result.Estimate{Value: math.Exp(-2) - math.Exp(lnZ)})
	}
}

// At fixed pressure it has βG = −(N+1)·ln(T/P), and the density P/T.
func TestIdealGasAtFixedPressure(t *testing.T) {
	const n, pressure = 10, 0.1
	o := Options{Temperatures: []float64{1, 1.3, 1.7}}
	table := states(t, drive.Pairs(pair.IdealGas(), 0), drive.Fluid(replica.NPT, domain.Fields{Pressure: pressure}, 5, n), o)
	for row, temperature := range o.Temperatures {
		drive.Agree(t, "density", table.Column("density").At(row), result.Estimate{Value: pressure / temperature})
		drive.Agree(t, "free_energy_change", table.Column("free_energy_change").At(row), result.Estimate{Value: -math.Log(temperature) * (n + 1) / n})
	}
}
