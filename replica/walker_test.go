package replica

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/domain/pair"
	"github.com/binodal/binodal/mpi"
	"github.com/binodal/binodal/replica/move"
)

func lennardJones(cutoff float64, k domain.Kernel) domain.Model {
	return pair.New(pair.LennardJones(1, 1), cutoff, pair.Tail, k)
}

func fastestKernel() domain.Kernel { return domain.Kernels()[len(domain.Kernels())-1] }

// liquid is a setup at the density 0.586, just on the liquid side at T = 1.2.
func liquid(e Ensemble, particles int) Setup {
	edge := 8 * math.Cbrt(float64(particles)/300)
	s := Setup{Ensemble: e, Fields: domain.Fields{Beta: 1 / 1.2, LnActivity: -2.98, Pressure: 0.11}, Sigma: 1, Scatter: particles}
	s.Start.Box = domain.Cuboid(edge, edge, edge)
	return s
}

// alone returns a walker that has made some trials, and its host.
func alone(tb testing.TB, m domain.Model, s Setup, trials int64) (w *Walker, h *Host) {
	tb.Helper()
	err := mpi.Run(1, func(c *mpi.Comm) error {
		h = &Host{Comm: c, Model: m, Ledger: &Ledger{Seed: 1}}
		team, err := s.NewTeam(h, 1)
		if err != nil {
			return err
		}
		w = &team.Walkers[0]
		return team.Sample(h, func(int) int64 { return trials })
	})
	if err != nil {
		tb.Fatal(err)
	}
	return w, h
}

func TestTrialsAllocateNothing(t *testing.T) {
	for _, particles := range []int{300, 3000} { // all pairs, and cells
		for _, e := range []Ensemble{NVT, NPT, MuVT} {
			w, _ := alone(t, lennardJones(3, fastestKernel()), liquid(e, particles), 1e4)
			w.Probe = &Probe{Every: 100, PressureEvery: 20, KeepEvery: 1 << 40}
			// The average rounds down, which forgives an array that grows once.
			if n := testing.AllocsPerRun(10, func() { w.sample(4000) }); n > 0 {
				t.Errorf("ensemble %d, %d particles: %v allocations in 4000 trials", e, particles, n)
			}
		}
	}
}

func TestFramesDoNotDisturbTheChain(t *testing.T) {
	var ends [2]*Walker
	for i, every := range []int64{0, 777} {
		w, h := alone(t, lennardJones(3, fastestKernel()), liquid(MuVT, 300), 1000)
		w.Probe, h.FrameEvery = &Probe{Every: 50, PressureEvery: 4, KeepEvery: 3}, every
		if err := runAlone(h, w, 3000); err != nil {
			t.Fatal(err)
		}
		ends[i] = w
		if every > 0 && (len(h.Frames) != 4 || h.Frames[0].Trials != 2*every) {
			t.Errorf("got %d frames, want 4 from trial %d on", len(h.Frames), 2*every)
		}
	}
	if diff := cmp.Diff(ends[0].Probe, ends[1].Probe) + cmp.Diff(ends[0].Config, ends[1].Config); diff != "" {
		t.Error(diff)
	}
}

func TestAuditCatchesAWrongEnergy(t *testing.T) {
	w, h := alone(t, lennardJones(3, fastestKernel()), liquid(MuVT, 300), 1e5)
	w.Unaudited = 1 << 40
	if err := w.audit(); err != nil || w.Unaudited != 0 {
		t.Fatalf("an honest energy was not passed: %v", err)
	}
	w.Config.Energy++
	w.Unaudited = 1 << 40
	if err := runAlone(h, w, 1); err == nil || !strings.Contains(err.Error(), "running energy") {
		t.Errorf("got %v, want an error about the running energy", err)
	}
}

func TestTuneFindsTheStepAndKeepsAFixedOne(t *testing.T) {
	for _, step := range []float64{1e-3, 3} {
		w, _ := alone(t, lennardJones(2, fastestKernel()), liquid(NPT, 100), 0)
		w.Moves.Translate.Step, w.Moves.Rescale.Step, w.Moves.Rescale.Fixed = step, 1e-3, true
		for range 30 {
			w.sample(2000)
			w.Tune()
		}
		w.sample(5000)
		if got := w.Counts.Changes[domain.Translate].Fraction(); math.Abs(got-0.3) > 0.06 || w.Moves.Rescale.Step != 1e-3 {
			t.Errorf("from a step of %v, the acceptance is %.2f with %+v", step, got, w.Moves)
		}
	}
}

func TestRepeatedTranslationsSampleAsRandomOnesDoForLessWork(t *testing.T) {
	const blocks, trials = 40, 5000
	var means, errs, work [2]float64
	for i, repeat := range []int{0, 3} {
		w, h := alone(t, lennardJones(1.25, fastestKernel()), liquid(NPT, 16), 0)
		w.Fields.Pressure, w.Moves.Translate.Repeat, w.Moves.Rescale.Step = 3, repeat, 0.05
		energies := make([]float64, 1+blocks)
		for b := range energies {
			w.Probe = &Probe{Every: 7, PressureEvery: 1 << 40, KeepEvery: 1 << 40}
			w.Unaudited = 1 << 40
			if runAlone(h, w, trials) != nil {
				t.Fatalf("with %d repeats the running energy is wrong", repeat)
			}
			energies[b] = w.Probe.Sums.Mean(E)
		}
		mean, spread := stat.MeanStdDev(energies[1:], nil)
		means[i], errs[i], work[i] = mean, stat.StdErr(spread, blocks), w.Counts.Work
	}
	if math.Abs(means[0]-means[1]) > 4*math.Hypot(errs[0], errs[1]) || work[1] > 0.9*work[0] {
		t.Errorf("at random and in turn, the energies are %.3f ± %.3f, for the work %.3g", means, errs, work)
	}
}

