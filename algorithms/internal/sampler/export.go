package sampler

import (
	"slices"
	"strconv"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

// Source returns the kept macrostates. Walker i sampled under fields[i], or all
// did, independently, under the only one.
func (s *Sampler) Source(fields []domain.Fields) reweight.Source {
	source := reweight.Source{Ensemble: s.Ensemble, Magnet: s.Magnet, Blocks: len(s.Series.Blocks)}
	for _, f := range fields {
		source.States = append(source.States, reweight.State{Fields: f})
	}
	ends, blocks := []int{0}, s.Series.Blocks
	if len(fields) == 1 && len(blocks) > 0 {
		blocks = block.EndToEnd(blocks, 0, 1)
	}
	for _, records := range blocks {
		for walker, r := range records {
			source.Points = append(source.Points, r.Kept...)
			source.StateOf = append(source.StateOf, slices.Repeat([]int{walker % len(fields)}, len(r.Kept))...)
		}
		ends = append(ends, len(source.Points))
	}
	source.Counts = slices.Repeat([]float64{1}, len(source.Points))
	source.Without = func(b int, counts []float64) {
		copy(counts, source.Counts)
		clear(counts[ends[b]:ends[b+1]])
	}
	return source
}

// Arrays returns the kept macrostates, for results.h5.
func (s *Sampler) Arrays() []result.Array {
	a := result.Array{Path: "samples", Meaning: "thinned samples; columns: block, walker, particles, total energy, volume"}
	a.Dimensions = []units.Dimension{3: units.Energy, 4: units.Volume}
	last := replica.Axis{Variable: replica.BoxVolume}
	if s.Ensemble == replica.Spins {
		a.Meaning, last.Variable = "thinned samples; columns: block, walker, sites, total energy, M", replica.Magnetization
	}
	for b, records := range s.Series.Blocks {
		for walker, r := range records {
			for _, m := range r.Kept {
				a.Values = append(a.Values, float64(b), float64(walker), float64(m.Particles), m.Energy, last.Value(&m))
			}
		}
	}
	a.Shape = []int{len(a.Values) / 5, 5}
	return []result.Array{a}
}

// brief rounds a rate, which is a guide and has no error, to three digits.
func brief(rate float64) float64 {
	rate, _ = strconv.ParseFloat(strconv.FormatFloat(rate, 'g', 3, 64), 64)
	return rate
}

// MoveTable lists each walker's frozen steps, and how often its moves succeed.
func (s *Sampler) MoveTable() result.Table {
	t := result.Table{Name: "moves", Title: "Steps and acceptance"}
	add := func(name string, value func(walker int) float64) {
		t.Columns = append(t.Columns, result.ExactColumn(name, len(s.Counts), value))
	}
	acceptance := func(kind domain.ChangeKind) func(int) float64 {
		return func(i int) float64 { return brief(s.Counts[i].Changes[kind].Fraction()) }
	}
	add("walker", func(i int) float64 { return float64(i) })
	if s.Steps[0].Translate.Share > 0 {
		add("max_step", func(i int) float64 { return s.Steps[i].Translate.Step })
		t.Columns[1].Dimension = units.Length
		add("translate_acceptance", acceptance(domain.Translate))
	}
	if s.Counts[0].Changes[domain.Flex].Tried > 0 {
		add("flex_acceptance", acceptance(domain.Flex))
		add("regrow_acceptance", acceptance(domain.Regrow))
	}
	if s.Steps[0].Exchanges() > 0 {
		add("insert_acceptance", acceptance(domain.Insert))
	}
	if s.Steps[0].Rescale.Share > 0 {
		add("max_volume_step", func(i int) float64 { return s.Steps[i].Rescale.Step })
		add("volume_acceptance", acceptance(domain.Rescale))
	}
	if s.Steps[0].Relabel.Share > 0 {
		add("identity_acceptance", acceptance(domain.Relabel))
	}
	return t
}
