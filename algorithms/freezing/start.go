package freezing

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/algorithms/internal/isobar"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/root"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// Guesses are rough values at the coexistence of two phases, from which their walkers start.
type Guesses struct {
	Names         [2]string     `store:"names"` // "vapor", "liquid", "fluid" or a lattice
	ByTemperature bool          `store:"by_temperature"`
	Fields        domain.Fields `store:"fields"`
	Densities     [2]float64    `store:"densities"` // a fluid's may be 0
}

// Lattice returns that of the phase which has one, or else fcc.
func (g *Guesses) Lattice() (l crystal.Lattice, side int) {
	for side, name := range g.Names {
		if name != isobar.Vapor && name != "liquid" && name != "fluid" {
			return crystal.Lattice(name), side
		}
	}
	return crystal.FCC, -1
}

// Fill guesses the field that is sought, unless that is above 0 already, and the density of the denser phase.
func (g *Guesses) Fill(m domain.Substance) {
	lattice, solid := g.Lattice()
	vapor := slices.Index(g.Names[:], isobar.Vapor)
	at := func(temperature float64) (density, pressure float64) {
		if solid < 0 {
			return boiling(m, temperature)
		}
		return Guess(m, lattice, temperature, vapor >= 0)
	}
	if g.Fields.Beta == 0 {
		energy := m.Traits().Depth + max(g.Fields.Pressure, 0)*math.Pow(m.Scales().Sigma, 3)/10
		hottest := 10 * energy
		if vapor >= 0 {
			hottest, _ = critical.FirstGuess(m)
		}
		colder, hotter := root.Bisect(math.Log(energy/1000), math.Log(hottest), 0.04, func(ln float64) bool {
			density, pressure := at(math.Exp(ln))
			return pressure > g.Fields.Pressure && (vapor >= 0 || pressure > 1.01*leastCompressibility*density*math.Exp(ln))
		})
		g.Fields.Beta = math.Exp(-(colder + hotter) / 2)
	}
	density, pressure := at(1 / g.Fields.Beta)
	if !g.ByTemperature && g.Fields.Pressure == 0 {
		g.Fields.Pressure = pressure
	}
	g.Densities[g.Denser()] = density
}

// Denser is the side of the crystal, or else of the liquid.
func (g *Guesses) Denser() int {
	if _, solid := g.Lattice(); solid >= 0 {
		return solid
	}
	return 1 - slices.Index(g.Names[:], isobar.Vapor)
}

// boiling returns a rough density of the liquid, and a vapor pressure that errs on the low side, by corresponding states.
func boiling(m domain.Substance, temperature float64) (density, pressure float64) {
	hottest, _ := critical.FirstGuess(m)
	_, repulsive := m.SecondVirial(hottest)
	volume := max(repulsive/2, math.Pow(m.Scales().Sigma, 3)/4) // of a particle in a cold liquid
	return 0.75 / volume, 0.06 * hottest / volume * math.Exp(5.8*(1-hottest/temperature))
}

// System has at least so many particles in each phase, and as many more as the cutoff needs.
func (g *Guesses) System(m domain.Substance, particles int) System {
	const room = 1.12 // by which the guess at a density may be too low
	lattice, solid := g.Lattice()
	densest := room * g.Densities[g.Denser()]
	if solid < 0 {
		densest *= room
	}
	for n := particles; ; n += 1 + n/50 {
		cells := lattice.Block(n)
		widths := lattice.Box(cells, densest).Widths()
		enough := cells[0]*cells[1]*cells[2]*lattice.SitesPerCell() >= particles
		if enough && slices.Min(widths[:]) >= crystal.LeastWidth(m, math.Cbrt(math.Sqrt2/densest)) {
			return g.Sized(m, cells, move.Mix{})
		}
	}
}

// Sized has the particles of some cells of [Guesses.Lattice] in each phase, and moves that a user may have chosen. Every box has the shape of those
// cells. A fluid starts well below the density of a crystal, lest it keep the order in which it is laid out.
func (g *Guesses) Sized(m domain.Substance, cells [3]int, moves move.Mix) System {
	s := System{Fields: g.Fields, ByTemperature: g.ByTemperature}
	lattice, solid := g.Lattice()
	density := g.Densities[g.Denser()]
	structure := lattice.Structure(cells, lattice.Box(cells, density))
	for side, name := range g.Names {
		setup := replica.Setup{Ensemble: replica.NPT, Fields: g.Fields, Sigma: m.Scales().Sigma, Moves: moves}
		setup.Start.Box, setup.Scatter = structure.Box, len(structure.Sites)
		setup.Moves.Translate.Short = m.Traits().Stepwise && name != isobar.Vapor
		phase := &s.Phases[side]
		switch volume := structure.Box.Volume(); {
		case side == solid:
			setup.Crystal, setup.Start.Positions, setup.Scatter = true, structure.Sites, 0
			setup.Moves.Rescale.Anisotropic = !lattice.Cubic()
			domain.Measure(m, &setup.Start)
		case name == isobar.Vapor:
			setup = setup.Resized(7 * volume / 0.8)
		case solid < 0:
			setup = setup.Resized(volume)
		default:
			setup = setup.Resized(volume / 0.8)
			if g.ByTemperature && m.Traits().Depth > 0 { // at a low pressure it could boil
				phase.Floor = density / 3
			}
		}
		phase.Name, phase.Setup = name, setup
	}
	return s
}
