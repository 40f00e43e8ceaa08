package output

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/binodal/binodal/internal/result"
)

func report() *result.Report {
	x := []float64{0.7, 0.8}
	return &result.Report{
		Status: result.Converged, Trials: 412e6, Seconds: 31.4,
		Findings: result.Findings{
			Results: []result.Quantity{
				{Name: "pressure", Meaning: "at coexistence", Estimate: result.Estimate{Value: 0.0772, Error: 0.0011}},
				{Name: "barrier", Estimate: result.Estimate{Value: 1, Error: math.NaN()}},
				{Name: "ln_activity", Meaning: "βμ", Estimate: result.Estimate{Value: -3.0304, Error: 0.0005}},
			},
			Tables: []result.Table{
				{Name: "curve", Title: "The curve", Columns: []result.Column{{Name: "temperature", Values: x}}},
				{Name: "long", Columns: []result.Column{{Name: "n", Values: make([]float64, 41)}}},
			},
			Plots:    []result.Plot{{Name: "diagram", Series: []result.Series{{X: x, Y: x}}}},
			Warnings: []string{"see <a>\x1b"},
		},
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, dir, file string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, file))
	must(t, err)
	return string(data)
}

func wantFiles(t *testing.T, dir, want string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if got := strings.Join(names, " "); got != want {
		t.Errorf("the folder holds %s, want %s", got, want)
	}
}

func TestSummary(t *testing.T) {
	dir := t.TempDir()
	must(t, Write(dir, report()))
	want := `{
  "format": 1,
  "status": "converged",
  "trials": 412000000,
  "seconds": 31.4,
  "results": {
    "pressure": {
      "value": 0.0772,
      "error": 0.0011
    },
    "ln_activity": {
      "value": -3.0304,
      "error": 0.0005
    }
  },
  "tables": {
    "curve": "curve.csv",
    "long": "long.csv"
  },
  "plots": {
    "diagram": {
      "svg": "diagram.svg",
      "png": "diagram.png"
    }
  },
  "warnings": [
    "see <a>\u001b"
  ]
}
`
	if diff := cmp.Diff(want, read(t, dir, summaryFile)); diff != "" {
		t.Error(diff)
	}
}

func TestWriteIsDeterministic(t *testing.T) {
	first, second := t.TempDir(), t.TempDir()
	must(t, Write(first, report()))
	time.Sleep(time.Second) // so that any time in a file would differ
	must(t, Write(second, report()))
	for _, file := range append(listed(first), summaryFile, archiveFile, pageFile) {
		if read(t, first, file) != read(t, second, file) {
			t.Errorf("%s differs", file)
		}
	}
}

func TestOnlyOurFilesAreRemoved(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "mine.csv"), nil, 0o666))
	must(t, Write(dir, report()))
	wantFiles(t, dir, "curve.csv diagram.png diagram.svg long.csv mine.csv report.html result.json results.h5")

	must(t, Write(dir, &result.Report{Seconds: math.NaN()}))
	wantFiles(t, dir, "mine.csv report.html result.json results.h5")
	if text := read(t, dir, summaryFile); strings.Contains(text, "null") {
		t.Errorf("an empty report gives\n%s", text)
	}

	must(t, Write(dir, report()))
	must(t, Remove(dir))
	wantFiles(t, dir, "mine.csv")
	must(t, Remove(filepath.Join(dir, "absent")))
}

func TestRemoveDistrustsTheList(t *testing.T) {
	for _, list := range []string{`{"tables": {"../mine": "../mine.csv", "a": "checkpoint.h5"}}`, `{"tab`} {
		parent := t.TempDir()
		dir := filepath.Join(parent, "run")
		must(t, os.Mkdir(dir, 0o777))
		for _, file := range []string{"../mine.csv", "checkpoint.h5", summaryFile} {
			must(t, os.WriteFile(filepath.Join(dir, file), []byte(list), 0o666))
		}
		must(t, Remove(dir))
		wantFiles(t, parent, "mine.csv run")
		wantFiles(t, dir, "checkpoint.h5")
	}
}

func TestNumbersAreWrittenBeforePictures(t *testing.T) {
	dir := t.TempDir()
	must(t, os.MkdirAll(filepath.Join(dir, "diagram.svg", "obstacle"), 0o777))
	if err := Write(dir, report()); err == nil || !strings.Contains(err.Error(), "diagram.svg") {
		t.Errorf("got error %v, want one that names diagram.svg", err)
	}
	wantFiles(t, dir, "curve.csv diagram.svg long.csv result.json results.h5")
}

func TestBadNamesAreRefused(t *testing.T) {
	for _, name := range []string{"../curve", "curve"} {
		dir, r := t.TempDir(), report()
		r.Tables[1].Name = name
		if Write(dir, r) == nil {
			t.Errorf("a second table named %q was accepted", name)
		}
		wantFiles(t, dir, "")
	}
}

func TestPrint(t *testing.T) {
	var out bytes.Buffer
	must(t, Print(&out, report().Findings))
	want := `pressure       0.0772 ± 0.0011    at coexistence
ln_activity  -3.03040 ± 0.00050   βμ

The curve (curve.csv)
  temperature
          0.7
          0.8

long.csv: 41 rows, not shown

` + "warning: see <a> \n"
	if diff := cmp.Diff(want, out.String()); diff != "" {
		t.Error(diff)
	}
}

func TestPrintJSON(t *testing.T) {
	var out bytes.Buffer
	must(t, PrintJSON(&out, result.Findings{Results: report().Results[:2]}))
	want := `{"format":1,"results":{"pressure":{"value":0.0772,"error":0.0011}},"warnings":[]}`
	if got := strings.Join(strings.Fields(out.String()), ""); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
