package binary

import (
	"math"
	"slices"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/observe"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// The sums that a node keeps. Those of test particles follow, for each species.
const (
	fraction = iota
	fractionSquared
	lnVolume
	lnVolumeSquared
	fractionLnVolume
	energy // of a particle
	fractionEnergy
	lnVolumeEnergy
	firstDensity
	energyDensity
	insertions
)

// The sums of exp(−βΔU).
const (
	tests = iota
	weights
	weightsSquared
	perSpecies
)

func fractionOf(c *domain.Configuration) float64 {
	var second float32
	for _, label := range c.Labels {
		second += label
	}
	return 1 - float64(second)/float64(c.Particles)
}

// observers measure what the present stage needs.
func (n *node) observers() []replica.Observer {
	switch {
	case !n.Sampler.Producing:
		return nil
	case n.Open:
		return []replica.Observer{{Sums: insertions + 2*perSpecies, Observe: n.observe}}
	}
	return []replica.Observer{{Observe: func(w *replica.Walker, _ []float64) {
		for range 4 {
			w.Probe.Rows = append(w.Probe.Rows, []float64{w.TestRelabel(0, 1), w.TestRelabel(1, 0)})
		}
	}}}
}

func (n *node) observe(w *replica.Walker, sums []float64) {
	c := &w.Config
	x, v, u, density := fractionOf(c), math.Log(c.Volume), c.Energy/float64(c.Particles), float64(c.Particles)/c.Volume
	floats.Add(sums[:insertions], []float64{x, x * x, v, v * v, x * v, u, x * u, v * u, x * density, u * density})
	count := [phases]int{vapor: c.Particles / 16, liquid: c.Particles / 2}[n.Phase]
	for species := range 2 {
		sum, squares := w.TestParticles(float32(species), count)
		floats.Add(sums[insertions+species*perSpecies:][:perSpecies], []float64{float64(count), sum, squares})
	}
}

// moments are the means of those sums.
type moments struct{ replica.Sums }

func (m moments) mean(k int) float64 { return m.Watched()[k] / m.Sums[replica.Count] }

func (m moments) covariance(a, b, product int) float64 { return m.mean(product) - m.mean(a)*m.mean(b) }

// swelling is the slope of ln V in the composition, or 0 if that is fixed.
func (m moments) swelling() float64 {
	if spread := m.covariance(fraction, fraction, fractionSquared); spread > 1e-12 {
		return m.covariance(fraction, lnVolume, fractionLnVolume) / spread
	}
	return 0
}

// withVolume is the covariance of something with ln V at a fixed composition, given its products with those two.
func (m moments) withVolume(k, byVolume, byFraction int) float64 {
	return m.covariance(k, lnVolume, byVolume) - m.swelling()*m.covariance(k, fraction, byFraction)
}

// x is a ratio of densities, since at fixed pressure only the mean of a density is that of the bulk.
func (m moments) x() float64 { return m.mean(firstDensity) / m.Mean(replica.Density) }

func (m moments) inserted(species int) []float64 {
	return m.Watched()[insertions+species*perSpecies:][:perSpecies]
}

// effective is the number of equal terms that would make as steady a sum as the test particles of a species.
func (m moments) effective(species int) float64 {
	if own := m.inserted(species); own[weights] > 0 {
		return own[weights] * own[weights] / own[weightsSquared]
	}
	return 0
}

func (n *node) moments() moments { return moments{block.Sum(n.Sampler.Pooled())} }

// isUnsteady reports whether the density or the composition fluctuates so much more than in an ideal gas that the box cannot stand for the bulk.
func (n *node) isUnsteady() bool {
	const most = 9
	m := n.moments()
	x, particles := m.mean(fraction), float64(n.Particles)
	return particles*m.withVolume(lnVolume, lnVolumeSquared, fractionLnVolume) > most || particles*m.covariance(fraction, fraction, fractionSquared) > most*x*(1-x)
}

// A measurement is what a node says of the surfaces, at the composition that it came to.
type measurement struct {
	at        state
	data      [fits][]datum
	effective float64 // the most of either species
	work      float64 // of a trial
}

// A datum has an error that is independent of the others of its node.
type datum struct {
	gauge           gauge
	value, variance float64
	tested          bool // it rests on test particles
}

// A column is a reading, with its estimator.
type column struct {
	datum
	doubt float64 // a factor for its variance
	of    func(m moments) float64
}

// measure returns that of a node that is held.
//
// The mean composition has an error too. So each estimator is carried back to that of the whole sample, by the slope that the fluctuations give.
func (r *Run) measure(n *node) *measurement {
	if n.measured != nil {
		return n.measured
	}
	const enough = 200 // changes of species
	whole, f, counts := n.moments(), r.fields(n.At.Y), n.Sampler.Total()
	x, spread := whole.x(), whole.covariance(fraction, fraction, fractionSquared)
	mixes := float64(counts.Changes[domain.Relabel].Accepted) > enough*(1+float64(n.Particles)*x*(1-x)/4)
	var excess, swelling, warming float64 // the slopes in x of βμ of the first species less the second, beyond an ideal solution; of ln V; and of U/N
	if mixes {
		excess = 1/(float64(n.Particles)*spread) - 1/(x*(1-x))
		swelling, warming = whole.swelling(), whole.covariance(fraction, energy, fractionEnergy)/spread
	}
	lnDensity := func(m moments) float64 { return math.Log(m.Mean(replica.Density)) + swelling*(m.x()-x) }
	// The measured pressure has a known mean. It follows the slow wandering of the volume, and so takes that out of the others.
	control := column{of: func(m moments) float64 {
		return f.Beta * (m.Mean(replica.Pressure) - f.Pressure) / m.Mean(replica.Density)
	}}
	columns := []column{control, {datum: datum{gauge: gauge{2: 1}}, of: func(m moments) float64 {
		z := f.Beta * f.Pressure / math.Exp(lnDensity(m))
		if !r.isobaric() {
			return z
		}
		return -z - f.Beta*(m.mean(energyDensity)/m.Mean(replica.Density)-warming*(m.x()-x)) - x*n.Lone[0] - (1-x)*n.Lone[1]
	}}}
	if mixes {
		columns = append(columns, column{datum: datum{gauge: gauge{1: 1}}, of: func(m moments) float64 { return n.Difference - logit(m.x()) - excess*(m.x()-x) }})
	}
	found := &measurement{at: state{x, n.At.Y}, work: counts.Work / float64(counts.Trials)}
	for species := range 2 {
		effective, g := whole.effective(species), potential(species, x)
		if found.effective = max(found.effective, effective); effective > observe.FewestEffective {
			columns = append(columns, column{datum{gauge: g, tested: true}, observe.Doubt(effective), func(m moments) float64 {
				own := m.inserted(species)
				return math.Log(m.Mean(replica.Density)*own[tests]/own[weights]) - g[1]*excess*(m.x()-x)
			}})
		}
	}
	densities := []column{control, {datum: datum{gauge: gauge{2: 1}}, of: func(m moments) float64 {
		squeezing := f.Beta * f.Pressure * m.Mean(replica.Volume) * m.withVolume(lnVolume, lnVolumeSquared, fractionLnVolume)
		if !r.isobaric() {
			return squeezing
		}
		return -squeezing - f.Beta*float64(n.Particles)*m.withVolume(energy, lnVolumeEnergy, fractionEnergy)
	}}, {datum: datum{gauge: value()}, of: lnDensity}}
	blocks := n.Sampler.Chained(0, 1)
	found.data[gibbsEnergy], found.data[density] = disentangle(blocks, columns)[1:], disentangle(blocks, densities)[1:]
	n.measured = found
	return found
}

// disentangle takes from each column what the errors of those before it explain.
func disentangle(blocks [][]float64, columns []column) (data []datum) {
	const floor = 1e-11 // single precision, and events too rare to have been seen
	total, n := block.Sum(blocks), float64(len(blocks))
	var residuals [][]float64
	for _, c := range columns {
		d, own := c.datum, make([]float64, len(blocks))
		d.value = c.of(moments{total})
		for b := range blocks {
			own[b] = c.of(moments{block.Without(total, blocks[b])})
		}
		for i, before := range residuals {
			if _, slope := stat.LinearRegression(before, own, nil, false); !math.IsNaN(slope) {
				floats.AddScaled(own, -slope, before)
				floats.AddScaled(d.gauge[:], -slope, data[i].gauge[:])
				d.value -= slope * data[i].value
			}
		}
		e := block.FromReplicates([]float64{0}, slices.Collect(slices.Chunk(own, 1))).Estimates[0]
		d.variance = e.Error*e.Error*max(c.doubt, 1)*(1+2*float64(len(data))/n) + floor
		data, residuals = append(data, d), append(residuals, own)
	}
	return data
}
