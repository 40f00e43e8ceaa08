package progress

import (
	"bytes"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"
)

func sampling() State {
	return State{"sampling", 0.42, 72 * time.Second, false, 31 * time.Second, 412e6, "ln_activity = -3.0307 ± 0.0009"}
}

// clocked returns a display whose clock the test sets.
func clocked(out *bytes.Buffer, elapsed *time.Duration) *Display {
	d := New(out)
	d.now = func() time.Time { return time.Unix(0, 0).Add(*elapsed) }
	return d
}

func TestString(t *testing.T) {
	for want, s := range map[string]State{
		"sampling: 42%, 1 min 12 s left, 412 million trials in 31 s; ln_activity = -3.0307 ± 0.0009": sampling(),
		"at most 1 min 00 s left, 0 trials in 0 s":                                                   {Fraction: -1, Left: time.Minute, AtMost: true},
		"a b: 0 trials in 0 s": {Stage: "a\rb", Fraction: math.NaN(), Left: -1},
	} {
		if got := s.String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestBarFitsAndKeepsTheTimeLeft(t *testing.T) {
	s := sampling()
	for _, s.Fraction = range []float64{-1, 0, 0.42, 1, 7, math.Inf(1), math.NaN()} {
		for width := 1; width < 130; width++ {
			s.Elapsed += redrawEvery
			bar := s.bar(width)
			if utf8.RuneCountInString(bar) > width || width > 25 && !strings.Contains(bar, "1 min 12 s left") {
				t.Fatalf("in %d columns: %q", width, bar)
			}
		}
	}
}

// logged returns the times at which a log gets a line.
func logged(t *testing.T, length time.Duration, stage func(time.Duration) string) []float64 {
	t.Helper()
	var (
		out     bytes.Buffer
		elapsed time.Duration
		times   []float64
	)
	d := clocked(&out, &elapsed)
	for ; elapsed < length; elapsed += 250 * time.Millisecond {
		before := out.Len()
		d.Update(State{Stage: stage(elapsed)})
		if out.Len() > before {
			times = append(times, elapsed.Seconds())
		}
	}
	d.Note("saved")
	d.Close()
	if strings.ContainsAny(out.String(), "\r\x1b") || !strings.HasSuffix(out.String(), "\nsaved\n") {
		t.Errorf("the log is not plain lines: %q", &out)
	}
	return times
}

func TestLogThinsOut(t *testing.T) {
	times := logged(t, time.Hour, func(time.Duration) string { return "sampling" })
	if n := len(times); !slices.Equal(times[:3], []float64{0, 5, 12.5}) || times[n-1]-times[n-2] != 60 {
		t.Errorf("lines at %v s", times)
	}
}

func TestLogLimitsChangesOfStage(t *testing.T) {
	if times := logged(t, 7*time.Second, time.Duration.String); !slices.Equal(times, []float64{0, 2, 4, 6}) {
		t.Errorf("lines at %v s", times)
	}
}

func TestNoteStaysAboveTheBar(t *testing.T) {
	var (
		out     bytes.Buffer
		elapsed time.Duration
	)
	d := clocked(&out, &elapsed)
	d.columns = func() int { return 80 }
	d.Update(sampling())
	d.Update(State{Stage: "too soon"})
	d.Note("saved")
	d.Close()
	d.Close()
	bar := sampling().bar(79)
	if want := "\r" + bar + "\x1b[K" + eraseLine + "saved\n" + bar + eraseLine; out.String() != want {
		t.Errorf("got %q, want %q", &out, want)
	}
}

func TestPipeIsNoTerminal(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = r.Close(), w.Close() })
	if terminal(w) != nil {
		t.Error("a pipe that no launcher reads was taken for a terminal")
	}
}
