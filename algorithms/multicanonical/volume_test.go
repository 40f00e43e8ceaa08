package multicanonical

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// One phase has βP = z, and the other βP = b·z − c with an energy of −V. They coexist at z = c/(b − 1) whatever
// the size, and Z(N, V) is Vᴺ·(1 + bᴺ·exp(−cV))/N!. Equal weights in dV would put the pressure 5% too high.
func TestCoexistenceInVolumeHasNoShiftInSize(t *testing.T) {
	const n, b, c, z = 50, 10, 0.45, 0.05
	var p flat.Profile
	p.X = floats.LogSpan(make([]float64, 400), 30, 3000)
	fields := domain.Fields{Beta: 1, Pressure: 0.07}
	for _, v := range p.X {
		dense := n*math.Log(b) - c*v
		p.LnP = append(p.LnP, (n+1)*math.Log(v)+floats.LogSumExp([]float64{0, dense})-fields.Pressure*v)
		p.Energy = append(p.Energy, -v/(1+math.Exp(-dense)))
	}
	r := &Run{Options: Options{Variable: replica.BoxVolume}, System: System{Particles: n}}
	p = r.balanced(view{whole: p}).whole
	split, _ := p.Split(1)
	got := r.variable().coexistence(p, fields, split)
	for i, want := range []float64{z, z, b * z, 0, -1 / (b * z)} {
		if !scalar.EqualWithinAbsOrRel(got[i], want, 1e-8, 1e-8) {
			t.Errorf("%s = %v, want %v", Coexisting(r.Options)[i].Name, got[i], want)
		}
	}
}

func TestVolumeAgreesWithParticles(t *testing.T) {
	long.Test(t)
	const temperature = 1.05
	m, goal := drive.Pairs(pair.LennardJones(1, 1), 2), result.Target{Name: "pressure", Value: 3e-3, Relative: true}
	_, want := run(t, m, drive.Fluid(replica.MuVT, domain.Fields{Beta: 1 / temperature}, 6, 0), Options{Variable: replica.Particles}, 1, goal)
	setup := drive.Fluid(replica.NPT, domain.Fields{Beta: 1 / temperature, Pressure: 0.04}, 6, 100)
	_, got := run(t, m, setup, Options{Variable: replica.BoxVolume, Stated: true}, 1, goal)
	for _, name := range []string{"pressure", "density_vapor", "density_liquid", "energy_liquid"} {
		drive.Agree(t, name, got.Result(name), want.Result(name))
	}
	// In so small an open box the tail adds a term in 1/V to this. The reference is from 1500 particles at fixed volume.
	vapor := want.Result("density_vapor")
	drive.Agree(t, "energy_vapor", got.Result("energy_vapor"), result.Estimate{Value: -9 * vapor.Value, Error: 9 * vapor.Error})
}

func TestTheWidestAndTheNarrowestBins(t *testing.T) {
	long.Test(t)
	const pressure = 0.1
	setup := drive.Fluid(replica.NPT, domain.Fields{Beta: 1, Pressure: pressure}, 5, 12)
	usual := usualWidth(replica.BoxVolume, &setup)
	for factor, fault := range map[float64]string{4: "too wide", 1.0 / 20: "too narrow"} {
		o := Options{Variable: replica.BoxVolume, Stated: true, Range: []float64{15, 500}, BinWidth: usual * math.Pow(factor, 0.99)}
		if err := CheckWidth(setup, o); err != nil {
			t.Error(err)
		}
		_, a := run(t, drive.Pairs(pair.IdealGas(), 0), setup, o, 1, result.Target{Name: "density", Value: 2e-3, Relative: true})
		drive.Agree(t, "density", a.Result("density"), exactly(pressure))

		o.BinWidth = usual * math.Pow(factor, 1.01)
		if err := CheckWidth(setup, o); err == nil || !strings.Contains(err.Error(), fault) {
			t.Errorf("at %g times the usual width the error is %v", factor, err)
		}
	}
}