// A few crowded particles differ widely in their energies, so a pick that favored any would show.
func TestRemovingTheParticleLastTranslatedSamplesAsAFreshPickDoes(t *testing.T) {
	const blocks, trials = 40, 100_000
	var means, errs, work [2]float64
	for i, fresh := range []bool{true, false} {
		s := liquid(MuVT, 9)
		s.Fields, s.Moves = domain.Fields{Beta: 0.5, LnActivity: 1}, move.Mix{Translate: move.Translate{Share: 0.25, Step: 0.4, Fixed: true}, Insert: move.Insert{Share: 0.375}, Remove: move.Remove{Share: 0.375}}
		w, _ := alone(t, pair.New(pair.LennardJones(1, 1), 1.24, pair.Cut, fastestKernel()), s, 1e4)
		counts := make([]float64, blocks)
		for k := range blocks * trials {
			w.sample(1)
			if fresh {
				w.chain.Prepare(&w.Moves, false)
			}
			counts[k/trials] += float64(w.Config.Particles) / trials
		}
		mean, spread := stat.MeanStdDev(counts, nil)
		means[i], errs[i], work[i] = mean, stat.StdErr(spread, blocks), w.Counts.Work
	}
	if math.Abs(means[0]-means[1]) > 4*math.Hypot(errs[0], errs[1]) || work[1] > work[0] {
		t.Errorf("with fresh picks and without, N is %.3f ± %.3f, for the work %.3g", means, errs, work)
	}
}

func TestParticlesThatComeAndGoAreNotTakenInTurn(t *testing.T) {
	for e, want := range map[Ensemble]bool{NVT: true, NPT: true, MuVT: false} {
		if w, _ := alone(t, lennardJones(3, fastestKernel()), liquid(e, 300), 100); (w.Turn > 0) != want {
			t.Errorf("in ensemble %d, the turn is %d", e, w.Turn)
		}
	}
}

// BenchmarkTrial times one trial in a Lennard-Jones liquid with a cutoff of 3.
// The grand canonical mix is that of "make bench".
func BenchmarkTrial(b *testing.B) {
	for e, name := range []string{NVT: "NVT", NPT: "NPT", MuVT: "muVT"} {
		for _, particles := range []int{300, 30_000} {
			for _, k := range domain.Kernels() {
				b.Run(fmt.Sprintf("%s/%d/%v", name, particles, k), func(b *testing.B) {
					s := liquid(Ensemble(e), particles)
					s.Moves = move.Mix{Translate: move.Translate{Step: 0.16, Fixed: true}}
					if s.Ensemble == MuVT {
						s.Moves.Translate.Share = 1.0 / 3
						s.Moves.SetExchanges(2.0 / 3)
					}
					w, _ := alone(b, lennardJones(3, k), s, 2e5)
					b.ReportAllocs()
					b.ResetTimer()
					w.sample(int64(b.N))
				})
			}
		}
	}
}

// runAlone makes a walker's trials as a team would.
func runAlone(h *Host, w *Walker, trials int64) error {
	team := Team{Walkers: []Walker{*w}}
	team.Walkers[0].chain.System = nil // which works on the old copy
	defer func() { *w = team.Walkers[0] }()
	return h.run(0, team.Walkers, trials, team.Walkers[0].sample)
}

// An ideal gas is the hardest case, since its particles cover each other freely.
func TestAimedInsertionsKeepThePoissonDistribution(t *testing.T) {
	const mean, blocks = 12, 40
	s := Setup{Ensemble: MuVT, Fields: domain.Fields{Beta: 1, LnActivity: math.Log(mean / 64.0)}, Sigma: 1, Moves: move.Mix{Translate: move.Translate{Share: 0.2}, Insert: move.Insert{Share: 0.4, Cavity: 1}, Remove: move.Remove{Share: 0.4}}}
	s.Start.Box, s.Start.Volume = domain.Cuboid(4, 4, 4), 64
	w, _ := alone(t, pair.New(pair.IdealGas(), 0, pair.Cut, fastestKernel()), s, 1e4)
	counts, squares := make([]float64, blocks), make([]float64, blocks)
	for b := range blocks {
		const samples = 2000
		for range samples {
			w.sample(20)
			n := float64(w.Config.Particles)
			counts[b], squares[b] = counts[b]+n/samples, squares[b]+(n-mean)*(n-mean)/samples
		}
	}
	for name, series := range map[string][]float64{"mean": counts, "variance": squares} {
		if got, spread := stat.MeanStdDev(series, nil); w.chain.Ceiling() != 0 || math.Abs(got-mean) > 4*stat.StdErr(spread, blocks) {
			t.Errorf("the %s of N is %g ± %.2g, want %d", name, got, stat.StdErr(spread, blocks), mean)
		}
	}
}
