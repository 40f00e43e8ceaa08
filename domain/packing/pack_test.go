package packing

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
)

func TestDenseFluidsHaveAStart(t *testing.T) {
	hard := func(sigma float64) *pair.Model { return pair.New(pair.HardSphere(sigma), 0, "", 0) }
	binary := func(small float64) *pair.Mixture {
		return pair.NewMixture([][]*pair.Model{{hard(1), hard((1 + small) / 2)}, {hard((1 + small) / 2), hard(small)}})
	}
	species := func(a, b int) []float32 { return slices.Concat(make([]float32, a), slices.Repeat([]float32{1}, b)) }
	var diameters []float32
	for i := range 200 {
		diameters = append(diameters, 0.6+0.8*float32(i)/200)
	}
	for name, c := range map[string]struct {
		model     domain.Model
		labels    []float32
		particles int
		density   float64
		fits      bool
	}{
		"55 spheres past freezing":   {hard(1), nil, 55, 1.05, true},
		"130 spheres as a glass":     {hard(1), nil, 130, 1.15, true},
		"square wells":               {pair.New(pair.SquareWell(1, 1, 1.5), 0, "", 0), nil, 60, 1.05, true},
		"with an order parameter":    {domain.WithOrder(hard(1), func(*domain.Configuration) float64 { return 0 }), nil, 55, 1, true},
		"two sizes":                  {binary(0.714), species(32, 32), 64, 1.5, true},
		"two sizes as a glass":       {binary(0.714), species(100, 100), 200, 1.7, true},
		"very unequal sizes":         {binary(0.2), species(10, 400), 410, 33, true},
		"large among many small":     {binary(0.3), species(40, 200), 240, 3.75, true},
		"diameters":                  {pair.NewPolydisperse(hard(1), 0.6, 1.4), diameters, 200, 0.98, true},
		"two sizes beyond any fluid": {binary(0.714), species(32, 32), 64, 2, false},
		"spheres beyond any lattice": {hard(1), nil, 20, 1.42, false},
	} {
		t.Run(name, func(t *testing.T) {
			edge := math.Cbrt(float64(c.particles) / c.density)
			for seed := range uint64(2) {
				start, fits := Fluid(c.model, domain.Cuboid(edge, edge, edge), c.particles, c.labels, rand.New(rand.NewPCG(seed, 0)))
				if fits != c.fits || fits && (start.Particles != c.particles || math.IsInf(start.Energy, 1) || !slices.Equal(start.Labels, c.labels)) {
					t.Errorf("seed %d: they fit: %v, with %+v", seed, fits, start.Macrostate)
				}
			}
		})
	}
}

func TestPackedParticlesAreApart(t *testing.T) {
	const n = 256
	for name, c := range map[string]struct {
		model         domain.Model
		density, most float64 // energy of a particle
	}{
		"hard spheres":   {pair.New(pair.HardSphere(1), 0, "", 0), 1.05, 0},
		"a liquid":       {pair.New(pair.LennardJones(1, 1), 2.5, pair.Cut, 0), 0.85, -3},
		"a dense liquid": {pair.New(pair.LennardJones(1, 1), 2.5, pair.Cut, 0), 1.2, 10},
		"an ideal gas":   {pair.New(pair.IdealGas(), 0, "", 0), 50, 0},
	} {
		edge := math.Cbrt(n / c.density)
		start, fits := Packed(c.model, domain.Cuboid(edge, edge, edge), n, nil, rand.New(rand.NewPCG(1, 0)))
		if !fits || start.Particles != n || start.Energy/n > c.most {
			t.Errorf("%s: they fit: %v, with %+v", name, fits, start.Macrostate)
		}
	}
}
