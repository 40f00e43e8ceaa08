package block

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/binodal/binodal/internal/result"
)

// autoregressive returns the sum and count in each block of the series
// x′ = φx + noise, which has mean zero and variance one.
func autoregressive(r *rand.Rand, phi float64, blocks, length int) [][]float64 {
	x, sums := r.NormFloat64(), make([][]float64, blocks)
	for b := range sums {
		sums[b] = []float64{0, float64(length)}
		for range length {
			x = phi*x + math.Sqrt(1-phi*phi)*r.NormFloat64()
			sums[b][0] += x
		}
	}
	return sums
}

func mean(sums []float64) []float64 { return []float64{sums[0] / sums[1]} }

// The mean of n terms has the variance (1 + φ)/(1 − φ)/n.
func TestJackknifeOnAnAutoregressiveSeries(t *testing.T) {
	const phi, blocks, repeats = 0.9, 48, 300
	r := rand.New(rand.NewPCG(1, 2))
	for _, length := range []int{20, 200} { // two correlation times, and twenty
		exact := math.Sqrt((1 + phi) / (1 - phi) / float64(blocks*length))
		ratios := make([]float64, repeats)
		for i := range ratios {
			ratios[i] = Jackknife(autoregressive(r, phi, blocks, length), mean).Estimates[0].Error / exact
		}
		// The errors are meant to lean high. Their mean has a standard error of 0.01.
		if got := stat.Mean(ratios, nil); got < 0.95 || got > 1.15 {
			t.Errorf("blocks of %d give %.3f times the true error", length, got)
		}
	}
}

func TestJudge(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		blocks, length int
		want           result.Verdict
	}{{48, 500, result.Sound}, {20, 500, result.Immature}, {48, 1, result.Immature}} {
		a := result.Assessment{Verdict: result.Sound}
		Judge(&a, c.blocks, Jackknife(autoregressive(r, 0.9, c.blocks, c.length), mean).Correlations)
		if a.Verdict != c.want || (len(a.Warnings) == 0) != (c.want == result.Sound) {
			t.Errorf("%d blocks of %d: verdict %d, warnings %q", c.blocks, c.length, a.Verdict, a.Warnings)
		}
	}
}

func TestIndependentSeriesAddInQuadrature(t *testing.T) {
	// Alternating values have no positive correlation. The variances are 3 and 12.
	got := FromReplicates([]float64{5}, [][]float64{{4}, {6}, {4}, {6}}, [][]float64{{3}, {7}, {3}, {7}}).Estimates[0]
	if got.Value != 5 || math.Abs(got.Error-math.Sqrt(15)) > 1e-12 {
		t.Errorf("got %+v, want 5 ± √15", got)
	}
}

func TestValueThatRestsOnOneBlockHasNoError(t *testing.T) {
	if got := Jackknife([][]float64{{3, 1}, {0, 0}, {0, 0}}, mean).Estimates[0]; got.Valid() {
		t.Errorf("got %v, want no estimate", got)
	}
}

// Merged blocks and newer ones round differently, which must not pass for a trend.
func TestRoundingInAConstantIsNotSignal(t *testing.T) {
	sum := func(terms int) (s float64) {
		for range terms {
			s += 0.8
		}
		return s
	}
	const terms = 1 << 22
	merged, fresh := 1024*sum(terms/1024), sum(terms)
	blocks := slices.Concat(slices.Repeat([][]float64{{merged, terms}}, Least), slices.Repeat([][]float64{{fresh, terms}}, Least/2))
	if s := Jackknife(blocks, mean); s.Estimates[0] != (result.Estimate{Value: 0.8}) || s.Correlations[0] != 0 {
		t.Errorf("got %+v, want exactly 0.8", s)
	}
	if d := Drift([]float64{merged, merged, fresh, fresh}, 2); merged == fresh || d != 0 {
		t.Errorf("the drift from %v to %v is %v", merged, fresh, d)
	}
}

func TestDrift(t *testing.T) {
	// The means differ by 3, and the later part has the variance 4/3.
	got := Drift([]float64{9, -3, 9, -3, 1, -1, 1, -1}, 4)
	if want := 3 / math.Sqrt(4.0/3/2); math.Abs(got-want) > 1e-12 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSeriesKeepsEqualBlocksInOrder(t *testing.T) {
	type span struct{ from, to int64 }
	var (
		s          Series[span]
		start, now int64
		merges     int
	)
	for s.Level < epochLevel+3 {
		now += s.EpochUnits()
		if !s.Tick() {
			continue
		}
		if s.Add(span{start, now}, func(a, b span) span { return span{a.from, b.to} }) {
			merges++
		}
		start = now
		for i, b := range s.Blocks {
			if want := (span{int64(i) << s.Level, int64(i+1) << s.Level}); b != want {
				t.Fatalf("at level %d block %d is %v, want %v", s.Level, i, b, want)
			}
		}
		if n := len(s.Blocks); n >= 2*Least || merges > 0 && n < Least || merges != s.Level || s.Blocks[n-1].to != now {
			t.Fatalf("%d blocks at level %d, after %d merges", n, s.Level, merges)
		}
	}
}

func TestEndToEndKeepsEachWalkerInOrder(t *testing.T) {
	blocks := [][]string{{"a0", "b0", "c0", "d0"}, {"a1", "b1", "c1", "d1"}, {"a2", "b2", "c2", "d2"}}
	want := [][]string{{"b0", "b1"}, {"b2", "d0"}, {"d1", "d2"}}
	if got := EndToEnd(blocks, 1, 2); !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// A mode with a twentieth of the variance, which lasts ten blocks, sets half the variance of the mean.
func TestManyBriefWalkersShowASlowMode(t *testing.T) {
	const phi, share, walkers, blocks, repeats = 0.9, 0.05, 32, 48, 200
	r := rand.New(rand.NewPCG(1, 2))
	var squares, byTime, chained float64
	estimate := func(grouped [][]float64) result.Estimate {
		sums := make([][]float64, len(grouped))
		for b, values := range grouped {
			sums[b] = []float64{floats.Sum(values), float64(len(values))}
		}
		return Jackknife(sums, mean).Estimates[0]
	}
	for range repeats {
		series := make([][]float64, blocks)
		for range walkers {
			for b, slow := range autoregressive(r, phi, blocks, 1) {
				series[b] = append(series[b], math.Sqrt(share)*slow[0]+math.Sqrt(1-share)*r.NormFloat64())
			}
		}
		e := estimate(series)
		squares, byTime, chained = squares+e.Value*e.Value, byTime+e.Error, chained+estimate(EndToEnd(series, 0, 1)).Error
	}
	scatter := math.Sqrt(squares * repeats) // in the units of those sums, and good to 5%
	if ratio := scatter / chained; ratio < 0.85 || ratio > 1.15 || byTime > 0.8*chained {
		t.Errorf("the scatter is %.2f errors end to end, and %.2f by blocks of time", ratio, scatter/byTime)
	}
}
