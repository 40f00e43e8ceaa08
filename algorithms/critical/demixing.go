package critical

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/algorithms/internal/scaling"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/internal/units"
	"github.com/binodal/binodal/replica"
	"github.com/binodal/binodal/replica/move"
)

// Demixing is the search for the critical point of two species at one temperature, as plain data. It samples
// their numbers in an open box, and moves both activities toward greater fluctuations until it can match the Ising form.
type Demixing struct {
	Species      []string        `store:"species"`
	Setup        replica.Setup   `store:"setup"`
	LnActivities [2]float64      `store:"ln_activities"`
	Sampler      sampler.Sampler `store:"sampler"`
	Rounds       int             `store:"rounds"`
	Reviewed     int64           `store:"reviewed"` // the trials of this round at its last review
	Kept         bool            `store:"kept"`     // it has had a match close by
	Failure      string          `store:"failure"`
}

// NewDemixing starts from a thin gas or, if a smaller box has found its critical point, from that.
func NewDemixing(h *replica.Host, setup replica.Setup, species []string, walkers int, smaller *Demixing) (*Demixing, error) {
	thin := math.Log(0.15) - 3*math.Log(h.Model.Traits().Size)
	r := &Demixing{Species: species, Setup: setup, LnActivities: [2]float64{thin, thin}}
	if smaller != nil && smaller.Failure != "" {
		r.Failure = "the search was not repeated, since it failed in a smaller box"
	} else if smaller != nil {
		r.LnActivities = smaller.LnActivities
		if s := smaller.census(); s != nil {
			if v, matched := s.match(); matched {
				r.LnActivities = s.activities(r.LnActivities, v)
			}
		}
	}
	setup.Spectrum = &move.Spectrum{LnActivities: make([]float64, 2)}
	team, err := setup.NewTeam(h, walkers)
	if err == nil {
		r.restart(h, team, int(setup.Start.Volume/math.Pow(h.Model.Traits().Size, 3)/2))
	}
	return r, err
}

func (r *Demixing) restart(h *replica.Host, team replica.Team, particles int) {
	for _, w := range team.Local(h) {
		w.Spectrum = &move.Spectrum{LnActivities: slices.Clone(r.LnActivities[:])}
	}
	r.Sampler, r.Rounds, r.Reviewed, r.Kept = sampler.New(h, team, replica.MuVT, particles), r.Rounds+1, 0, false
}

// keep notes the number of each species, and the pressure. That costs about a sweep.
func keep(w *replica.Walker, _ []float64) {
	const every = 16 // observations
	if w.Probe.Observations%max(every, w.Probe.KeepEvery) == 0 {
		var second float32
		for _, label := range w.Config.Labels {
			second += label
		}
		w.Probe.Rows = append(w.Probe.Rows, []float64{float64(w.Config.Particles) - float64(second), float64(second), w.Pressure()})
	}
}

// census returns the samples of the round, or nil if they are too few.
func (r *Demixing) census() *census {
	const fewest = 1000
	if _, ready := r.Sampler.Begin(); !ready {
		return nil
	}
	var blocks [][][]float64
	for _, records := range block.EndToEnd(r.Sampler.Series.Blocks, 0, 1) {
		var rows [][]float64
		for _, record := range records {
			rows = append(rows, record.Rows...)
		}
		blocks = append(blocks, rows)
	}
	if len(blocks)*len(blocks[0]) < fewest {
		return nil
	}
	return newCensus(blocks)
}

// Advance makes one epoch, and reports whether the assessment may have changed.
func (r *Demixing) Advance(h *replica.Host, _ result.Precision) (bool, error) {
	if r.Failure != "" {
		return true, nil
	}
	defer h.Observing(replica.Observer{Observe: keep})()
	fresh, err := r.Sampler.Advance(h, nil)
	if !fresh || err != nil {
		return false, err
	}
	if trials := r.Sampler.Total().Trials; trials > r.Reviewed+r.Reviewed/12 { // matching is too slow to repeat for few new data
		r.Reviewed = trials
		r.review(h)
		return true, nil
	}
	return false, nil
}

