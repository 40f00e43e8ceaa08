package jobfile

import (
	"math"
	"reflect"
	"regexp"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/pelletier/go-toml/v2"
)

// checkRoundTrip requires that Format writes strict TOML which decodes to the
// same bits.
func checkRoundTrip(t *testing.T, j *job) {
	t.Helper()
	formatted := Format(j)
	if err := toml.Unmarshal([]byte(formatted), new(map[string]any)); err != nil {
		t.Fatalf("%v in\n%s", err, formatted)
	}
	diff := cmp.Diff(j, decode(t, formatted),
		cmp.Exporter(func(reflect.Type) bool { return true }),
		cmp.Comparer(func(_, _ record) bool { return true }),
		cmp.Comparer(func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }))
	if diff != "" {
		t.Fatalf("%s\nreads back differently:\n%s", formatted, diff)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(sample), "run.precision.energy=0.07%")
	f.Add([]byte("[Method]\r\ntemperatures = {from=0.5,to=2,step=0.1}\npath=[[-0.0,1e300]]"), "method.temperatures.step=1")
	f.Add([]byte("system={configuration=\"\\u0007a\\\\\\\"\"}\n[run.precision]\na='1%'"), "run.max_time=1:00:00")
	f.Add([]byte(""), `system.configuration=a"\b`)
	located := regexp.MustCompile(`^(job\.toml(:[1-9][0-9]*)?: |--set)[^\x00-\x1f]+$`)
	f.Fuzz(func(t *testing.T, data []byte, setting string) {
		for _, settings := range [][]string{nil, {setting}} {
			j := new(job)
			if err := Decode(j, "job.toml", data, settings); err == nil {
				checkRoundTrip(t, j)
			} else if message := err.Error(); !located.MatchString(message) || len(message) > 2000 {
				t.Fatalf("malformed message %q", message)
			}
		}
	})
}

func FuzzFormat(f *testing.F) {
	f.Add(0.1+0.2, int64(math.MaxInt64))
	f.Add(math.SmallestNonzeroFloat64, int64(time.Hour))
	f.Add(1e300, int64(600*time.Second))
	f.Fuzz(func(t *testing.T, x float64, i int64) {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return
		}
		j := decode(t, "")
		j.Method.Path.Or([][]float64{{x, -x}})
		j.Run.Seed.Or(i)
		j.Run.MaxTime.Or(max(time.Duration(i), time.Second))
		if x > 0 && !math.IsInf(100*x, 0) {
			j.Run.Precision.Or([]Target{{Name: "a", Value: x, Relative: false}, {Name: "b", Value: x, Relative: true}})
		}
		checkRoundTrip(t, j)
	})
}

func FuzzParseDuration(f *testing.F) {
	for _, seed := range []string{"1h30m", "2 days", "1-02:03:04", "1.5µs", "1e3s"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, s string) {
		d, err := ParseDuration(s)
		if err != nil {
			return
		}
		if back, err := ParseDuration(formatDuration(d)); back != d || err != nil || d < 0 {
			t.Errorf("%q is %v, which reads back as %v, %v", s, d, back, err)
		}
		// The standard library drops a fraction of a nanosecond from each term.
		if standard, err := time.ParseDuration(s); err == nil && (standard-d).Abs() > time.Duration(len(s)) {
			t.Errorf("%q is %v, but %v to the standard library", s, d, standard)
		}
	})
}
