// Package polydisperse finds the chemical potentials μ(σ) under which a grand
// canonical fluid has a given distribution of diameters ρ(σ), and its averages
// there (after Wilding and Sollich).
//
// It writes βμ(σ) = ln ρ(σ) + Σ aₖ·pₖ(σ), for some polynomials. A configuration's
// weight then depends on the coefficients only through its moments mₖ = Σᵢ pₖ(σᵢ), so
// samples at one μ(σ) can be reweighted to another. The cost
//
//	ln⟨exp(δa·m)⟩ − δa·(target m)
//
// is convex, and its gradient is the moments of the measured ρ(σ) less the target.
package polydisperse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/observe"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

const mostRounds = 80

// Run is the state of the method, as plain data.
type Run struct {
	Target          Shape           `store:"target"` // ln ρ(σ)
	Density, Volume float64         `store:"density,volume"`
	Beta            float64         `store:"beta"`
	Excess          []float64       `store:"excess"` // the coefficients that are being sampled
	Rounds          int             `store:"rounds"`
	Sampler         sampler.Sampler `store:"sampler"`

	cached *basis
}

// New starts a run from the ideal gas's μ(σ). The target need not be normalized.
func New(h *replica.Host, setup replica.Setup, target Shape, density float64, walkers int) (*Run, error) {
	target.LnActivities = slices.Clone(target.LnActivities)
	floats.AddConst(-floats.Max(target.LnActivities), target.LnActivities)
	floats.AddConst(math.Log(density/floats.Sum(shares(&target))), target.LnActivities)
	r := &Run{Target: target, Density: density, Volume: setup.Start.Volume, Beta: setup.Fields.Beta, Excess: make([]float64, terms)}
	setup.Spectrum = &target
	team, err := setup.NewTeam(h, walkers)
	if err != nil {
		return nil, err
	}
	r.Sampler = sampler.New(h, team, replica.MuVT, setup.Scatter)
	return r, nil
}

func (r *Run) basis() *basis {
	if r.cached == nil {
		r.cached = newBasis(&r.Target)
	}
	return r.cached
}

func (r *Run) diameters() observe.Diameters {
	return observe.Diameters{Smallest: r.Target.Diameters[0], Largest: slices.Max(r.Target.Diameters)}
}

// lnActivities returns βμ at the nodes, for some change in the coefficients.
func (r *Run) lnActivities(change []float64) []float64 {
	values := r.basis().combine(floats.AddTo(make([]float64, terms), r.Excess, change))
	floats.Add(values, r.Target.LnActivities)
	return values
}

// What is measured in a configuration. The moments are less their targets. The
// watched sums are of these, and of these times each moment.
const (
	unity    = 0
	moments  = 1
	energy   = moments + terms
	pressure = energy + 1
	sizes    = pressure + 1
	measured = sizes + observe.DiameterSums
)

// observe adds the products of the moments with all that is measured.
func (r *Run) observe(w *replica.Walker, sums []float64) {
	const every = 4 // observations, since it costs about a sweep

	if w.Probe.Observations%every != 0 {
		return
	}
	var y [measured]float64
	copy(y[moments:], r.basis().moments(&r.Target, w.Config.Labels))
	y[moments] -= r.Density * r.Volume // the other polynomials have a mean of 0
	y[unity], y[energy], y[pressure] = 1, w.Config.Energy, w.Pressure()
	r.diameters().Add(&w.Config, y[sizes:])
	for k, factor := range y[:energy] {
		floats.AddScaled(sums[k*measured:][:measured], factor, y[:])
	}
	if w.Probe.Observations%(every*w.Probe.KeepEvery) == 0 {
		w.Probe.Rows = append(w.Probe.Rows, slices.Clone(y[moments:energy]))
	}
}

// A response is the means of what is measured, and their covariances with the
// moments, which are their derivatives in the coefficients.
type response struct {
	mean       []float64
	covariance *mat.Dense
}

func newResponse(s replica.Sums) response {
	sums := s.Watched()
	r := response{floats.ScaleTo(make([]float64, measured), 1/sums[unity], sums[:measured]), mat.NewDense(terms, measured, nil)}
	r.covariance.Apply(func(k, j int, _ float64) float64 {
		return sums[(1+k)*measured+j]/sums[unity] - r.mean[moments+k]*r.mean[j]
	}, r.covariance)
	return r
}

// newton returns the step that cancels some moments, given their covariance.
func newton(covariance mat.Matrix, residual []float64) []float64 {
	var step mat.VecDense
	if step.SolveVec(covariance, mat.NewVecDense(terms, residual)) != nil {
		return slices.Repeat([]float64{math.NaN()}, terms)
	}
	step.ScaleVec(-1, &step)
	return step.RawVector().Data
}

