package tempering

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain/packing"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// An exchange only moves a liquid to another rung. The number of liquids on the
// ladder, and with it the weight of the phases, changes only by a passage, when
// one configuration turns from one phase into the other.
const (
	// passagesNeeded is a few for each block, so that blocks are independent.
	passagesNeeded = 100
	// leastShare of those passages must have been made for any result.
	leastShare = 0.3
)

// startPhases makes a liquid of the coldest walker and of every other one, and
// returns the mean number of particles. Near coexistence that is about their
// share in equilibrium, to which the ladder would relax only slowly.
func (r *Run) startPhases(h *replica.Host, team *replica.Team) (int, error) {
	sigma, coldest := r.Setup.Sigma, r.nearest(0)
	liquid := int(min(0.75*r.Setup.Start.Volume/(sigma*sigma*sigma), replica.MaxParticles/2))
	for i, w := range team.Local(h) {
		for n := liquid; i%2 == coldest%2 && n > 0; n = n * 9 / 10 {
			if c, fits := packing.Fluid(h.Model, w.Config.Box, n, nil, rand.New(&w.Random)); fits {
				w.Place(c)
				break
			}
		}
		w.Moves = move.Mix{Translate: move.Translate{Share: 1, Step: 0.15 * sigma}}
	}
	// A rough start would evaporate, so it first relaxes with its particles shut in.
	err := team.Sample(h, func(int) int64 { return 50 * int64(liquid) })
	for _, w := range team.Local(h) {
		// A rung holds each phase in turn, and a step tuned on the vapor would not move the liquid.
		w.Moves = r.Setup.FirstMoves()
		if !w.Moves.Translate.Fixed {
			w.Moves.Translate.Step, w.Moves.Translate.Fixed = sigma/4, true
		}
	}
	return liquid / 2, err
}

// watched lists the temperatures at which passages are counted: those asked for,
// and then the lowest of the path, whose phases the table of states depends on.
func (r *Run) watched() []float64 {
	if !r.Ladder.Path {
		return nil
	}
	list := slices.Clone(r.Ladder.Temperatures)
	if coldest := r.Rungs[r.nearest(0)].Temperature; !slices.Contains(list, coldest) {
		list = append(list, coldest)
	}
	return list
}

func (r *Run) nearest(temperature float64) int {
	return slices.Index(r.Rungs, slices.MinFunc(r.Rungs, func(a, b Rung) int {
		return cmp.Compare(math.Abs(a.Temperature-temperature), math.Abs(b.Temperature-temperature))
	}))
}

// coexistence adds its table. It returns the share of the needed passages that
// have been made, and whether a row is missing for good, which it is if it is late.
func (r *Run) coexistence(a *result.Assessment, s *sampler.Sampler, d *reweight.Density, late bool) (share float64, stuck bool) {
	var rows []result.Findings
	var temperatures, counts []float64
	share, scarcest := math.Inf(1), 0.0
	for i, temperature := range r.watched() {
		row, asked := d.Coexistence(temperature), i < len(r.Ladder.Temperatures)
		vapor, liquid := row.Result("density_vapor"), row.Result("density_liquid")
		found := vapor.Valid() && liquid.Valid()
		if found {
			n := passages(s, vapor.Value*r.Setup.Start.Volume, liquid.Value*r.Setup.Start.Volume)
			if n/passagesNeeded < share {
				share, scarcest = n/passagesNeeded, temperature
			}
			if asked {
				rows, temperatures, counts = append(rows, row.Findings), append(temperatures, temperature), append(counts, n)
			}
		}
		switch {
		case !asked:
		case found:
			a.Warnings, a.Verdict = append(a.Warnings, briefly(row.Warnings)...), min(a.Verdict, row.Verdict)
		case late:
			a.Warnings, stuck = append(a.Warnings, r.onePhase(s, temperature)), true
		default:
			a.Doubt(r.onePhase(s, temperature))
		}
	}
	few := fmt.Sprintf("configurations have passed only %.0f times between the vapor and the liquid of T = %g, and their "+
		"relative weight needs %d", share*passagesNeeded, units.Temperature.Of(scarcest), passagesNeeded)
	const advice = ": run longer, and see that the path follows coexistence and ends above the critical point"
	switch {
	case share < leastShare:
		a.Warnings = nil
		sampler.Withhold(a, late && share < leastShare/10, few+", so there are no results"+advice)
		a.Progress = share
		return share, false
	case share < 1:
		a.Doubt(few + advice)
	}
	if len(rows) > 0 {
		t := result.Tabulate("coexistence", "Liquid–vapor coexistence", result.Temperature().Column(temperatures), rows)
		t.Columns = append(t.Columns, result.Column{Name: "passages", Values: counts})
		a.Tables = append(a.Tables, t)
	}
	return share, stuck
}

// briefly puts one warning, the same at every temperature, in the place of those
// about the columns that a path seldom supports.
func briefly(warnings []string) []string {
	for i, warning := range warnings {
		if strings.Contains(warning, "is left out") {
			warnings[i] = "the coexistence table lacks the pressure where the box was never empty, and the barrier where " +
				"the valley was hardly sampled: the method track gives both"
		}
	}
	return warnings
}

func (r *Run) onePhase(s *sampler.Sampler, temperature float64) string {
	rung := r.nearest(temperature)
	return fmt.Sprintf("the samples do not show two phases at T = %g, so it has no row: it is above the critical point, or the path "+
		"misses coexistence; the rung at T = %.6g has the density %.3g, so raise its ln z if that is a vapor, and lower it if a liquid",
		units.Temperature.Of(temperature), units.Temperature.Of(r.Rungs[rung].Temperature), units.Density.Of(replica.Sums(block.Sum(s.Of(rung))).Mean(replica.Density)))
}

// passages counts how often a configuration went from as few particles as the
// vapor has to as many as the liquid, or back, on whichever rungs.
func passages(s *sampler.Sampler, vapor, liquid float64) (count float64) {
	phases := make([]int, len(s.Counts)+1) // by label: the last that it was in, or 0
	for _, records := range s.Series.Blocks {
		for moment := range records[0].Kept {
			for _, record := range records {
				m, phase := &record.Kept[moment], 1
				if n := float64(m.Particles); n <= vapor {
					phase = -1
				} else if n < liquid {
					continue
				}
				last := &phases[max(m.Replica, -m.Replica)]
				if *last == -phase {
					count++
				}
				*last = phase
			}
		}
	}
	return count
}
