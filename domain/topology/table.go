package topology

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/binodal/binodal/internal/root"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A table is a density from which one coordinate is drawn. It is level in each of its bins, and so known exactly.
// It is near the Boltzmann factor of that coordinate, and how near decides only how well a growth does.
type table struct {
	low, width float64
	cumulative [bins]float64
	spreads    [bins]float64 // one over the density
	guide      [guides]uint8 // the bin in which each equal share of the draws begins
}

const bins, guides = 256, 2048

// newTable takes ln of the density, up to a constant. A mirrored one is the mean of that and its mirror image.
func newTable(low, high float64, mirrored bool, lnDensity func(float64) float64) *table {
	const floor = 1e-7
	t := &table{low: low, width: (high - low) / bins}
	density := make([]float64, bins)
	for i := range density {
		density[i] = lnDensity(low + (float64(i)+0.5)*t.width)
	}
	highest := floats.Max(density)
	for i, ln := range density {
		density[i] = math.Exp(ln-highest) + floor
	}
	if mirror := slices.Clone(density); mirrored {
		slices.Reverse(mirror)
		floats.Add(density, mirror)
	}
	floats.Scale(1/floats.Sum(density), density)
	floats.CumSum(t.cumulative[:], density)
	for i, share := range density {
		t.spreads[i] = t.width / share
	}
	t.cumulative[bins-1] = 1
	for i := range t.guide {
		bin, _ := slices.BinarySearch(t.cumulative[:], float64(i)/guides)
		t.guide[i] = uint8(bin)
	}
	return t
}

// draw takes two uniform numbers from one random word.
func (t *table) draw(word uint64) float64 {
	u := float64(int64(word>>24)) / (1 << 40)
	bin := t.guide[int(u*guides)]
	for t.cumulative[bin] <= u {
		bin++
	}
	return t.low + (float64(bin)+(float64(word%(1<<24))+0.5)/(1<<24))*t.width
}

// spread is one over the density, which is +Inf where nothing is drawn.
func (t *table) spread(x float64) float64 {
	if bin := (x - t.low) / t.width; 0 <= bin && bin <= bins { // a flat chain lies at the very end
		return t.spreads[min(int(bin), bins-1)]
	}
	return math.Inf(1)
}

// tables are those of a joint.
type tables struct {
	atoms  [][3]*table // by coordinate, with nil for one that is fixed
	fewest int         // trials that make up for what they miss
}

// tablesAt returns those of each joint. Temperatures within a tenth share them.
func (m *Molecule) tablesAt(beta float64) []tables {
	beta = math.Exp(math.Round(10*math.Log(beta)) / 10)
	if known, ok := m.tables.Load(beta); ok {
		return known.([]tables)
	}
	all := make([]tables, len(m.joints))
	for n, j := range m.joints {
		own := make([][3]*table, len(j.atoms))
		for i := range own {
			for coordinate := range 3 {
				if m.free(j, i, coordinate) {
					own[i][coordinate] = m.newTable(j, i, coordinate, beta)
				}
			}
		}
		all[n] = tables{own, m.fewestTrials(j, own, beta)}
	}
	m.tables.Store(beta, all)
	return all
}

// fewestTrials are those whose mean weight has a small variance, by a fixed sample in a vacuum. The shares of all joints add up.
func (m *Molecule) fewestTrials(j *joint, own [][3]*table, beta float64) int {
	const samples, variance = 200, 0.5
	x, c, random, lnWeights := slices.Clone(m.Reference), slices.Clone(j.reference), rand.NewPCG(1, 1), make([]float64, samples)
	f := j.frame(x)
	for i := range lnWeights {
		draw(c, j.reference, own, random)
		j.place(&f, c, x)
		lnWeights[i] = math.Log(spread(c, own)) - beta*j.local.Energy(x)
	}
	weights, _ := relative(lnWeights)
	mean, each := stat.MeanVariance(weights, nil)
	if trials := each / (mean * mean) * float64(len(m.whole)) / variance; trials < MostTrials {
		return int(trials) + 1
	}
	return MostTrials
}

// newTable widens the peaks of an azimuth, whose places shift with the other coordinates.
func (m *Molecule) newTable(j *joint, atom, coordinate int, beta float64) *table {
	energy, own := m.profile(j, j.reference, atom, coordinate), j.reference[atom][coordinate]
	switch {
	case coordinate == radius:
		const highest = 30 // kT
		rare := func(r float64) bool { return !(beta*(energy(r)-energy(own)) < highest) }
		low, _ := root.Bisect(0, own, 1e-3*own, func(r float64) bool { return !rare(r) })
		_, high := root.Bisect(own, 100*own, 1e-3*own, rare)
		return newTable(low, high, false, func(r float64) float64 { return 2*math.Log(r) - beta*energy(r) })
	case coordinate == polar:
		return newTable(0, math.Pi, false, func(angle float64) float64 { return math.Log(math.Sin(angle)) - beta*energy(angle) })
	case atom == 0:
		// Other angles or neighbors may open a way that the reference shape bars, so none is left out.
		const highest = 4.5 // kT
		least := energy(lowest(-math.Pi, math.Pi, energy))
		return newTable(-math.Pi, math.Pi, true, func(angle float64) float64 { return -min(0.85*beta*(energy(angle)-least), highest) })
	}
	low, high := -math.Pi, math.Pi
	if j.handed && atom == 1 {
		low, high = min(math.Copysign(math.Pi, own), 0), max(math.Copysign(math.Pi, own), 0)
	}
	// The bonds of a branch open together as it flattens, which costs far less than for one to swing alone.
	opened := slices.Clone(j.reference)
	energy = m.profile(j, opened, atom, coordinate)
	return newTable(low, high, !j.handed && atom > 1, func(angle float64) float64 {
		var lnDensities []float64
		for _, shift := range floats.Span(make([]float64, 11), -0.2, 0.2) {
			opened[0][polar], opened[atom][polar] = j.reference[0][polar]+shift, j.reference[atom][polar]+shift
			lnDensities = append(lnDensities, -0.7*beta*energy(angle))
		}
		return floats.LogSumExp(lnDensities)
	})
}
