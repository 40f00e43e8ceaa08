// Package isobar samples two phases side by side at one temperature and pressure,
// each in boxes of its own, and checks that each stays itself.
package isobar

import (
	"fmt"
	"math"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// Vapor is the name of the one phase that is not dense.
const Vapor = "vapor"

// Phase is how the walkers of one phase start.
type Phase struct {
	Name  string        `store:"name"`
	Setup replica.Setup `store:"setup"` // of a crystal, with its sites as the start
	// A crystal that has two forms stays above Floor, or below Ceiling unless that is 0. A liquid may have a floor too.
	Floor, Ceiling float64 `store:"floor,ceiling"` // densities
}

// Pair is the state of the sampling, as plain data. Even walkers are in the first
// phase, and odd ones in the second.
type Pair struct {
	Fields  domain.Fields   `store:"fields"`
	Sampler sampler.Sampler `store:"sampler"`
	// An Uneven pair gives a vapor, which relaxes quickly, a quarter of the trials. With QuickCrystal it gives a
	// third to a crystal, which relaxes four times as fast as its melt.
	Uneven, QuickCrystal bool `store:"uneven,quick_crystal"`
	// Lost says how a phase stopped being itself, or is empty. Culprit is its side, and
	// Cramped means that the cause was the size of its box.
	Lost       string `store:"lost"`
	Culprit    int    `store:"culprit"`
	Cramped    bool   `store:"cramped"`
	Crushed    bool   `store:"crushed"`    // it passed its ceiling
	Evaporated bool   `store:"evaporated"` // a liquid passed its floor
	Stalled    bool   `store:"stalled"`    // no phase was lost, but the sampling got nowhere
	// Merged is the density at which the vapor and the other phase became one, or 0.
	Merged float64 `store:"merged"`
}

// Start returns a pair whose walkers begin afresh. A vapor begins as an ideal gas.
func Start(h *replica.Host, phases *[2]Phase, f domain.Fields, walkers int) (Pair, error) {
	team := replica.NewTeam(h, walkers)
	for i, w := range team.Local(h) {
		setup := phases[i%2].Setup
		if phases[i%2].Name == Vapor {
			setup = setup.Resized(max(setup.Start.Volume, float64(setup.Scatter)/(f.Beta*f.Pressure)))
		}
		if err := setup.Seat(h, w); err != nil {
			return Pair{}, err
		}
	}
	return begin(h, phases, team, f), nil
}

// StartUneven is Start with so many walkers in each phase, so that every rank has some of
// both. The phase that relaxes sooner can then be given fewer trials, with no rank idle.
func StartUneven(h *replica.Host, phases *[2]Phase, f domain.Fields, walkers int) (Pair, error) {
	p, err := Start(h, phases, f, 2*walkers)
	soft := h.Model.Traits().Core == 0 // hard cores slow the volume of any phase alike
	p.Uneven, p.QuickCrystal = true, soft && phases[0].Setup.Crystal != phases[1].Setup.Crystal && phases[0].Name != Vapor && phases[1].Name != Vapor
	return p, err
}

func (p *Pair) share(phase *Phase) int64 {
	switch {
	case p.Uneven && phase.Name == Vapor:
		return 4
	case p.QuickCrystal && phase.Setup.Crystal:
		return 3
	}
	return 1
}

// Next returns a pair at other fields, whose walkers begin where these stand. The
// model of the host may have changed.
func (p *Pair) Next(h *replica.Host, phases *[2]Phase, f domain.Fields) Pair {
	team := replica.NewTeam(h, len(p.Sampler.Team.Walkers))
	for i, w := range team.Local(h) {
		from := &p.Sampler.Team.Walkers[i]
		c := from.Config.Clone()
		domain.Measure(h.Model, &c)
		w.Place(c)
		w.Moves = from.Moves
	}
	next := begin(h, phases, team, f)
	next.Uneven, next.QuickCrystal, next.Sampler.Forgetful = p.Uneven, p.QuickCrystal, p.Sampler.Forgetful
	return next
}

func begin(h *replica.Host, phases *[2]Phase, team replica.Team, f domain.Fields) Pair {
	for _, w := range team.Local(h) {
		w.Fields = f
	}
	s := &phases[0].Setup
	return Pair{Fields: f, Sampler: sampler.New(h, team, replica.NPT, s.Start.Particles+s.Scatter)}
}

// Advance makes one epoch, and reports whether it completed a block.
func (p *Pair) Advance(h *replica.Host, phases *[2]Phase) (bool, error) {
	s := &p.Sampler
	fresh, err := s.AdvanceBy(h, nil, func(trials int64) error {
		return s.Team.SamplePart(h, func(i int) int64 { return max(1, trials/p.share(&phases[i%2])) })
	})
	// A phase that tears under tension grows without bound, so that cannot wait for a block to end.
	if fresh || err == nil && p.Fields.Pressure <= 0 && !s.Team.Midway() {
		p.inspect(h, phases)
	}
	return fresh || p.Lost != "", err
}

// inspect notes if any walker has left its phase.
func (p *Pair) inspect(h *replica.Host, phases *[2]Phase) {
	// A crystal on the point of melting keeps a resemblance of 0.8 to its sites, and
	// two fluids that are this close in density flip into each other at once.
	const leastResemblance, leastRatio = 0.65, 1.5
	type state struct{ Density, Resemblance float64 }
	s := &p.Sampler
	states := replica.PoolNumbered(h, &s.Team, func(walker int, w *replica.Walker) state {
		own, setup := state{Density: float64(w.Config.Particles) / w.Config.Volume}, &phases[walker%2].Setup
		if setup.Crystal {
			own.Resemblance = sampler.Resemblance(setup.Start.Positions, w.Config.Positions, int64(w.Config.Particles))
		}
		return own
	})
	totals := [2]replica.Counts{s.Subtotal(0, 2), s.Subtotal(1, 2)}
	for i, own := range states {
		phase, other, counts := &phases[i%2], &phases[1-i%2], &totals[i%2]
		switch {
		case p.Fields.Pressure < 0 && 2*own.Density < states[i^1].Density:
			p.Lost = fmt.Sprintf("the %s tore apart under tension", phase.Name)
		case phase.Setup.Crystal && (own.Resemblance < leastResemblance || sampler.Disordered(counts.Crystalline)):
			p.Lost = fmt.Sprintf("the %s crystal melted or changed its structure", phase.Name)
		case own.Density < phase.Floor && !phase.Setup.Crystal:
			p.Lost, p.Evaporated = fmt.Sprintf("the %s evaporated", phase.Name), true
		case own.Density < phase.Floor || phase.Ceiling > 0 && own.Density > phase.Ceiling:
			p.Lost, p.Crushed = fmt.Sprintf("the %s crystal took its other form", phase.Name), own.Density > phase.Floor
		case !phase.Setup.Crystal && sampler.Ordered(counts.Crystalline):
			p.Lost = fmt.Sprintf("the %s froze", phase.Name)
		case phase.Name == Vapor && leastRatio*own.Density > states[i^1].Density:
			p.Lost, p.Merged = fmt.Sprintf("the vapor and the %s became one phase, of density %.3g", other.Name, units.Density.Of(own.Density)), own.Density
		case 1000*counts.TooSmall > counts.Changes[domain.Rescale].Tried:
			p.Lost, p.Cramped = fmt.Sprintf("the box of the %s shrank to twice the cutoff (use more particles)", phase.Name), true
		default:
			continue
		}
		p.Culprit = i % 2
	}
}

// Boiled reports whether it was the liquid that joined the vapor, and not the reverse. Their
// values of βP/ρ lie on either side of the critical point's, which is near 0.3.
func (p *Pair) Boiled() bool { return p.Merged > 0 && p.Fields.Beta*p.Fields.Pressure > 0.3*p.Merged }

// Begin returns an assessment without results, and whether the data are enough for any.
func (p *Pair) Begin() (result.Assessment, bool) {
	a, ready := p.Sampler.Begin()
	if p.Lost != "" {
		a.Abandon(p.Lost)
	}
	return a, ready && p.Lost == ""
}

// Judge adds what the sampling says, if each phase needs so many independent samples.
func (p *Pair) Judge(a *result.Assessment, phases *[2]Phase, independent float64, correlations []float64) {
	s := &p.Sampler
	block.Judge(a, len(s.Series.Blocks), correlations)
	for side := range phases {
		before, least := len(a.Warnings), independent
		if phases[side].Name == Vapor {
			least /= float64(p.share(&phases[side]))
		}
		s.Demand(a, s.Chained(side, 2), least)
		if len(a.Warnings) > before {
			a.Warnings[before] = "in the " + phases[side].Name + ", " + a.Warnings[before]
		}
	}
	s.JudgeMoves(a)
	for side := range phases {
		s.Compare(a, side, 2, nil, "start nearer to coexistence")
	}
}

// GiveUp notes which phase was lost, once [Pair.Judge] has found the sampling hopeless.
func (p *Pair) GiveUp(phases *[2]Phase) {
	s := &p.Sampler
	for side, phase := range phases {
		var a result.Assessment
		s.Compare(&a, side, 2, nil, "")
		if a.Verdict == result.Hopeless {
			p.Lost, p.Culprit = fmt.Sprintf("the walkers of the %s came to differ", phase.Name), side
			return
		}
	}
	p.Culprit = 0
	if s.Subtotal(1, 2).Changes[domain.Rescale].Accepted < s.Subtotal(0, 2).Changes[domain.Rescale].Accepted {
		p.Culprit = 1
	}
	p.Lost = fmt.Sprintf("the walkers of the %s could not move", phases[p.Culprit].Name)
}

// A Response is a mean, and its derivative in ln P.
type Response struct {
	Mean, Slope float64
}

// At is the mean at a pressure that is higher by some small amount in ln P.
func (r Response) At(shift float64) float64 { return r.Mean + r.Slope*shift }

// Reading is the state of one phase, for each particle.
type Reading struct {
	// ⟨N/V⟩ stands for the density, and its inverse for the volume, since ⟨V⟩/N is
	// too large by one part in N even in an ideal gas.
	LnDensity, Energy Response
}

// Read takes the sums of one phase. The derivative of a mean in ln P is −βP times
// its covariance with the volume.
func (p *Pair) Read(s replica.Sums) Reading {
	work, n := p.Fields.Beta*p.Fields.Pressure, s.Mean(replica.N)
	density, volume, energy := s.Mean(replica.Density), s.Mean(replica.Volume), s.Mean(replica.E)
	return Reading{
		LnDensity: Response{math.Log(density), work * (volume - n/density)},
		Energy:    Response{energy / n, work * (volume*energy - s.Mean(replica.VolumeEnergy)) / n},
	}
}

// Compressibility is βP/ρ of a phase, which is also ∂βμ/∂ln P.
func (p *Pair) Compressibility(r Reading) Response {
	z := p.Fields.Beta * p.Fields.Pressure / math.Exp(r.LnDensity.Mean)
	return Response{z, z * (1 - r.LnDensity.Slope)}
}

// Quantities names the values of [Values].
func Quantities(phases *[2]Phase) []result.Quantity {
	return thermo.Coexisting(phases[0].Name, phases[1].Name)
}

// Values returns those of [thermo.Coexistence] at a pressure, which is higher than that of the readings by some
// small amount in ln P.
func Values(r [2]Reading, pressure, shift float64) []float64 {
	return thermo.Coexistence(pressure, [2]float64{math.Exp(r[0].LnDensity.At(shift)), math.Exp(r[1].LnDensity.At(shift))},
		[2]float64{r[0].Energy.At(shift), r[1].Energy.At(shift)})
}

// Astray reports whether a shift in ln P is too large to make by its first order,
// given the error of the ln P that it leads to: it is clearly there, and its square
// is not far below that error.
func Astray(shift, noise float64) bool { return math.Abs(shift) > 3*noise && 20*shift*shift > noise }
