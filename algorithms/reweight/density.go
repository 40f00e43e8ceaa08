// Package reweight carries sampled data to other temperatures, activities and
// pressures, from one run or from several.
//
// Several runs are joined by the multi-histogram equations of Ferrenberg and
// Swendsen. Points need not share bins, so on raw samples this is also the
// multistate Bennett estimator. One run is the case with nothing to solve.
package reweight

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/replica"
)

// State is a distribution that was sampled.
type State struct {
	Fields domain.Fields
	// LnBias, if not nil, is added to ln of the Boltzmann factor. It is −Inf
	// outside the sampled range.
	LnBias func(*domain.Macrostate) float64
}

func (s *State) lnWeight(m *domain.Macrostate) float64 {
	w := s.Fields.LnRatio(m, &domain.Macrostate{})
	if s.LnBias != nil {
		w += s.LnBias(m)
	}
	return w
}

// Source is the data of one run, which is independent of any other.
type Source struct {
	Ensemble replica.Ensemble
	Magnet   bool // whether the model has a magnetization to report
	// Internal is for flexible molecules that come and go. That of the first source must cover all temperatures.
	Internal domain.Internal
	States   []State
	Points   []domain.Macrostate
	Counts   []float64 // by point
	StateOf  []int     // by point
	// Binned points are the cells of a histogram in N and E, over a range of N
	// with hard ends. Others are raw samples.
	Binned bool

	// Without fills in the counts as they would be without one of the Blocks.
	Blocks  int
	Without func(block int, counts []float64)
	// Stretches, if positive, is the number of parts of the run that outlast its slowest mode.
	Stretches int
}

// Sampled is a method that keeps samples, of which it may have none as yet.
type Sampled interface{ Sources() []Source }

// Density is a density of states. Point n has the weight
//
//	counts[n] / Σₖ exp(aₖ)·wₖ(n),
//
// where wₖ is the weight under which state k sampled. The constants aₖ are fixed
// by requiring that each state account for as many samples as it drew.
type Density struct {
	sources []Source
	states  []State
	points  []domain.Macrostate
	counts  []float64
	stateOf []int

	lnSums    []float64 // by point: ln of the sum above
	shares    []float32 // by point and state: each term's share of that sum
	curvature mat.Cholesky
}

// errNoOverlap means that the runs have too few macrostates in common to be joined.
var errNoOverlap = errors.New("the histograms of the runs hardly overlap, so they cannot be joined: add a run between them")

// Combine solves for the density of states.
func Combine(sources ...Source) (*Density, error) {
	d := &Density{sources: sources}
	for _, s := range sources {
		for _, k := range s.StateOf {
			d.stateOf = append(d.stateOf, len(d.states)+k)
		}
		for _, state := range s.States {
			d.states = append(d.states, State{d.bare(state.Fields), state.LnBias})
		}
		d.points = append(d.points, s.Points...)
		d.counts = append(d.counts, s.Counts...)
	}
	d.lnSums, d.shares = make([]float64, len(d.points)), make([]float32, len(d.points)*len(d.states))
	return d, d.solve()
}

// bare returns the fields that weigh a macrostate by themselves.
func (d *Density) bare(f domain.Fields) domain.Fields {
	f.LnActivity += d.sources[0].Internal.At(f.Beta)
	return f
}

// solve minimizes Σₙ counts·lnSums − Σₖ drawnₖ·aₖ, which is convex, by Newton's
// method with a₀ held fixed.
func (d *Density) solve() error {
	a := d.firstGuess()
	misfit := d.evaluate(a)
	if len(a) == 1 {
		return nil
	}
	for range 200 {
		if !d.curvature.Factorize(d.hessian()) {
			return errNoOverlap
		}
		step := d.newtonStep(d.counts)
		size := floats.Norm(step, math.Inf(1))
		if size < 1e-6 {
			return d.checkOverlap()
		}
		for scale := min(1, 10/size); ; scale /= 2 {
			next := floats.AddScaledTo(make([]float64, len(a)), a, scale, step)
			if m := d.evaluate(next); m <= misfit || scale*size < 0.1 {
				a, misfit = next, m
				break
			}
		}
	}
	return errNoOverlap
}

// firstGuess integrates from each state to the next by the trapezoid rule.
func (d *Density) firstGuess() []float64 {
	n := len(d.states)
	// For the step from k to k+1, as seen from either end: Σ counts·Δ ln w, and Σ counts.
	sums, totals := make([][2]float64, n), make([][2]float64, n)
	for i := range d.points {
		for end := range 2 {
			k := d.stateOf[i] - end
			if k < 0 || k+1 == n {
				continue
			}
			if change := d.states[k+1].lnWeight(&d.points[i]) - d.states[k].lnWeight(&d.points[i]); !math.IsInf(change, 0) {
				sums[k][end] += d.counts[i] * change
				totals[k][end] += d.counts[i]
			}
		}
	}
	a := make([]float64, n)
	for k := range n - 1 {
		a[k+1] = a[k] - (sums[k][0]/max(totals[k][0], 1)+sums[k][1]/max(totals[k][1], 1))/2
	}
	return a
}

