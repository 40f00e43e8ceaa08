package reweight

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica"
)

// projection is the density of states under some fields, grouped into rows by
// the number of particles. Each row has a scale of its own, since at the wrong
// activity they differ by more than a float can hold.
type projection struct {
	*Density
	fields   domain.Fields
	fewest   int       // the particles in row 0
	lnScales []float64 // by row
	factors  []float64 // by point: the probability per count, over its row's scale
}

func (d *Density) project(f domain.Fields) *projection {
	p := &projection{Density: d, fields: f, fewest: math.MaxInt, factors: d.lnFactors(f)}
	most := 0
	for _, m := range d.points {
		p.fewest, most = min(p.fewest, m.Particles), max(most, m.Particles)
	}
	p.lnScales = slices.Repeat([]float64{math.Inf(-1)}, most-p.fewest+1)
	for i, ln := range p.factors {
		p.lnScales[p.row(i)] = max(p.lnScales[p.row(i)], ln)
	}
	for i, ln := range p.factors {
		p.factors[i] = math.Exp(ln - p.lnScales[p.row(i)])
	}
	return p
}

func (p *projection) row(point int) int { return p.points[point].Particles - p.fewest }

func (p *projection) binned() bool {
	return slices.ContainsFunc(p.sources, func(s Source) bool { return s.Binned })
}

// isotherm sums over the energies at each number of particles.
func (p *projection) isotherm(counts []float64) coexist.Isotherm {
	rows := len(p.lnScales)
	t := coexist.Isotherm{Temperature: 1 / p.fields.Beta, LnActivity: p.fields.LnActivity, Volume: p.points[0].Volume}
	t.X, t.LnP, t.Energy = make([]float64, rows), make([]float64, rows), make([]float64, rows)
	for i, count := range counts {
		t.LnP[p.row(i)] += count * p.factors[i]
		t.Energy[p.row(i)] += count * p.factors[i] * p.points[i].Energy
	}
	for row, sum := range t.LnP {
		t.X[row], t.Energy[row], t.LnP[row] = float64(p.fewest+row), t.Energy[row]/sum, math.Log(sum)+p.lnScales[row]
	}
	return t
}

// state observes every point with its probability, up to a constant.
func (p *projection) state(counts []float64) thermo.State {
	sums, lnTotal := replica.NewSums(), floats.LogSumExp(p.lnScales)
	scales := make([]float64, len(p.lnScales))
	for row, lnScale := range p.lnScales {
		scales[row] = math.Exp(lnScale - lnTotal)
	}
	for i, count := range counts {
		sums.ObserveAbout(&p.points[0], &p.points[i], &p.fields, count*p.factors[i]*scales[p.row(i)])
	}
	return thermo.State{Sums: sums, Beta: p.fields.Beta}
}

// effectiveSamples returns Kish's effective sample size (Σw)²/Σw² of an average
// whose rows have the given probabilities, and what a typical state's own
// samples would give.
func (p *projection) effectiveSamples(rows []float64) (effective, own float64) {
	count, sum, square := make([]float64, len(rows)), make([]float64, len(rows)), make([]float64, len(rows))
	for i, c := range p.counts {
		count[p.row(i)] += c
		sum[p.row(i)] += c * p.factors[i]
		square[p.row(i)] += c * p.factors[i] * p.factors[i]
	}
	for row, probability := range rows {
		if probability > 0 {
			effective += probability * probability * square[row] / (sum[row] * sum[row])
			own += probability * probability / count[row]
		}
	}
	if !p.binned() {
		own = 1 / floats.Sum(count)
	}
	return 1 / effective, 1 / own / float64(len(p.states))
}

// support returns an error unless the data can give an average over rows with
// these probabilities. The jackknife cannot tell: far from the sampled states
// a few points carry all the weight, and they agree with themselves.
func (p *projection) support(rows []float64) error {
	// A shift of two standard deviations leaves exp(−4) of the samples.
	if effective, own := p.effectiveSamples(rows); !(effective >= max(200, 0.018*own)) {
		return fmt.Errorf("only %.2g%% of the samples (%.0f) are effective there", 100*min(effective/own, 1), effective)
	}
	if !p.binned() {
		return nil
	}
	if edge := 1e-4 * floats.Max(rows); rows[len(rows)-1] > edge || p.fewest > 0 && rows[0] > edge {
		return errors.New("the distribution reaches the end of the sampled range of N")
	}
	if !slices.ContainsFunc(p.states, func(s State) bool { return math.Abs(p.fields.Beta/s.Fields.Beta-1) <= 0.15 }) {
		return errors.New("the energy histogram is too coarse for a change in temperature of more than 15%")
	}
	return nil
}

// resolves reports whether one row has enough samples to stand on its own.
func (p *projection) resolves(row int) bool {
	only := make([]float64, len(p.lnScales))
	only[row] = 1
	effective, own := p.effectiveSamples(only)
	return effective >= 50 && (!p.binned() || effective >= 0.005*own)
}
