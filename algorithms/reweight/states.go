package reweight

import (
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// formulas are the averages that raw samples give.
func (d *Density) formulas() thermo.Formulas {
	s := &d.sources[0]
	return append(thermo.Averages(s.Ensemble), thermo.Fluctuations(s.Ensemble, s.Magnet)...)
}

// AtStates estimates the averages in every sampled state, for the cost of one
// jackknife. It is for raw samples that were drawn without a bias.
func (d *Density) AtStates() []result.Findings {
	formulas := d.formulas()
	spread := d.jackknife(func(counts []float64) (values []float64) {
		sums := make([]replica.Sums, len(d.states))
		for k := range sums {
			sums[k] = replica.NewSums()
		}
		for i, count := range counts {
			// A point's share in a state is its probability there, up to a constant.
			for k, share := range d.sharesOf(i) {
				if share > 1e-7 {
					sums[k].ObserveAbout(&d.points[0], &d.points[i], &d.states[k].Fields, count*float64(share))
				}
			}
		}
		for k, s := range sums {
			values = append(values, formulas.Values(thermo.State{Sums: s, Beta: d.states[k].Fields.Beta})...)
		}
		return values
	})
	rows := make([]result.Findings, len(d.states))
	for k := range rows {
		rows[k].Results = result.Name(formulas.Quantities(), spread.Estimates[k*len(formulas):])
	}
	return rows
}

// Sketch is [Density.Averages] of raw samples for drawing a curve. It is quick,
// since it leaves the errors at zero.
func (d *Density) Sketch(f domain.Fields) result.Findings {
	p := d.project(f)
	whole := p.isotherm(d.counts).Tilted(0)
	if p.support(whole.Probabilities()) != nil {
		return result.Findings{}
	}
	formulas := d.formulas()
	quantities := formulas.Quantities()
	for i, value := range formulas.Values(p.state(d.counts)) {
		quantities[i].Value = value
	}
	return result.Findings{Results: quantities}
}
