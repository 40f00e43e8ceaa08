package canonical

import (
	"strings"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/internal/exact"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/spin"
	"github.com/binodal/binodal/replica"
)

func spins(m *spin.Model, temperature, field float64, shape ...int) job {
	f := domain.Fields{Beta: 1 / temperature, Magnetic: field}
	return job{model: m, setup: replica.Setup{Ensemble: replica.Spins, Fields: f, Start: m.Ordered(shape)}, budget: 3e6, walkers: 2}
}

func TestLatticesAgainstEnumeration(t *testing.T) {
	for name, c := range map[string]struct {
		job
		exact.Lattice
	}{
		"Ising":            {spins(spin.Ising(), 2.5, 0, 4, 4), exact.Ising(4, 4)},
		"Ising in a field": {spins(spin.Ising(), 3, -0.3, 3, 5), exact.Ising(3, 5)},
		"cubic Ising":      {spins(spin.Ising(), 4.5, 0, 3, 3, 3), exact.Ising(3, 3, 3)},
		"Potts":            {spins(spin.Potts(3), 1.1, 0, 3, 3), exact.Potts(3, 3, 3)},
		"Potts in a field": {spins(spin.Potts(4), 1.1, 0.1, 3, 3), exact.Potts(4, 3, 3)},
	} {
		t.Run(name, func(t *testing.T) {
			r, a := c.run(t)
			f := c.setup.Fields
			want, _ := c.At(1/f.Beta, f.Magnetic)
			agree(t, a, 0.03, want)
			if len(a.Results) != len(want) || strings.Contains(strings.Join(a.Warnings, ""), "accepted") {
				t.Errorf("got %v and %q, want only %v", a.Results, a.Warnings, want)
			}

			d, err := reweight.Combine(r.Sources()...)
			must(t, err)
			f.Beta *= 1.1
			want, _ = c.At(1/f.Beta, f.Magnetic)
			agree(t, d.Averages(f), 0.05, want)
		})
	}
}

func TestAFrozenLatticeSaysSo(t *testing.T) {
	_, a := spins(spin.Ising(), 0.3, 0, 4, 4).run(t)
	drive.Warns(t, a, "ground state")
}
