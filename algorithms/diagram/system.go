package diagram

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/critical"
	"github.com/binodal/binodal/algorithms/freezing"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
)

// System is what to map, and at which sizes.
type System struct {
	Temperatures []float64   `store:"temperatures"` // descending
	Crystals     []candidate `store:"crystals"`     // in order of preference
	Particles    int         `store:"particles"`    // of a fluid at fixed pressure
	Edge         float64     `store:"edge"`         // of the smallest box that particles enter and leave

	Sigma, Core float64 `store:"sigma,core"`
	// Jump is the energy at a cutoff that is no part of the model which the user means.
	Jump float64 `store:"jump"`
	// Guess is the critical temperature by the second virial coefficient, or 0 if there
	// can be no liquid in the range. Top is where the melting line begins.
	Guess, Top float64 `store:"guess,top"`
	// Untruncated means that the boxes of the critical point each have a cutoff of their own,
	// as in [critical.LongestCutoff].
	Untruncated bool `store:"untruncated"`
}

// NewSystem gives each phase about so many particles, or as many more as the cutoff needs.
// Tail says that the model has a tail correction.
func NewSystem(m domain.Substance, tail bool, temperatures []float64, lattices []crystal.Lattice, particles int) System {
	s := System{Temperatures: slices.Clone(temperatures), Sigma: m.Scales().Sigma, Core: m.Traits().Core}
	slices.Sort(s.Temperatures)
	slices.Reverse(s.Temperatures)
	s.Edge = max(7*s.Sigma, 1.05*m.Traits().MinWidth)
	if tail {
		s.Jump = math.Abs(m.PairEnergy(0.4999 * m.Traits().MinWidth))
	}
	guess, attracts := critical.FirstGuess(m)
	s.Top = s.hottest()
	if attracts && latitude*guess > s.coldest() {
		s.Guess, s.Top, s.Untruncated = guess, s.snap(max(s.Top, denseMelting(m, guess))), tail
	}
	densest, _ := freezing.Guess(m, crystal.FCC, s.Top, false)
	densest *= 1.3
	s.Particles = max(particles, int(densest*math.Pow(m.Traits().MinWidth, 3))+1)
	for _, lattice := range lattices {
		c := candidate{Lattice: lattice}
		for n := s.Particles; ; n += 1 + n/50 {
			c.Cells = lattice.Block(n)
			if widths := lattice.Box(c.Cells, densest).Widths(); slices.Min(widths[:]) >= crystal.LeastWidth(m, math.Cbrt(math.Sqrt2/densest)) {
				break
			}
		}
		s.Crystals = append(s.Crystals, c)
	}
	return s
}

// meanField reports whether the boxes of the critical point have a tail correction beyond one
// cutoff, as in format 1. Their limit is no result, and serves only to lay out the lines.
func (s *System) meanField() bool { return s.Jump > 0 && !s.Untruncated }

// latitude is the factor by which the guess at the critical temperature may be off.
const latitude = 1.3

func (s *System) hottest() float64 { return s.Temperatures[0] }

func (s *System) coldest() float64 { return s.Temperatures[len(s.Temperatures)-1] }

// near is the relative difference within which two temperatures are as good as one. Nodes
// that are closer would make the corrector of a line magnify their noise.
const near = 0.025

// snap returns a listed temperature in place of one that is near it.
func (s *System) snap(t float64) float64 {
	if listed := nearest(s.Temperatures, t); math.Abs(listed/t-1) <= near {
		return listed
	}
	return t
}

func nearest(list []float64, x float64) float64 {
	best := list[0]
	for _, y := range list {
		if math.Abs(y-x) < math.Abs(best-x) {
			best = y
		}
	}
	return best
}

// between returns the listed temperatures from low to high.
func (s *System) between(low, high float64) []float64 {
	return slices.DeleteFunc(slices.Clone(s.Temperatures), func(t float64) bool { return t < low || t > high })
}

// Quantities lists the results and columns that may be given a precision.
func (s *System) Quantities() []result.Quantity {
	list := slices.Concat(columns(boiling())[:3], triplePoint("")[:1], criticalPoint(""), thermo.Phases(fluid, "")[:1])
	for _, c := range s.Crystals {
		list = append(list, thermo.Phases(string(c.Lattice), "")[0])
	}
	return list
}

// Precision is the goal of a job that states none.
func (s *System) Precision() result.Precision {
	return result.Precision{{Name: "pressure", Value: 0.01, Relative: true}}
}

// denseMelting is a temperature at which the fluid that freezes is surely dense. Well above the critical point
// it is, whatever the model. If the liquid reaches far below that, a margin over its triple point will do, which spares
// the model a great pressure. Cell theory sees no triple point past a hard core.
func denseMelting(m domain.Substance, critical float64) float64 {
	const margin, leastCompressibility = 1.5, 3 // βP/ρ, which is 0 at a triple point
	lowest := critical
	for t := critical / 2; t > critical/20 && m.Traits().Core == 0; t *= 0.85 {
		if density, pressure := freezing.Guess(m, crystal.FCC, t, false); pressure < leastCompressibility*density*t {
			return margin * lowest
		}
		lowest = t
	}
	return margin * critical
}