// evaluate sets lnSums and shares, and returns the misfit.
func (d *Density) evaluate(a []float64) float64 {
	terms, misfit := make([]float64, len(a)), 0.0
	for i := range d.points {
		for k := range terms {
			terms[k] = a[k] + d.states[k].lnWeight(&d.points[i])
		}
		largest, sum := slices.Max(terms), 0.0
		for k := range terms {
			terms[k] = math.Exp(terms[k] - largest)
			sum += terms[k]
		}
		for k, term := range terms {
			d.sharesOf(i)[k] = float32(term / sum)
		}
		d.lnSums[i] = largest + math.Log(sum)
		misfit += d.counts[i] * (d.lnSums[i] - a[d.stateOf[i]])
	}
	return misfit
}

func (d *Density) sharesOf(point int) []float32 {
	return d.shares[point*len(d.states):][:len(d.states)]
}

// hessian is the curvature of the misfit in a₁, a₂, …
func (d *Density) hessian() *mat.SymDense {
	n := len(d.states)
	common := make([]float64, n*n) // Σ counts·shareⱼ·shareₖ, for j < k
	for i, count := range d.counts {
		shares := d.sharesOf(i)
		for j, share := range shares {
			for k := j + 1; k < n && share > 0; k++ {
				common[j*n+k] += count * float64(share) * float64(shares[k])
			}
		}
	}
	h := mat.NewSymDense(n-1, nil)
	for k := 1; k < n; k++ {
		for j := range k {
			c := common[j*n+k]
			h.SetSym(k-1, k-1, h.At(k-1, k-1)+c)
			if j > 0 {
				h.SetSym(j-1, j-1, h.At(j-1, j-1)+c)
				h.SetSym(j-1, k-1, -c)
			}
		}
	}
	return h
}

// newtonStep is the change in the constants that the given counts call for.
func (d *Density) newtonStep(counts []float64) []float64 {
	missing := make([]float64, len(d.states))
	for i, count := range counts {
		for k, share := range d.sharesOf(i) {
			// Written so that a point that only its own state explains adds exactly nothing.
			moved := count * float64(share)
			missing[d.stateOf[i]] += moved
			missing[k] -= moved
		}
	}
	step := make([]float64, len(missing))
	// checkOverlap rules out a matrix so ill conditioned that this would fail.
	_ = d.curvature.SolveVecTo(mat.NewVecDense(len(step)-1, step[1:]), mat.NewVecDense(len(step)-1, missing[1:]))
	return step
}

// checkOverlap requires the equivalent of some tens of shared samples in each link of
// a chain from state 0 to every other. The variance of aⱼ − aₖ is one over that number.
func (d *Density) checkOverlap() error {
	var covariance mat.SymDense
	if d.curvature.InverseTo(&covariance) != nil {
		return errNoOverlap
	}
	at := func(j, k int) float64 {
		if j == 0 || k == 0 {
			return 0
		}
		return covariance.At(j-1, k-1)
	}
	reached := []int{0}
	for i := 0; i < len(reached); i++ {
		for k := range d.states {
			if j := reached[i]; at(j, j)+at(k, k)-2*at(j, k) <= 1.0/20 && !slices.Contains(reached, k) {
				reached = append(reached, k)
			}
		}
	}
	if len(reached) < len(d.states) {
		return errNoOverlap
	}
	return nil
}

// lnFactors returns ln of the probability per count of each point under some
// fields, up to a constant that is the same for all fields.
func (d *Density) lnFactors(f domain.Fields) []float64 {
	state, ln := State{Fields: d.bare(f)}, make([]float64, len(d.points))
	for i := range ln {
		ln[i] = state.lnWeight(&d.points[i]) - d.lnSums[i]
	}
	return ln
}

// jackknife applies an estimator to the counts, and then without each block of
// each source. Leaving a block out shifts the constants slightly. One Newton
// step finds the shift, and it is folded into the counts.
func (d *Density) jackknife(estimator func(counts []float64) []float64) block.Spread {
	series := make([][][]float64, len(d.sources))
	counts, first := make([]float64, len(d.counts)), 0
	for s, source := range d.sources {
		for b := range source.Blocks {
			copy(counts, d.counts)
			source.Without(b, counts[first:first+len(source.Counts)])
			if len(d.states) > 1 {
				d.shift(counts)
			}
			series[s] = append(series[s], estimator(counts))
		}
		block.Widen(series[s], source.Stretches)
		first += len(source.Counts)
	}
	return block.FromReplicates(estimator(d.counts), series...)
}

func (d *Density) shift(counts []float64) {
	growth := d.newtonStep(counts)
	for k := range growth {
		growth[k] = math.Exp(growth[k])
	}
	for i := range counts {
		sum := 0.0
		for k, share := range d.sharesOf(i) {
			sum += float64(share) * growth[k]
		}
		counts[i] /= sum
	}
}
