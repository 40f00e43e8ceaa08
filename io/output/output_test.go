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

	"github.com/binodal/binodal/internal/atomicfile"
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

func open(t *testing.T, path string) *atomicfile.Dir {
	t.Helper()
	dir, err := atomicfile.OpenDir(path)
	must(t, err)
	t.Cleanup(func() { must(t, dir.Close()) })
	return dir
}

func write(t *testing.T, path string, r *result.Report) error {
	t.Helper()
	_, err := Write(open(t, path), r)
	return err
}

func remove(t *testing.T, path string) error {
	t.Helper()
	dir := open(t, path)
	own, _ := Files(dir)
	return dir.Remove(own...)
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
		if entry.Name() != manifestFile {
			names = append(names, entry.Name())
		}
	}
	if got := strings.Join(names, " "); got != want {
		t.Errorf("the folder holds %s, want %s", got, want)
	}
}

func TestSummary(t *testing.T) {
	dir := t.TempDir()
	must(t, write(t, dir, report()))
	want := `{
  "format": 1,
  "status": "converged",
  "trials": 412000000,
  "seconds": 31.4,
  "units": "reduced",
  "results": {
    "pressure": {
      "value": 0.0772,
      "error": 0.0011,
      "unit": ""
    },
    "ln_activity": {
      "value": -3.0304,
      "error": 0.0005,
      "unit": ""
    }
  },
  "tables": {
    "curve": "curve.csv",
    "long": "long.csv"
  },
  "columns": {
    "curve": {
      "temperature": ""
    },
    "long": {
      "n": ""
    }
  },
  "plots": {
    "diagram": {
      "svg": "diagram.svg",
      "png": "diagram.png"
    }
  },
  "warnings": [
    "see <a>\u001b"
  ],
  "job": {}
}
`
	if diff := cmp.Diff(want, read(t, dir, summaryFile)); diff != "" {
		t.Error(diff)
	}
}

func TestWriteIsDeterministic(t *testing.T) {
	first, second := t.TempDir(), t.TempDir()
	must(t, write(t, first, report()))
	time.Sleep(time.Second) // so that any time in a file would differ
	must(t, write(t, second, report()))
	files, _ := Files(open(t, first))
	for _, file := range files {
		if read(t, first, file) != read(t, second, file) {
			t.Errorf("%s differs", file)
		}
	}
}

func TestOnlyOurFilesAreRemoved(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "mine.csv"), nil, 0o666))
	must(t, write(t, dir, report()))
	wantFiles(t, dir, "curve.csv diagram.png diagram.svg long.csv mine.csv report.html result.json results.h5")

	must(t, write(t, dir, &result.Report{Seconds: math.NaN()}))
	wantFiles(t, dir, "mine.csv report.html result.json results.h5")
	if text := read(t, dir, summaryFile); strings.Contains(text, "null") {
		t.Errorf("an empty report gives\n%s", text)
	}

	must(t, write(t, dir, report()))
	must(t, remove(t, dir))
	wantFiles(t, dir, "mine.csv")
}

func TestTheUsersFilesKeepTheirNames(t *testing.T) {
	// Without the checksums, only a file of another form can be told from ours.
	for _, checksums := range []bool{true, false} {
		dir := t.TempDir()
		must(t, os.WriteFile(filepath.Join(dir, "long.csv"), []byte("n\n1\n2\n"), 0o666))
		must(t, write(t, dir, report()))
		users := map[string]string{"curve.csv": "x,y\n1,2\n", "long.csv": "n\n1\n2\n", "diagram.svg": "<svg/>", "best.png": read(t, dir, "diagram.png")}
		if checksums {
			users["curve.csv"] = read(t, dir, "curve.csv") + "0.9\n"
		} else {
			must(t, os.Remove(filepath.Join(dir, manifestFile)))
		}
		for name, text := range users {
			must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
		}
		r := report()
		must(t, write(t, dir, r))
		wantFiles(t, dir, "best.png curve.binodal.csv curve.csv diagram.binodal.svg diagram.png diagram.svg long.binodal.csv long.csv report.html result.json results.h5")
		if len(r.Warnings) != 4 || !strings.Contains(read(t, dir, summaryFile), `"curve": "curve.binodal.csv"`) {
			t.Errorf("the summary is\n%s", read(t, dir, summaryFile))
		}
		must(t, remove(t, dir))
		wantFiles(t, dir, "best.png curve.csv diagram.svg long.csv")
		for name, text := range users {
			if read(t, dir, name) != text {
				t.Errorf("%s has changed", name)
			}
		}
	}
}

func TestResultsCopiedOverOthersAreOurs(t *testing.T) {
	dir, other, r := t.TempDir(), t.TempDir(), report()
	must(t, write(t, dir, r))
	r.Trials, r.Tables[0].Columns[0].Values[0] = 1, 0.6
	must(t, write(t, other, r))
	must(t, os.Rename(filepath.Join(dir, manifestFile), filepath.Join(other, manifestFile)))
	must(t, remove(t, other))
	wantFiles(t, other, "")
}

func TestAListCannotReachOutOfTheFolder(t *testing.T) {
	parent := t.TempDir()
	dir := filepath.Join(parent, "run")
	must(t, os.Mkdir(dir, 0o777))
	must(t, os.WriteFile(filepath.Join(parent, "mine.csv"), nil, 0o666))
	list := `{"../mine.csv": ["` + checksumOf(open(t, parent), "mine.csv") + `"]}`
	must(t, os.WriteFile(filepath.Join(dir, manifestFile), []byte(list), 0o666))
	must(t, remove(t, dir))
	wantFiles(t, parent, "mine.csv run")
}

func TestNumbersAreWrittenBeforePictures(t *testing.T) {
	dir := t.TempDir()
	must(t, os.MkdirAll(filepath.Join(dir, ".diagram.svg.tmp", "obstacle"), 0o777))
	if err := write(t, dir, report()); err == nil || !strings.Contains(err.Error(), "diagram.svg") {
		t.Errorf("got error %v, want one that names diagram.svg", err)
	}
	wantFiles(t, dir, ".diagram.svg.tmp curve.csv long.csv result.json results.h5")
}

func TestBadNamesAreRefused(t *testing.T) {
	for _, name := range []string{"../curve", "curve"} {
		dir, r := t.TempDir(), report()
		r.Tables[1].Name = name
		if write(t, dir, r) == nil {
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
	want := `{"format":1,"units":"reduced","results":{"pressure":{"value":0.0772,"error":0.0011,"unit":""}},"warnings":[]}`
	if got := strings.Join(strings.Fields(out.String()), ""); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