// change returns Newton's step for the cost, and the square of its length in
// standard deviations of the moments.
func (r response) change() (step []float64, distance float64) {
	step = newton(r.covariance.Slice(0, terms, moments, energy), r.mean[moments:energy])
	return step, -floats.Dot(step, r.mean[moments:energy])
}

// after returns the means, reweighted to first order.
func (r response) after(change []float64) []float64 {
	means := slices.Clone(r.mean)
	for k, step := range change {
		floats.AddScaled(means, step, r.covariance.RawRowView(k))
	}
	return means
}

// leastIndependent is the number of samples that give a usable covariance.
const leastIndependent = 40

// settled reports whether there are enough samples to judge by, and whether they
// are so near the target that reweighting to first order leaves no bias to speak
// of. The second order is about distance/√N standard deviations of one sample.
func (r *Run) settled() (judged, near bool) {
	blocks := r.Sampler.Pooled()
	if _, ready := r.Sampler.Begin(); !ready {
		return false, false
	}
	n := sampler.Independent(blocks)
	_, distance := newResponse(block.Sum(blocks)).change()
	noise := 3 * terms / n
	return n >= leastIndependent, distance < max(min(0.2*math.Sqrt(r.Density*r.Volume/n), 0.5), noise)
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (r *Run) Advance(h *replica.Host, _ result.Precision) (bool, error) {
	defer h.Observing(replica.Observer{Sums: (1 + terms) * measured, Observe: r.observe})()
	fresh, err := r.Sampler.Advance(h, nil)
	if !fresh || err != nil {
		return false, err
	}
	if judged, near := r.settled(); !judged || near || r.Rounds >= mostRounds {
		return true, nil
	}
	change := r.minimize()
	spectrum := &move.Spectrum{Diameters: r.Target.Diameters, LnActivities: r.lnActivities(change)}
	floats.Add(r.Excess, change)
	for _, w := range r.Sampler.Team.Local(h) {
		w.Spectrum = spectrum
	}
	r.Sampler, r.Rounds = sampler.New(h, r.Sampler.Team, replica.MuVT, int(r.Density*r.Volume)), r.Rounds+1
	return true, nil
}

// minimize returns the change in the coefficients at which the reweighted cost is
// least. If that lies beyond the reach of the samples, it is Newton's first step
// toward it, cut short so that it cannot throw the fluid into another phase.
func (r *Run) minimize() []float64 {
	const mostChange = 1.5 // in βμ: at the mean, and twice that anywhere
	whole := newResponse(block.Sum(r.Sampler.Pooled()))
	first, _ := whole.change()
	if floats.HasNaN(first) { // the box is all but empty
		return append([]float64{mostChange}, make([]float64, terms-1)...)
	}
	if change, found := r.reweighted(whole.mean[moments:energy]); found {
		first = change
	}
	size := max(floats.Norm(first, 2), floats.Norm(r.basis().combine(first), math.Inf(1))/2)
	floats.Scale(min(1, mostChange/size), first)
	return first
}

// reweighted minimizes the cost over the kept samples, whose mean is first made that
// of all samples. It reports false if their weights come to rest on too few.
func (r *Run) reweighted(mean []float64) (change []float64, found bool) {
	var values []float64
	for _, records := range r.Sampler.Series.Blocks {
		for _, record := range records {
			values = append(values, slices.Concat(record.Rows...)...)
		}
	}
	n := len(values) / terms
	if n < leastIndependent {
		return nil, false
	}
	samples, weights, change := mat.NewDense(n, terms, values), make([]float64, n), make([]float64, terms)
	average := func(weights []float64) []float64 {
		means := make([]float64, terms)
		for k := range means {
			means[k] = stat.Mean(mat.Col(nil, k, samples), weights)
		}
		return means
	}
	offset := floats.SubTo(make([]float64, terms), mean, average(nil))
	for range 20 {
		mat.NewVecDense(n, weights).MulVec(samples, mat.NewVecDense(terms, change))
		lnMean := floats.LogSumExp(weights) - math.Log(float64(n))
		for i := range weights {
			weights[i] = math.Exp(weights[i] - lnMean)
		}
		if effective := float64(n) / floats.Dot(weights, weights); !(effective > 0.2) {
			return nil, false
		}
		var covariance mat.SymDense
		stat.CovarianceMatrix(&covariance, samples, weights)
		residual := floats.AddTo(make([]float64, terms), average(weights), offset)
		step := newton(&covariance, residual)
		floats.Add(change, step)
		if -floats.Dot(step, residual) < 1e-8 {
			return change, true
		}
	}
	return nil, false
}