// review starts another round, if the samples say where the critical point lies and cannot reach it.
func (r *Demixing) review(h *replica.Host) {
	const mostRounds, rough, fine, rarest = 60, 60, 200, 1e-4
	s, total := r.census(), r.Sampler.Total()
	a, _ := r.Sampler.Begin()
	switch {
	case a.Verdict == result.Hopeless || sampler.Ordered(total.Crystalline) || s != nil && total.Changes[domain.Insert].Fraction() < rarest:
		r.Failure = "the fluid froze or jammed before it showed any sign of demixing"
		return
	case s == nil || s.independent() < rough:
		return
	}
	v, matched := s.match()
	switch efficiency := s.efficiency(v); {
	case matched && (efficiency > 0.6 || r.Kept && efficiency > 0.2):
		r.Kept = true
		return
	case !matched && s.shape(s.unskewed()).fourth < 2.2 && s.independent() < fine: // it is more data that may help
		return
	case r.Rounds >= mostRounds:
		r.Failure = fmt.Sprintf("%d rounds did not match the Ising form", mostRounds)
		return
	case !matched:
		v = s.onward()
	}
	r.LnActivities = s.activities(r.LnActivities, v)
	r.restart(h, r.Sampler.Team, int(s.mean[0]+s.mean[1]))
}

// DemixingQuantities names the results for two species.
func DemixingQuantities(species []string) []result.Quantity {
	first, second := strings.ToLower(species[0]), strings.ToLower(species[1])
	return []result.Quantity{
		result.Declare("density", units.Density, "critical density of both species together"),
		result.Declare("mole_fraction_"+first, units.None, "at the critical point"),
		result.Declare("pressure", units.Pressure, "critical pressure"),
		result.Declare("ln_activity_"+first, units.None, "ln z = βμ at the critical point"),
		result.Declare("ln_activity_"+second, units.None, "the same"),
	}
}

// Form is as for a [Run].
func (r *Demixing) Form(name string, _ scaling.Size) scaling.Form {
	if name == "density" || strings.HasPrefix(name, "mole_fraction") {
		return power(3 - 1/nu)
	}
	return power(1/nu + omega)
}

// Assess returns the apparent critical point of the box, so far.
func (r *Demixing) Assess(goal result.Precision) result.Assessment {
	const least = 300 // independent samples
	a, ready := r.Sampler.Begin()
	a.Stage = fmt.Sprintf("%s in round %d", a.Stage, r.Rounds)
	if r.Failure != "" {
		a.Abandon("no critical point is within reach, so there are no results: " + r.Failure)
	}
	if !ready || r.Failure != "" {
		return a
	}
	s := r.census()
	if s == nil || !r.Kept {
		a.Unfinished("the samples do not yet match the Ising form, so there are no results")
		return a
	}
	spread, matched := s.jackknife(func(v tilt, mean []float64) []float64 {
		z, total := s.activities(r.LnActivities, v), mean[0]+mean[1]
		return []float64{total / r.Setup.Start.Volume, mean[0] / total, mean[2], z[0], z[1]}
	})
	if a.Results = result.Name(DemixingQuantities(r.Species), spread.Estimates); !matched || len(a.Results) == 0 {
		a.Results = nil
		a.Unfinished("the match with the Ising form is not yet stable, so there are no results")
		return a
	}
	a.Measure(goal)
	block.Judge(&a, len(s.blocks), spread.Correlations)
	if n := s.independent(); n < least {
		a.Doubt(fmt.Sprintf("the run holds only about %.0f independent samples, so the errors may be too small: run longer", n))
		a.Await(n / least)
	}
	return a
}

// Describe says how the numbers were obtained.
func (r *Demixing) Describe() (title, method string) {
	return "Critical point of demixing", "Walkers sampled the numbers of both species in an open box, at activities that short runs had found to be near " +
		"the critical ones. The samples were reweighted until a mix of those numbers had the third, fourth and fifth moments of the universal 3D Ising " +
		"distribution. Each error is one standard error, from a jackknife of the whole match over blocks of time."
}

// Illustrate adds what only the output files need.
func (r *Demixing) Illustrate(f *result.Findings) {
	if s := r.census(); s != nil && len(f.Results) > 0 {
		v, _ := s.match()
		x, density := smoothed(0.08, func(visit func(value, weight float64)) {
			own := s.shape(v)
			s.each(v, func(order, weight float64, _ []float64) { visit((order-own.mean)/own.deviation, weight) })
		})
		collapse(f, "order parameter", x, density)
	}
}
