package gibbsduhem

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/binodal/binodal/algorithms/freezing"
	"github.com/binodal/binodal/algorithms/internal/drive"
	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/crystal"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
	"github.com/binodal/binodal/replica"
)

func given(phases [2]Phase, temperature float64, pressure result.Estimate) Course {
	return Course{Phases: phases, Given: true, Origin: Origin{Temperature: result.Estimate{Value: temperature}, Pressure: pressure}, Values: []float64{temperature}}
}

func solidPhase(m domain.Model, lattice crystal.Lattice, cells int, density float64) Phase {
	sites := drive.Cube(lattice, cells, density)
	setup := drive.Crystal(replica.NPT, domain.Fields{}, &sites)
	setup.Start.Positions = sites.Sites
	domain.Measure(m, &setup.Start)
	return Phase{Name: string(lattice), Setup: setup}
}

var loose = result.Precision{{Name: "pressure", Value: 1, Relative: true}}

// wantRefusal checks that there is no line, and returns the bulk's pressure in the message.
func wantRefusal(t *testing.T, a result.Assessment) (found result.Estimate) {
	t.Helper()
	drive.Refuses(t, a, "is not one of coexistence")
	_, rest, _ := strings.Cut(a.Warnings[0], "coexist at P = ")
	if _, err := fmt.Sscanf(rest, "%g ± %g", &found.Value, &found.Error); err != nil || len(a.Tables) > 0 {
		t.Fatalf("the message is %q, with %d tables: %v", a.Warnings[0], len(a.Tables), err)
	}
	return found
}

// These are like 256 soft spheres, whose bulk melts at P = 23.3 and whose own boxes melt at 22.4.
func TestWhatACheckAllows(t *testing.T) {
	for pressure, passes := range map[result.Estimate]bool{
		{Value: 23.3}: true, {Value: 22.9}: true, {Value: 22.4}: true, {Value: 24}: false, {Value: 21.7}: false, {Value: 24, Error: 0.3}: true,
	} {
		const slope = -0.03
		at := func(balanced float64) float64 { return slope * (pressure.Value - balanced) }
		m := freezing.Imbalance{Finite: at(22.4), Partial: at(23), Bulk: at(23.3), Sampling: 0.003, Size: 0.004, ByPressure: slope}
		if miss, tolerance, precise := weigh(m, Origin{Pressure: pressure}); !precise || (miss <= tolerance) != passes {
			t.Errorf("P = %v misses by %.3g, where %.3g is allowed", pressure, miss, tolerance)
		}
	}
	if _, _, precise := weigh(freezing.Imbalance{Sampling: 0.01, Size: 0.004}, Origin{}); precise {
		t.Error("noise could pass a point")
	}
}

// The reference is NIST's, for a cutoff of 3. One of 2.5 moves it by less than 1%.
func TestAWrongFirstPointGivesNoLine(t *testing.T) {
	long.Test(t)
	t.Parallel()
	c := given(liquidAndVapor(150), 1, result.Estimate{Value: 0.035})
	c.Values = []float64{1.02, 0.98}
	_, a := drive.Run(t, drive.Pairs(pair.LennardJones(1, 1), 2.5), loose, 2e8, func(h *replica.Host) (*Anchored, error) {
		return NewAnchored(h, c, 1, 1)
	})
	drive.Agree(t, "the pressure that was found", wantRefusal(t, a), result.Estimate{Value: 0.024958, Error: 0.0002})
}

// Schultz and Kofke's bulk melts at 23.336, and a phase switch of 108 particles gives 21.6(1).
func TestAFirstPointMayBeOfTheBulkOrOfThisSize(t *testing.T) {
	long.Test(t)
	m := drive.Pairs(pair.SoftSphere(1, 1, 12), 2)
	phases := [2]Phase{{Name: "fluid", Setup: drive.Fluid(replica.NPT, domain.Fields{}, math.Cbrt(108/0.9), 108)}, solidPhase(m, crystal.FCC, 3, 1.18)}
	for pressure, passes := range map[result.Estimate]bool{{Value: 23.336}: true, {Value: 21.6}: true, {Value: 18.5}: false, {Value: 18.5, Error: 1.5}: true} {
		t.Run(fmt.Sprint(pressure), func(t *testing.T) {
			t.Parallel()
			_, a := drive.Run(t, m, loose, 4e8, func(h *replica.Host) (*Run, error) { return New(h, given(phases, 1, pressure), 1) })
			if !passes {
				drive.Agree(t, "the pressure that was found", wantRefusal(t, a), result.Estimate{Value: 23.336})
				return
			}
			if got := a.Table("coexistence").Column("pressure").Values; len(got) != 1 || math.Abs(got[0]/pressure.Value-1) > 1e-9 {
				t.Errorf("the line has the pressures %v, with the warnings %q", got, a.Warnings)
			}
		})
	}
}

