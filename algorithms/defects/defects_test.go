package defects

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/algorithms/internal/flat"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/defect"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

// unchecked hides the bond order of a crystal that only its cells hold together.
type unchecked struct{ *defect.Model }

func (m unchecked) NewSystem(c *domain.Configuration) domain.System {
	return orderly{m.Model.NewSystem(c)}
}

type orderly struct{ domain.System }

func (orderly) Crystalline() bool { return true }

// watched is a vacancy with its observer.
type watched struct {
	*Vacancy
	observer replica.Observer
}

func (w watched) Advance(h *replica.Host, goal result.Precision) (bool, error) {
	defer h.Observing(w.observer)()
	return w.Vacancy.Advance(h, goal)
}

// direct integrates small spheres in cubic cells by simple sampling. It returns the
// chances that none overlap, with 0, 1 and 2 in the last cell.
func direct(sites *crystal.Structure, diameter float64, samples int) (chances [3]float64) {
	random, n := rand.New(rand.NewPCG(1, 2)), len(sites.Sites)
	points := make([]domain.Point, n+1)
	for kept := 0; kept < samples; {
		var sums [3]float64
		for i := range points {
			for k, x := range sites.Sites[min(i, n-1)] {
				u := random.Float64() - 0.5
				points[i][k] = x + uint32(int32(u/sites.Box.Edges[k][k]*(1<<32)))
				if i < n-1 {
					sums[k] += u
				}
			}
		}
		if max(math.Abs(sums[0]), math.Abs(sums[1]), math.Abs(sums[2])) > 1 {
			continue
		}
		kept++
	placing:
		for i, p := range points {
			for _, q := range points[:i] {
				if d := sites.Box.Separation(p, q); d[0]*d[0]+d[1]*d[1]+d[2]*d[2] < diameter*diameter {
					break placing
				}
			}
			if i >= n-2 {
				chances[i-n+2] += 1 / float64(samples)
			}
		}
	}
	return chances
}

func TestSmallSpheresInCellsAgainstDirectIntegration(t *testing.T) {
	t.Parallel()
	const diameter, samples = 0.5, 100_000
	sites := drive.Cube(crystal.SimpleCubic, 3, 1)
	setup := drive.Crystal(replica.NVT, domain.Fields{Beta: 1}, &sites)
	m, chances := defect.New(drive.Pairs(pair.HardSphere(diameter), 0), &sites), direct(&sites, diameter, samples)
	rise := func(to int) result.Estimate {
		return result.Estimate{Value: math.Log(float64(to) * chances[to-1] / chances[to]), Error: math.Sqrt((1/chances[to] - 1/chances[to-1]) / samples)}
	}
	_, a := drive.Run(t, unchecked{m}, nil, 2e7, func(h *replica.Host) (watched, error) {
		defer h.Use(m)()
		v := newVacancy(h, m, setup, 0.35, 2)
		return watched{v, v.observer(m, len(sites.Sites))}, nil
	})
	drive.Agree(t, "filling a vacancy", a.Results[filling].Estimate, rise(1))
	g, a := drive.Run(t, unchecked{m}, nil, 1e8, func(h *replica.Host) (*Interstitial, error) {
		return newInterstitial(h, m, setup, 0.3, flat.TransitionMatrix, 1)
	})
	drive.Agree(t, "adding a second particle", a.Results[0].Estimate, rise(2))
	g.illustrate(&a.Findings)
	drive.Warns(t, a, "strains a box of 27 sites")
}

func TestDefectsTooRareForAnErrorShiftNothing(t *testing.T) {
	c := Crystal{Structure: drive.Cube(crystal.FCC, 2, 1), Setup: replica.Setup{Fields: domain.Fields{Beta: 1}}, FluidDensity: 0.9}
	part := func(values ...float64) (a result.Assessment) {
		for _, value := range values {
			a.Results = append(a.Results, result.Quantity{Estimate: result.Estimate{Value: value, Error: 0.1}})
		}
		return a
	}
	for _, cost := range []float64{10, 500} {
		for _, s := range c.sums([]result.Assessment{part(0), part(-cost, 0, -cost), part(cost)}) {
			if e := s.estimate(); e.Error == 0 && e.Valid() || cost == 10 && !e.Valid() {
				t.Errorf("where a defect costs %g kT, %s is %v", cost, s.Name, e)
			}
		}
	}
}

func TestMoltenCrystalGetsNoNumber(t *testing.T) {
	t.Parallel()
	c := Crystal{Lattice: crystal.FCC, Structure: drive.Cube(crystal.FCC, 3, 0.8)}
	c.Setup = drive.Crystal(replica.NVT, domain.Fields{Beta: 1}, &c.Structure)
	_, a := drive.Run(t, drive.Pairs(pair.HardSphere(1), 0), nil, 1e7, func(h *replica.Host) (*Run, error) { return New(h, c, 1) })
	drive.Refuses(t, a, "the fcc crystal melted")
}
