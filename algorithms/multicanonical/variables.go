package multicanonical

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// A variable says what the distribution of an order parameter tells.
type variable struct {
	title, noun   string
	column, label string // of the order parameter, in tables and in plots
	symbol        string
	dimension     units.Dimension
	density       func(x float64) float64 // of a bin, or nil if it is fixed

	// The results when two phases coexist, with the barrier among them.
	coexisting  []result.Quantity
	coexistence func(p flat.Profile, f domain.Fields, s coexist.Split) []float64
	// lnMeasure, if not nil, is ln of the factor on Π under which coexisting phases have equal weights.
	lnMeasure func(x float64) float64
	// The results for a phase that holds the whole distribution.
	alone    []result.Quantity
	averages func(p flat.Profile, f domain.Fields, whole coexist.Phase) []float64
}

// ApparentTension names what one box shows of the interface tension, which is its limit in size.
const ApparentTension = "apparent_tension"

func (r *Run) variable() variable {
	switch r.Options.Variable {
	case replica.Particles:
		return r.System.particles()
	case replica.BoxVolume:
		return r.System.volume()
	case replica.Energy:
		return r.System.energy()
	case replica.Magnetization:
		return r.System.magnetization()
	}
	return r.System.custom()
}

// tension takes the minimum to be a slab of one phase in the other, with two
// flat interfaces (Binder, Phys. Rev. A 25, 1699 (1982)).
func (sys *System) tension(barrier, beta float64) float64 { return barrier / beta / (2 * sys.Area) }

func apply(values []float64, f func(float64) float64) []float64 {
	out := make([]float64, len(values))
	for i, x := range values {
		out[i] = f(x)
	}
	return out
}

func (sys *System) particles() variable {
	isotherm := func(p flat.Profile, f domain.Fields) coexist.Isotherm {
		return coexist.Isotherm{
			Distribution: p.Distribution, Energy: p.Energy, Temperature: 1 / f.Beta, LnActivity: f.LnActivity, Volume: sys.Volume,
		}
	}
	return variable{
		title: "Liquid–vapor coexistence", noun: "number of particles", column: "particles", label: "number of particles N", symbol: "N",
		density:    func(n float64) float64 { return n / sys.Volume },
		coexisting: append(coexist.LiquidVapor(), apparentTension()),
		coexistence: func(p flat.Profile, f domain.Fields, s coexist.Split) []float64 {
			return append(isotherm(p, f).At(s), sys.tension(s.Barrier, f.Beta))
		},
		alone: append(averages(), result.Declare("pressure", units.Pressure, "from the probability of an empty box")),
		averages: func(p flat.Profile, f domain.Fields, whole coexist.Phase) []float64 {
			n := whole.Mean(p.X)
			return []float64{n / sys.Volume, whole.Mean(p.Energy) / n, isotherm(p, f).Pressure(p.Tilted(0), 1)}
		},
	}
}

// volume weighs the phases by dV/V. Under dV a phase has the weight exp(−βμN)/ρ, which would
// favor the vapor by a factor that does not fade with the size. Under dV/V it has exp(−βμN), so that
// ⟨V⟩ is N/ρ and the energy has no term in 1/N either, just as in an open box.
func (sys *System) volume() variable {
	density := func(volume float64) float64 { return sys.Particles / volume }
	// The volumes are spread within each bin, which raises the mean of N/V.
	mean := func(volume float64) float64 { return density(volume) * (1 + sys.Blur) }
	return variable{
		title: "Liquid–vapor coexistence at fixed pressure", noun: "volume", column: "volume", label: "volume V", symbol: "ln V", dimension: units.Volume,
		density:    density,
		coexisting: coexist.LiquidVapor()[1:], // all but the activity
		lnMeasure:  func(volume float64) float64 { return -math.Log(volume) },
		coexistence: func(p flat.Profile, f domain.Fields, s coexist.Split) []float64 {
			pressure := f.Pressure - s.Tilt/f.Beta
			phases := thermo.Coexistence(pressure, [2]float64{mean(s.High.Mean(p.X)), mean(s.Low.Mean(p.X))},
				[2]float64{s.High.Mean(p.Energy) / sys.Particles, s.Low.Mean(p.Energy) / sys.Particles})
			return slices.Concat([]float64{pressure}, phases, []float64{s.Barrier})
		},
		alone: averages(),
		averages: func(p flat.Profile, _ domain.Fields, whole coexist.Phase) []float64 {
			return []float64{whole.Mean(apply(p.X, mean)), whole.Mean(p.Energy) / sys.Particles}
		},
	}
}