// Two copies of one crystal balance at any pressure. As with fcc and hcp, their volumes cannot lead to one.
func TestACheckStaysAtAPointThatMayPass(t *testing.T) {
	long.Test(t)
	t.Parallel()
	m := drive.Pairs(pair.SoftSphere(1, 1, 12), 1.2)
	same := solidPhase(m, crystal.FCC, 2, 1.4)
	r, _ := drive.Run(t, m, nil, 1e8, func(h *replica.Host) (*untilChecked, error) {
		r, err := New(h, given([2]Phase{same, same}, 1, result.Estimate{Value: 45}), 1)
		return &untilChecked{Run: r}, err
	})
	if r.Check.bars() || r.Stops != 1 {
		t.Errorf("the check sampled %d pressures, and ended with %q", r.Stops, r.Check.Failure)
	}
}

// untilChecked is a run that ends with its check.
type untilChecked struct {
	*Run
	Stops int
}

func (r *untilChecked) Advance(h *replica.Host, goal result.Precision) (bool, error) {
	r.Stops = len(r.Check.Free.Stops)
	return r.Run.Advance(h, goal)
}

func (r *untilChecked) Assess(goal result.Precision) result.Assessment {
	if r.Check.bars() {
		return r.Run.Assess(goal)
	}
	return result.Assessment{Verdict: result.Sound, Progress: 1}
}

func TestALineEndsWhereItMakesNoHeadway(t *testing.T) {
	t.Parallel()
	m := drive.Pairs(pair.SoftSphere(1, 1, 12), 1.2)
	same := solidPhase(m, crystal.FCC, 2, 1.4)
	c := Course{Phases: [2]Phase{same, same}, Origin: Origin{Temperature: result.Estimate{Value: 1}, Pressure: result.Estimate{Value: 45}}, Values: []float64{1.1}}
	_, a := drive.Run(t, m, loose, 2e7, func(h *replica.Host) (*Run, error) {
		r, err := New(h, c, 2)
		s := &r.Nodes[0].Pair.Sampler
		for err == nil && !s.Producing && h.Ledger.Total() < 2e7 {
			_, err = r.Advance(h, loose)
		}
		s.Warming = 4.8e5 * s.Sweep // as if it had been at it for long
		return r, err
	})
	drive.Refuses(t, a, "made no headway")
	drive.Warns(t, a, "differ enough in density")
}

// Along P = 1 − x the slope of ln P has a pole at x = 1, and along P = x − 1 it only starts steep.
func TestALineEndsAsItsPressureVanishes(t *testing.T) {
	for _, c := range []struct {
		x, slope float64
		ends     bool
	}{{0.9, -10, false}, {0.999, -1000, true}, {1.001, 1000, false}} {
		r := &Run{Course: Course{Parameter: Parameter{Name: "x"}, Values: []float64{1.5}}, Nodes: []*Node{{X: 0.5}, {X: c.x, Wanted: -1}}}
		l := &line{points: []point{{Node: r.Nodes[0]}, {Node: r.Nodes[1], number: 1, slope: c.slope}}}
		if ends := r.plunging(l) != nil; ends != c.ends {
			t.Errorf("at x = %g with the slope %g, it ends: %v", c.x, c.slope, ends)
		}
	}
}

func TestNoStretchStartsFromAnAnchorThatHasNotBegun(t *testing.T) {
	r := Anchored{Parts: []*Part{{After: -1, Values: []float64{1}, Anchor: true}, {After: 0, Values: []float64{2}}}}
	if from, ok := r.from(1, make([]result.Assessment, 2)); ok {
		t.Errorf("it starts from %+v", from)
	}
}
