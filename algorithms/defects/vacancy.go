package defects

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/algorithms/internal/block"
	"github.com/binodal/binodal/algorithms/internal/sampler"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/defect"
	"github.com/binodal/binodal/internal/bennett"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// Vacancy finds the free energy f of filling one given vacancy, as plain data.
//
// Even walkers have the vacancy, and try particles in it, drawn from a Gaussian g about
// its site. Odd ones are perfect, and try taking that particle out. With w = βΔU + ln g
// for the particle, exp(−βf) is the mean of exp(−w) over the insertions. Bennett's form
// of that uses the removals too.
type Vacancy struct {
	Beta    float64         `store:"beta"`
	Width   float64         `store:"width"` // of the Gaussian, along each axis
	Offset  float64         `store:"offset"`
	Sampler sampler.Sampler `store:"sampler"`
}

func newVacancy(h *replica.Host, m *defect.Model, setup replica.Setup, width float64, walkers int) *Vacancy {
	starts := [2]domain.Configuration{m.Start(defect.Vacant), m.Start(defect.Perfect)}
	team := replica.NewTeam(h, walkers+walkers%2)
	for i, w := range team.Local(h) {
		w.Place(starts[i%2].Clone())
		w.Fields, w.Moves = setup.Fields, setup.FirstMoves()
	}
	v := &Vacancy{Beta: setup.Fields.Beta, Width: width, Sampler: sampler.New(h, team, replica.NVT, starts[1].Particles)}
	v.Offset = setup.Fields.Beta*(starts[1].Energy-starts[0].Energy) + v.lnGaussian([3]float64{})
	return v
}

func (v *Vacancy) lnGaussian(u [3]float64) float64 {
	return -floats.Dot(u[:], u[:])/(2*v.Width*v.Width) - 1.5*math.Log(2*math.Pi*v.Width*v.Width)
}

// observer adds the Fermi function of one removal, or its mean over some insertions.
func (v *Vacancy) observer(m *defect.Model, sites int) replica.Observer {
	const insertions = 16
	return replica.Observer{Sums: 1, Observe: func(w *replica.Walker, sums []float64) {
		sum, c := &sums[0], &w.Config
		if c.Particles == sites {
			rise := -w.Test(domain.Change{Kind: domain.Remove, Index: sites - 1})
			*sum += bennett.Fermi(v.Offset - rise - v.lnGaussian(m.Displacement(c.Positions[sites-1])))
			return
		}
		random := rand.New(&w.Random)
		for range insertions {
			u := [3]float64{v.Width * random.NormFloat64(), v.Width * random.NormFloat64(), v.Width * random.NormFloat64()}
			if p, inside := m.Near(u); inside {
				*sum += bennett.Fermi(w.Test(domain.Change{Kind: domain.Insert, To: p})+v.lnGaussian(u)-v.Offset) / insertions
			}
		}
	}}
}

func fermi(s replica.Sums) float64 { return s.Watched()[0] / s[replica.Count] }

// filling is βf.
func (v *Vacancy) filling(sides [2]replica.Sums) float64 {
	return bennett.Rise(v.Offset, fermi(sides[0]), fermi(sides[1]))
}

// Advance makes one epoch, under a host that has the model and the observer. The estimate
// is best with an offset near βf, and begins again if that proves far off.
func (v *Vacancy) Advance(h *replica.Host, _ result.Precision) (bool, error) {
	fresh, err := v.Sampler.Advance(h, result.Precision{{Name: "pressure"}})
	if s := &v.Sampler; fresh && s.Producing && len(s.Series.Blocks) == block.Enough/2 {
		if step := v.filling(s.SideSums()) - v.Offset; math.Abs(step) > 2 && !math.IsInf(step, 0) {
			v.Offset += step / 2 // where the two hardly overlap, the whole step would overshoot by as much again
			s.Discard()
		}
	}
	return fresh, err
}

// The results of a vacancy, in their order.
const (
	filling = iota
	work    // βP/ρ of the perfect crystal
	balance // their difference, since they are correlated
)

// Assess returns those results.
func (v *Vacancy) Assess(result.Precision) result.Assessment {
	s := &v.Sampler
	a, ready := s.Begin()
	if len(s.Counts) > 0 && (sampler.Disordered(s.Subtotal(0, 2).Crystalline) || sampler.Disordered(s.Subtotal(1, 2).Crystalline)) {
		a.Abandon(melted)
	}
	if !ready || a.Verdict == result.Hopeless {
		return a
	}
	spread := s.Jackknife(func(sides [2]replica.Sums) []float64 {
		f, z := v.filling(sides), v.Beta*sides[1].Mean(replica.Pressure)/sides[1].Mean(replica.Density)
		return []float64{filling: f, work: z, balance: f - z}
	})
	for _, e := range spread.Estimates {
		a.Results = append(a.Results, result.Quantity{Estimate: e})
	}
	a.Progress = 1
	block.Judge(&a, len(s.Series.Blocks), spread.Correlations)
	s.JudgeMoves(&a)
	if len(a.Results) == 0 {
		return a
	}
	// The estimate rests on the samples in which insertions and removals meet.
	const least, sweepsEach = 200, 10
	totals := s.SideSums()
	overlap, samples := min(fermi(totals[0]), fermi(totals[1])), float64(s.Subtotal(0, 2).Trials/s.Sweep)/sweepsEach
	if overlap*samples < least {
		forGood := samples > 1e4 && overlap < 1e-5
		a.Results[filling].Estimate, a.Results[balance].Estimate, a.Progress = result.Missing(), result.Missing(), overlap*samples/least
		a.Doubt("too few test particles fit the vacancy, into which its neighbors relax, so there is no result for it")
		if forGood {
			a.Verdict = result.Hopeless
		}
	}
	return a
}
