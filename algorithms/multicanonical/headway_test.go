package multicanonical

import (
	"math"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/internal/exact"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/spin"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

func TestARangeOutOfReach(t *testing.T) {
	long.Test(t)
	m, setup := small(1.1)
	_, a := run(t, m, setup, Options{Variable: replica.Particles, Range: []float64{300, 400}}, 1)
	drive.Refuses(t, a, "cannot move about")
}

// Every flip jumps twenty bins, so none is counted.
func TestBinsThatNoMoveLinks(t *testing.T) {
	long.Test(t)
	spins := spin.Ising()
	m := domain.WithOrder(spins, func(c *domain.Configuration) float64 { return float64(c.Spins[0] + c.Spins[1]) })
	_, a := run(t, m, drive.Lattice(spins, 0.1, 4, 4), Options{Variable: replica.Custom, Stated: true, BinWidth: 0.05}, 1)
	drive.Refuses(t, a, "as wide as a move")
}

// The walkers start from one ordered state, which one of the two fields opposes.
func TestEitherSignOfTheField(t *testing.T) {
	const temperature, field = 3.5, 0.4
	m := spin.Ising()
	want, _ := exact.Ising(4, 4).At(temperature, field)
	for _, sign := range []float64{-1, 1} {
		setup := drive.Lattice(m, 1/temperature, 4, 4)
		setup.Fields.Magnetic = sign * field
		_, a := run(t, m, setup, Options{Variable: replica.Magnetization, Stated: true}, 1)
		drive.Agree(t, "energy", a.Result("energy"), exactly(want["energy"]))
	}
}

// The levels just above the ground state have dips that are deeper than the one between the phases.
func TestPottsTransitionBesideRaggedLevels(t *testing.T) {
	const q = 10
	m := spin.Potts(q)
	_, a := run(t, m, drive.Lattice(m, 1/0.7, 10, 10), Options{Variable: replica.Energy, Stated: true}, 1)
	drive.Agree(t, "temperature", a.Result("temperature"), exactly(1/math.Log(1+math.Sqrt(q))))
}

func TestALoosePrecisionStillTakesRoundTrips(t *testing.T) {
	m := spin.Ising()
	_, a := run(t, m, drive.Lattice(m, 1/1.05, 12, 12), Options{Variable: replica.Magnetization}, 1, result.Target{Name: "barrier", Value: 10})
	if trips := a.Table("windows").Column("round_trips").Values[0]; trips < 8 {
		t.Errorf("it was sound after %v round trips", trips)
	}
}
