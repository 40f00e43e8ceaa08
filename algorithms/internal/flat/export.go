package flat

import (
	"math"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/reweight"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
)

// WindowTable describes each walker's window, and how it fared.
func (s *Sampler) WindowTable() result.Table {
	t := result.Table{Name: "windows", Title: "Windows"}
	add := func(name string, value func(p *Post) float64) {
		t.Columns = append(t.Columns, result.ExactColumn(name, len(s.Posts), func(i int) float64 { return value(&s.Posts[i]) }))
	}
	t.Columns = append(t.Columns, result.ExactColumn("walker", len(s.Posts), func(i int) float64 { return float64(i) }))
	add("low", func(p *Post) float64 { return s.Land.Axis.Center(p.Low) })
	add("high", func(p *Post) float64 { return s.Land.Axis.Center(p.High) })
	t.Columns[1].Dimension, t.Columns[2].Dimension = s.Spec.Dimension, s.Spec.Dimension
	add("trials", func(p *Post) float64 { return float64(p.Counts.Trials) })
	add("round_trips", func(p *Post) float64 { return float64(p.Counts.Crossings / 2) })
	if _, ok := s.Gateway(); ok {
		add("switches", func(p *Post) float64 { return float64(p.Counts.Changes[domain.Switch].Accepted) })
	}
	if s.Total().Strays.Tried > 0 {
		add("undone", func(p *Post) float64 { return scalar.Round(p.Counts.Strays.Fraction(), 4) })
	}
	if len(s.Posts) > 1 {
		add("exchange_acceptance", func(p *Post) float64 { return scalar.Round(p.Counts.Exchanges.Fraction(), 4) })
	}
	return t
}

// Arrays returns the counts and the weights, for results.h5.
func (s *Sampler) Arrays() []result.Array {
	t, n, reach := s.tally(block.Sum(s.blocks())), len(s.Land.Bins), s.Land.Axis.Reach
	vector := func(path, meaning string, value func(bin int) float64) result.Array {
		return result.Array{Path: path, Meaning: meaning, Values: result.ExactColumn("", n, value).Values}
	}
	flows := result.Array{Path: "transitions/flow", Shape: []int{n, 2*reach + 1}, Values: make([]float64, n*(2*reach+1)),
		Meaning: "by bin and jump, with no jump in the middle: the sum of the acceptance probabilities under the gauge"}
	for i := range flows.Values {
		if bin, jump := i/(2*reach+1), i%(2*reach+1)-reach; jump != 0 && bin+jump >= 0 && bin+jump < n {
			flows.Values[i] = t.Flow(bin, bin+jump)
		}
	}
	_, tilt := s.tilted()
	// Both are given as they would be under the fields of the job.
	untilted := func(bin int, weight float64) float64 { return weight + tilt*s.Land.Axis.Center(bin) }
	eta := s.weights(0, n-1)
	arrays := []result.Array{
		vector("bins", "the order parameter in the middle of each bin", s.Land.Axis.Center),
		vector("visits", "trials made in each bin", t.Trials),
		vector("weights", "the latest η: a bin's probability is multiplied by exp(η)", func(bin int) float64 { return untilted(bin, eta[bin]) }),
		vector("transitions/gauge", "the fixed weights under which flows are tallied", func(bin int) float64 { return untilted(bin, s.gauge(bin)) }),
		vector("transitions/attempts_down", "moves that might have gone down", func(bin int) float64 { return t.Attempts(bin, bin-1) }),
		vector("transitions/attempts_up", "moves that might have gone up", func(bin int) float64 { return t.Attempts(bin, bin+1) }),
		flows,
	}
	arrays[0].Dimensions = []units.Dimension{s.Spec.Dimension}
	if s.histogramTemperature() == 0 {
		return arrays
	}
	joint := result.Array{Path: "joint_histogram", Meaning: "one row for each cell; columns: order parameter, mean total energy, samples, weight in the energy"}
	for bin, row := range s.Energies.Rows {
		t := s.energyBand(bin)
		for k, cell := range row.Cells {
			if cell.Count > 0 {
				joint.Values = append(joint.Values, s.Land.Axis.Center(bin), row.Energy(k), float64(cell.Count), t.Weights[t.Cell(row.Energy(k))])
			}
		}
	}
	joint.Shape, joint.Dimensions = []int{len(joint.Values) / 4, 4}, []units.Dimension{s.Spec.Dimension, units.Energy, 0, 0}
	return append(arrays, joint)
}

// Source returns the joint histogram of particles and energy in a volume, for
// reweighting.
//
// Transition counts know Π(N) better than visits do. So the source is presented
// as if sampled under the bias that would give just the visits seen, and leaving
// out a block scales each row by the change in Π(N) that this makes.
func (s *Sampler) Source(volume float64) reweight.Source {
	total := block.Sum(s.blocks())
	whole, joint, all := s.profile(total), s.Energies, s.sketch(s.Energies)
	source := reweight.Source{Ensemble: s.Setup.Ensemble, Binned: true, Blocks: len(s.Series.Blocks), Stretches: s.stretches()}
	bias, visits := make([]float64, len(joint.Rows)), make([]float64, len(joint.Rows))
	type place struct{ bin, cell int }
	var places []place
	for bin, row := range joint.Rows {
		for k, cell := range row.Cells {
			if cell.Count > 0 && !math.IsInf(whole.LnP[bin], -1) {
				source.Points = append(source.Points, domain.Macrostate{Particles: int(whole.X[bin]), Energy: row.Energy(k), Volume: volume})
				source.Counts, places = append(source.Counts, float64(cell.Count)), append(places, place{bin, row.First + k})
				visits[bin] += float64(cell.Count)
			}
		}
		bias[bin] = math.Log(visits[bin]) - whole.LnP[bin]
		if visits[bin] == 0 {
			bias[bin] = math.Inf(-1)
		}
	}
	source.StateOf = make([]int, len(places))
	source.States = []reweight.State{{Fields: s.Setup.Fields, LnBias: func(m *domain.Macrostate) float64 {
		bin := m.Particles - int(whole.X[0])
		if bin < 0 || bin >= len(bias) {
			return math.Inf(-1)
		}
		if t := &s.Land.Bins[bin].EnergyBias; len(t.Weights) > 0 {
			return bias[bin] + t.Weights[t.Cell(m.Energy)]
		}
		return bias[bin]
	}}}
	source.Without = func(b int, counts []float64) {
		p, left := s.profile(block.Without(total, s.Series.Blocks[b].Sums)), make([]float64, len(visits))
		for i, at := range places {
			counts[i] = source.Counts[i] * s.remains(all, b, at.bin, at.cell)
			left[at.bin] += counts[i]
		}
		scale := coexist.Unknown(len(visits))
		for bin, lnP := range p.LnP {
			scale[bin] = visits[bin] / max(left[bin], 1e-9) * math.Exp(lnP-whole.LnP[bin])
		}
		for i, at := range places {
			counts[i] *= scale[at.bin]
		}
	}
	return source
}

// GatewayPlot draws ln Π on either side of the gateway, with a line for each of two phases.
func (s *Sampler) GatewayPlot(p result.Plot, phases []crystal.Structure, x, y result.Column) result.Plot {
	gateway, _ := s.Gateway()
	for k, ends := range [2][2]int{{0, gateway}, {gateway, len(x.Values)}} {
		p.Series = append(p.Series, result.Series{Label: phases[k].Name, Style: result.Line, Color: k,
			X: x.Values[ends[0]:ends[1]], Y: y.Values[ends[0]:ends[1]], YError: y.Errors[ends[0]:ends[1]]})
	}
	return p
}
