package tempering

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/bennett"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

const freeEnergyChange = "free_energy_change"

// Quantities lists the columns that have errors, for a model in an ensemble.
func (l *Ladder) Quantities(e replica.Ensemble, m domain.Model) []result.Quantity {
	list := thermo.Sampled(e, m.Traits().Magnet()).Quantities()
	if e != replica.MuVT {
		list = append(list, result.Quantity{Name: freeEnergyChange})
	}
	for _, q := range coexist.LiquidVapor() {
		if len(l.Temperatures) > 0 && q.Name != "pressure" { // which is there already
			list = append(list, q)
		}
	}
	return list
}

// bridge starts the sums for the free energies. Each pair's origin lies halfway
// between its rungs, where Bennett's estimator is at its best.
func (r *Run) bridge(h *replica.Host) {
	s := &r.Sampler
	if s.Ensemble == replica.MuVT {
		return
	}
	r.Origins = make([]float64, len(r.Rungs)-1)
	for pair := range r.Origins {
		r.Origins[pair] = replica.Sums(block.Sum(append(s.Of(pair), s.Of(pair+1)...))).Mean(replica.Enthalpy)
	}
	for i, w := range s.Team.Local(h) {
		w.Probe.Bridges = make([]replica.Bridge, 2)
		if i > 0 {
			w.Probe.Bridges[0] = replica.Bridge{Beta: r.fields(i - 1).Beta, Origin: r.Origins[i-1]}
		}
		if i < len(r.Origins) {
			w.Probe.Bridges[1] = replica.Bridge{Beta: r.fields(i + 1).Beta, Origin: r.Origins[i]}
		}
	}
}

// freeEnergies returns βF per particle of each rung, less that of the first.
// These are the multi-histogram equations of each pair. They use every
// observation, whereas the samples that are kept for reweighting are bounded.
func (r *Run) freeEnergies(s *sampler.Sampler) block.Spread {
	blocks := make([][]float64, len(s.Series.Blocks))
	for b, records := range s.Series.Blocks {
		for pair := range r.Origins {
			blocks[b] = append(blocks[b], records[pair].Sums[replica.Onward], records[pair+1].Sums[replica.Backward])
		}
	}
	particles := s.Series.Blocks[0][0].Sums.Mean(replica.N)
	return block.Jackknife(blocks, func(sums []float64) []float64 {
		f := make([]float64, len(r.Rungs))
		for pair, origin := range r.Origins {
			step := bennett.Rise((r.fields(pair+1).Beta-r.fields(pair).Beta)*origin, sums[2*pair], sums[2*pair+1])
			f[pair+1] = f[pair] + step/particles
		}
		return f
	})
}

// states returns the table of the rungs, the correlations of its blocks, and the columns that have
// gaps for lack of events. The density of states may be nil.
func (r *Run) states(a *result.Assessment, s *sampler.Sampler, d *reweight.Density) (t result.Table, correlations []float64, unseen []string) {
	formulas := thermo.Sampled(s.Ensemble, s.Magnet)
	rows, joined, free := make([]result.Findings, len(r.Rungs)), make([]result.Findings, len(r.Rungs)), block.Spread{}
	if d != nil {
		joined = d.AtStates()
	}
	if r.Origins != nil {
		free = r.freeEnergies(s)
	}
	correlations = free.Correlations
	for i := range rows {
		own := thermo.Jackknife(formulas, s.Of(i), r.fields(i).Beta)
		correlations = append(correlations, own.Correlations...)
		evidence := sampler.Evidence{State: thermo.State{Sums: block.Sum(s.Of(i)), Beta: r.fields(i).Beta}}
		sampler.JudgeCold(a, evidence)
		var gaps []string
		rows[i].Results, gaps = s.Supported(formulas.Quantities(), own, evidence)
		for _, name := range gaps {
			k := slices.IndexFunc(joined[i].Results, func(q result.Quantity) bool { return q.Name == name && q.Error > 0 })
			if k >= 0 && s.Ensemble == replica.Spins { // warmer rungs have seen its excitations
				rows[i].Results = append(rows[i].Results, joined[i].Results[k])
			} else {
				unseen = append(unseen, name)
			}
		}
		for k, q := range rows[i].Results {
			if e := joined[i].Result(q.Name); e.Valid() && e.Error > 0 && e.Error <= q.Error {
				rows[i].Results[k].Estimate = e
			}
		}
		switch {
		case r.Origins == nil:
		case i > 0 && free.Rare[i] && s.Interaction.Thermal:
			unseen = append(unseen, freeEnergyChange)
		default:
			rows[i].Results = append(rows[i].Results, result.Quantity{Name: freeEnergyChange, Estimate: free.Estimates[i]})
		}
	}
	keys := r.keys(r.Rungs, "")
	t = result.Tabulate("states", "Averages on each rung", keys[0], rows)
	t.Columns = slices.Insert(t.Columns, 1, keys[1:]...)
	slices.Sort(unseen)
	return t, correlations, slices.Compact(unseen)
}

// keys returns the columns that identify rungs.
func (r *Run) keys(rungs []Rung, prefix string) []result.Column {
	keys := []result.Column{result.ExactColumn(prefix+"temperature", len(rungs), func(i int) float64 { return rungs[i].Temperature }).Of(units.Temperature)}
	if r.Ladder.Path {
		keys = append(keys, result.ExactColumn(prefix+"ln_activity", len(rungs), func(i int) float64 { return rungs[i].LnActivity }))
	}
	return keys
}

// kept is the number of samples that each rung has for reweighting.
func kept(s *sampler.Sampler) (n float64) {
	for _, records := range s.Series.Blocks {
		n += float64(len(records[0].Kept))
	}
	return n
}

// slowest returns the fewest independent samples that any rung has drawn.
func slowest(s *sampler.Sampler) float64 {
	least := math.Inf(1)
	for i := range s.Counts {
		least = min(least, sampler.Independent(s.Of(i)))
	}
	return least
}

// joins reports whether reweighting is worth its cost. Once the kept samples are
// fewer than the independent ones, the direct averages are the more precise.
func (r *Run) joins(s *sampler.Sampler) bool { return r.Ladder.Path || slowest(s) < kept(s) }

// reweightingWork is about the cost of an assessment, in the units of counted work.
func (r *Run) reweightingWork(s *sampler.Sampler) float64 {
	if !r.joins(s) {
		return 0
	}
	rungs, jackknives := float64(len(r.Rungs)), float64(len(r.watched()))+3
	return 3 * jackknives * float64(len(s.Series.Blocks)) * kept(s) * rungs * rungs
}
