package reweight

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/coexist"
	"github.com/binodal/binodal/algorithms/internal/thermo"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
)

func refuse(f domain.Fields, cause error) result.Assessment {
	var a result.Assessment
	a.Doubt(fmt.Sprintf("the data do not reach the conditions asked for at T = %.6g: %v; add a run closer to them", units.Temperature.Of(1/f.Beta), cause))
	return a
}

// assess names the estimates, and judges the blocks that they came from.
func (d *Density) assess(quantities []result.Quantity, spread block.Spread) result.Assessment {
	a := result.Assessment{Verdict: result.Sound}
	a.Results = result.Name(quantities, spread.Estimates)
	fewest := slices.MinFunc(d.sources, func(a, b Source) int { return a.Blocks - b.Blocks })
	block.Judge(&a, fewest.Blocks, spread.Correlations)
	return a
}

// Averages estimates the ensemble averages under some fields. If the data do
// not reach that far there is a warning and no result.
func (d *Density) Averages(f domain.Fields) result.Assessment {
	p, ensemble := d.project(f), d.sources[0].Ensemble
	whole := p.isotherm(d.counts).Tilted(0)
	if err := p.support(whole.Probabilities()); err != nil {
		return refuse(f, err)
	}
	formulas := d.formulas()
	if p.binned() { // cells would hide part of the energy's variance
		formulas = thermo.Averages(ensemble)
	}
	quantities := formulas.Quantities()
	anchored := ensemble == replica.MuVT && p.fewest == 0 && p.resolves(0)
	if anchored {
		quantities = append(quantities, result.Declare("pressure", units.Pressure, "from the probability of an empty box"))
	}
	return d.assess(quantities, d.jackknife(func(counts []float64) []float64 {
		values := formulas.Values(p.state(counts))
		if anchored {
			t := p.isotherm(counts)
			values = append(values, t.Pressure(t.Tilted(0), 1))
		}
		return values
	}))
}

// Coexistence estimates liquid–vapor coexistence at a temperature, from grand
// canonical data.
func (d *Density) Coexistence(temperature float64) result.Assessment {
	f := d.states[0].Fields
	f.Beta = 1 / temperature
	p := d.project(f)
	whole := p.isotherm(d.counts)
	_, split := whole.Coexistence()
	phases := [][]float64{split.Low.Weights, split.High.Weights}
	if !(split.Barrier > 0.1) {
		phases = [][]float64{whole.Tilted(whole.Widest()).Probabilities()}
	}
	for _, rows := range phases {
		if err := p.support(rows); err != nil {
			return refuse(f, err)
		}
	}
	a := d.assess(coexist.LiquidVapor(), d.jackknife(func(counts []float64) []float64 {
		values, _ := p.isotherm(counts).Coexistence()
		return values
	}))
	barrier := a.Result("barrier")
	barrier.Value = split.Barrier
	if !barrier.Valid() && split.Barrier > 3 {
		barrier.Error = 0 // the valley is empty in some replicates, so it is certainly deep
	}
	two, warnings := coexist.Subcritical(temperature, barrier, coexist.CriticalBarrier)
	if !two && !p.binned() {
		warnings = []string{fmt.Sprintf("the samples do not show two phases at T = %g", units.Temperature.Of(temperature))}
	}
	a.Warnings = append(a.Warnings, warnings...)
	if !two {
		a.Results = nil
		return a
	}
	// The pressure rests on the empty box alone, and the barrier on the valley.
	between := split.LnP[split.Low.Peak : split.High.Peak+1]
	for _, need := range []struct {
		name string
		row  int
	}{{"pressure", 0}, {"barrier", split.Low.Peak + floats.MinIdx(between)}} {
		if !a.Result(need.name).Valid() || math.IsInf(split.LnP[need.row], -1) || !p.resolves(need.row) {
			a.Omit(need.name)
			a.Warnings = append(a.Warnings, fmt.Sprintf("the %s at T = %g is left out: it needs macrostates "+
				"that were hardly sampled; a multicanonical run at that temperature gives it", need.name, units.Temperature.Of(temperature)))
		}
	}
	return a
}
