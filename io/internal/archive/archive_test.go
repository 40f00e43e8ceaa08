package archive

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/binodal/binodal/internal/pytest"
	"github.com/binodal/binodal/internal/result"
)

func sample() *result.Report {
	counts := make([]float64, 300*200)
	for i := range counts {
		counts[i] = float64(i % 7)
	}
	return &result.Report{
		Title: "Liquid–vapor", Status: result.Converged, Trials: 1 << 40, Seconds: 31.5,
		Job:   "[state]\ntemperature = 1.2 # ε/k\n",
		Facts: []result.Fact{{Name: "Kernel", Text: "avx2"}, {Name: "status", Text: "a\x00b\xff"}},
		Findings: result.Findings{
			Warnings: []string{"ln Π is rough", ""},
			Results: []result.Quantity{
				{Name: "ln_activity", Meaning: "βμ", Estimate: result.Estimate{Value: -3.03, Error: 5e-4}},
				{Name: "no_value", Estimate: result.Estimate{Value: math.NaN(), Error: 1}},
				{Name: "no_error", Estimate: result.Estimate{Value: 1, Error: math.NaN()}},
			},
			Tables: []result.Table{{Name: "distribution", Title: "ln Π(N)", Columns: []result.Column{
				{Name: "particles", Values: []float64{0, 1}},
				{Name: "ln_probability", Values: []float64{-1, math.NaN()}, Errors: []float64{0.1, math.NaN()}},
			}}},
			Arrays: []result.Array{
				{Path: "joint/counts", Meaning: "visits", Shape: []int{300, 200}, Values: counts},
				{Path: "joint/none"},
				{Path: "weights", Values: []float64{1, 2, 3}},
			},
		},
	}
}

func TestH5pyReadsEverything(t *testing.T) {
	full, empty := filepath.Join(t.TempDir(), "results.h5"), filepath.Join(t.TempDir(), "results.h5")
	for path, report := range map[string]*result.Report{full: sample(), empty: {}} {
		data, err := Encode(report)
		if err := errors.Join(err, os.WriteFile(path, data, 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	pytest.Run(t, `
import sys, h5py, numpy as np
from numpy.testing import assert_equal as same
f = h5py.File(sys.argv[1])
same([f.attrs[k] for k in ("format", "status", "trials", "seconds")], [1, "converged", 2**40, 31.5])
same(dict(f.attrs["facts"]), {"Kernel": "avx2", "status": "a\ufffdb\ufffd"})
same(f["job"].asstr()[()], "[state]\ntemperature = 1.2 # ε/k\n")
same(list(f["warnings"].asstr()), ["ln Π is rough", ""])
same(list(f["results"]), ["ln_activity"])
z = f["results/ln_activity"]
same([z["value"][()], z["error"][()], z.attrs["meaning"]], [-3.03, 5e-4, "βμ"])
table = f["tables/distribution"]
same(list(table), ["particles", "ln_probability", "ln_probability_error"])
same([column[:] for column in table.values()], [[0, 1], [-1, np.nan], [0.1, np.nan]])
counts = f["data/joint/counts"]
same(counts[:], np.arange(60000).reshape(300, 200) % 7)
same([counts.compression, counts.attrs["meaning"]], ["gzip", "visits"])
same([f["data/joint/none"].shape, f["data/weights"][:]], [(0,), [1, 2, 3]])

f = h5py.File(sys.argv[2])
same([len(f[k]) for k in ("warnings", "results", "tables", "data")], [0, 0, 0, 0])
same(dict(f.attrs["facts"]), {})
`, full, empty)
}

func TestBadReportIsRefused(t *testing.T) {
	for want, arrays := range map[string][]result.Array{
		"/data/short": {{Path: "short", Shape: []int{2, 2}, Values: []float64{1, 2, 3}}},
		"/data/twice": {{Path: "twice"}, {Path: "twice"}},
	} {
		_, err := Encode(&result.Report{Findings: result.Findings{Arrays: arrays}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error that names %s", err, want)
		}
	}
}