func (sys *System) energy() variable {
	return variable{
		title: "Distribution of the energy", noun: "energy", column: "energy", label: "total energy E", symbol: "E", dimension: units.Energy,
		coexisting: []result.Quantity{
			result.Declare("temperature", units.Temperature, "of the transition"),
			energy("energy_ordered", "energy per site of the ordered phase"), energy("energy_disordered", "energy per site of the disordered phase"),
			energy("latent_heat", "their difference"), coexist.Barrier(), apparentTension(),
		},
		coexistence: func(p flat.Profile, f domain.Fields, s coexist.Split) []float64 {
			beta, low, high := f.Beta-s.Tilt, s.Low.Mean(p.X)/sys.Particles, s.High.Mean(p.X)/sys.Particles
			return []float64{1 / beta, low, high, high - low, s.Barrier, sys.tension(s.Barrier, beta)}
		},
		alone: append(averages()[1:], result.Declare("heat_capacity", units.Entropy, "per particle, without the kinetic part")),
		averages: func(p flat.Profile, f domain.Fields, whole coexist.Phase) []float64 {
			mean := whole.Mean(p.X)
			variance := whole.Mean(apply(p.X, func(e float64) float64 { return (e - mean) * (e - mean) }))
			return []float64{mean / sys.Particles, f.Beta * f.Beta * (variance + sys.Blur) / sys.Particles}
		},
	}
}

func (sys *System) magnetization() variable {
	return variable{
		title: "Distribution of the magnetization", noun: "magnetization", column: "magnetization", label: "magnetization M", symbol: "M",
		coexisting: []result.Quantity{
			{Name: "magnetization", Meaning: "spontaneous magnetization per site"}, energy("energy", "energy per site at zero field"), coexist.Barrier(), apparentTension(),
		},
		coexistence: func(p flat.Profile, f domain.Fields, s coexist.Split) []float64 {
			return []float64{
				(s.High.Mean(p.X) - s.Low.Mean(p.X)) / 2 / sys.Particles, (s.High.Mean(p.Energy) + s.Low.Mean(p.Energy)) / 2 / sys.Particles,
				s.Barrier, sys.tension(s.Barrier, f.Beta),
			}
		},
		alone: []result.Quantity{{Name: "magnetization", Meaning: "mean of |M| per site"}, energy("energy", "energy per site")},
		averages: func(p flat.Profile, _ domain.Fields, whole coexist.Phase) []float64 {
			return []float64{whole.Mean(apply(p.X, math.Abs)) / sys.Particles, whole.Mean(p.Energy) / sys.Particles}
		},
	}
}

func (sys *System) custom() variable {
	return variable{
		title: "Distribution of an order parameter", noun: "order parameter", column: "order_parameter", label: "order parameter", symbol: "X",
		alone: []result.Quantity{{Name: "order_parameter", Meaning: "mean of the order parameter"}, energy("total_energy", "potential energy of the system")},
		averages: func(p flat.Profile, _ domain.Fields, whole coexist.Phase) []float64 {
			return []float64{whole.Mean(p.X), whole.Mean(p.Energy)}
		},
	}
}

// lnStates returns ln of the number of states in each bin of energy. On a
// lattice the scale comes from the total qᴺ or from the q ground states, if the
// range holds either. Otherwise the lowest bin has 0.
func (r *Run) lnStates(p flat.Profile, total bool) []float64 {
	lnG := p.Tilted(r.Sampler.Setup.Fields.Beta).LnP
	lowest := slices.IndexFunc(lnG, func(x float64) bool { return !math.IsInf(x, -1) })
	switch q := float64(r.System.States); {
	case total:
		floats.AddConst(r.System.Particles*math.Log(q), lnG)
	case p.X[lowest] == r.System.Ends[0]:
		floats.AddConst(math.Log(q)-lnG[lowest], lnG)
	default:
		floats.AddConst(-lnG[lowest], lnG)
	}
	return lnG
}

func apparentTension() result.Quantity {
	return result.Declare(ApparentTension, units.Tension, "T·barrier over twice the cross-section of this box, which depends on its size")
}

func energy(name, meaning string) result.Quantity { return result.Declare(name, units.Energy, meaning) }

// averages are the density and the energy.
func averages() []result.Quantity {
	list := thermo.Averages(replica.NVT)
	return []result.Quantity{list[1].Quantity, list[0].Quantity}
}

// Quantities lists the results and the table columns that may be given a precision.
func Quantities(o Options) []result.Quantity {
	list := []result.Quantity{{Name: "ln_probability"}}
	if o.Variable == replica.Energy {
		list = append(list, result.Quantity{Name: "ln_g"})
	}
	list = append(list, Coexisting(o)...)
	for _, q := range (&Run{Options: o}).variable().alone {
		if !slices.ContainsFunc(list, func(other result.Quantity) bool { return other.Name == q.Name }) {
			list = append(list, q)
		}
	}
	return list
}

// Coexisting lists the results that two phases give.
func Coexisting(o Options) []result.Quantity { return (&Run{Options: o}).variable().coexisting }
