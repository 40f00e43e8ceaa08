package kernel

import (
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func randomQuery(random *rand.Rand) *Query {
	const slots, unit = 200, 6.0 / (1 << 32)
	q := &Query{Out: make([]float32, slots+Padding), Skip: random.Int32N(slots+1) - 1, Cubic: random.IntN(2) == 0}
	for range slots + Padding {
		q.X, q.Y, q.Z = append(q.X, random.Uint32()), append(q.Y, random.Uint32()), append(q.Z, random.Uint32())
	}
	for start := random.Int32N(20); start < slots && random.IntN(8) > 0; {
		end := min(start+random.Int32N(70), slots)
		q.Spans = append(q.Spans, Span{start, end})
		start = end + random.Int32N(20)
	}
	q.Point = [3]uint32{random.Uint32(), random.Uint32(), random.Uint32()}
	q.Metric = [6]float32{unit, 0.2 * unit, -0.3 * unit, 1.1 * unit, 0.1 * unit, 0.9 * unit}
	if q.Cubic {
		q.Metric = [6]float32{unit * unit}
	}
	q.Range2, q.Core2 = 1+8*random.Float32(), 0.5*random.Float32()
	if random.IntN(2) == 0 {
		for range slots + Padding {
			q.Radii = append(q.Radii, 0.3+0.4*random.Float32())
		}
		q.Radius = 0.3 + 0.4*random.Float32()
	} else if random.IntN(2) == 0 {
		q.Slots = make([]int32, slots+Padding)
	}
	return q
}

func TestEveryPathGathersTheSameBits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	overlaps := 0
	for range 2000 {
		q := randomQuery(random)
		count := Scalar.Gather(q)
		want := slices.Clone(q.Out[:max(count, 0)])
		numbered := min(len(want), len(q.Slots))
		slots := slices.Clone(q.Slots[:numbered])
		if count == Overlap {
			overlaps++
		}
		for path := AVX2; path <= Best(); path++ {
			clear(q.Out)
			clear(q.Slots)
			if got := path.Gather(q); got != count || !slices.Equal(q.Out[:len(want)], want) {
				t.Fatalf("path %d finds %d: %v; plain Go finds %d: %v", path, got, q.Out[:len(want)], count, want)
			}
			if !slices.Equal(q.Slots[:numbered], slots) {
				t.Fatalf("path %d finds the slots %v; plain Go finds %v", path, q.Slots[:numbered], slots)
			}
		}
	}
	if overlaps < 100 || overlaps > 1900 {
		t.Errorf("%d of 2000 queries overlap, so one branch is hardly tested", overlaps)
	}
}

func TestOnePassAgreesWithTwo(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	curves := []Curve{{Form: Zero}, {Form: TwelveSix, A: 4, B: 3, Rate: 1.1}, {Form: Linear, A: 1.5}}
	for i := range 3000 {
		q, c := randomQuery(random), &curves[i%len(curves)]
		if i%2 == 0 && q.Skip >= 0 { // as for a deletion
			q.Point = [3]uint32{q.X[q.Skip], q.Y[q.Skip], q.Z[q.Skip]}
		}
		before := slices.Concat(q.X, q.Y, q.Z)
		want, count := Scalar.Pass(q, c)
		for path := AVX2; path <= Best(); path++ {
			got, found := path.Pass(q, c)
			if found != count || found != Overlap && !(math.Abs(float64(got-want)) <= 3e-6*float64(want)) {
				t.Fatalf("form %d: path %d gives %v from %d neighbors, plain Go %v from %d", c.Form, path, got, found, want, count)
			}
			if !slices.Equal(slices.Concat(q.X, q.Y, q.Z), before) {
				t.Fatalf("path %d has moved a particle", path)
			}
		}
	}
}

func TestTwoParticlesAtOnePointRepelWithoutBound(t *testing.T) {
	q := &Query{X: make([]uint32, 1+Padding), Out: make([]float32, 1+Padding), Spans: []Span{{0, 1}}, Skip: -1, Cubic: true, Metric: [6]float32{1e-18}, Range2: 1}
	q.Y, q.Z = q.X, q.X
	for path := Scalar; path <= Best(); path++ {
		if sum, _ := path.Pass(q, &Curve{Form: TwelveSix, A: 4, B: -4, Rate: 1}); !math.IsInf(float64(sum), 1) {
			t.Errorf("path %d gives %v", path, sum)
		}
	}
}

func TestEveryPathSumsTheSame(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	table, _ := Tabulate(inverseCube, Edge(0.7), 3, CoarsestTable)
	for _, c := range []Curve{
		table,
		{Form: Zero},
		{Form: TwelveSix, A: 4, B: 3, Rate: 1.1},
		{Form: Power, A: 2, Rate: -4.7, Offset: 0.3},
		{Form: Exponential, A: 1, B: 2, C: 3, D: 4, E: 5, Rate: -3, Offset: 2},
		{Form: Linear, A: 1.5},
		{Form: Band, A: 1, B: 2, C: 3, D: 4, E: 1.2, Rate: 0.7, Offset: 1.44},
		{Form: Band, A: 1, B: 2, C: 3, D: 4, E: 3, Rate: -0.7, Offset: 9},
	} {
		for n := range 70 {
			squares := make([]float32, n+Padding)
			for i := range squares {
				squares[i] = float32(math.NaN()) // what lies past the end must not count
				if i < n {
					squares[i] = 0.3 + 12*random.Float32()
				}
			}
			want := Scalar.Sum(&c, squares[:n])
			for path := AVX2; path <= Best(); path++ {
				if got := path.Sum(&c, squares[:n]); !(math.Abs(float64(got-want)) <= 3e-6*float64(want)) {
					t.Errorf("form %d, %d terms: path %d gives %v, plain Go %v", c.Form, n, path, got, want)
				}
			}
		}
	}
}

// The generator takes registers above 15 if it runs short, and only AVX-512 has those.
func TestAVX2KernelsKeepToTheirRegisters(t *testing.T) {
	source, err := os.ReadFile("vector_amd64.s")
	if err != nil {
		t.Fatal(err)
	}
	wide := regexp.MustCompile(`\b([XY](1[6-9]|[23]\d)|[ZK]\d+)\b`)
	for text := range strings.SplitSeq(string(source), "TEXT ·") {
		if name, _, _ := strings.Cut(text, "("); strings.HasSuffix(name, "AVX2") && wide.MatchString(text) {
			t.Errorf("%s uses %s", name, wide.FindString(text))
		}
	}
}
