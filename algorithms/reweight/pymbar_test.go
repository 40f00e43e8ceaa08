package reweight

import (
	"encoding/json"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/binodal/binodal/domain"
	"github.com/binodal/binodal/internal/pytest"
	"github.com/binodal/binodal/replica"
)

// The script writes βF of each state, and then the mean energy and volume at the
// last, which was not sampled, with their errors. pymbar 4 renamed its methods.
const mbar = `
import json, sys
import numpy as np, pymbar
data = json.load(open(sys.argv[1]))
energy, volume = np.array(data["Energy"]), np.array(data["Volume"])
u = np.array([f["Beta"] * (energy + f["Pressure"] * volume) for f in data["Fields"]])
m = pymbar.MBAR(u, data["Drawn"])
out = {"Free": list(m.f_k - m.f_k[0]), "Means": [], "Errors": []}
for values in energy, volume:
    if hasattr(m, "compute_expectations"):
        found = m.compute_expectations(values)
        mean, error = found["mu"], found["sigma"]
    else:
        mean, error = m.computeExpectations(values)
    out["Means"].append(mean[-1])
    out["Errors"].append(error[-1])
json.dump(out, open(sys.argv[1], "w"))
`

// Oscillators in a box at fixed pressure, with runs of unequal length.
func TestSolverAgreesWithPymbar(t *testing.T) {
	var in struct {
		Fields         []domain.Fields
		Drawn          []int
		Energy, Volume []float64
	}
	r := rand.NewPCG(1, 1)
	var sources []Source
	for i, f := range []domain.Fields{{Beta: 1, Pressure: 1}, {Beta: 0.8, Pressure: 1.1}, {Beta: 0.6, Pressure: 1.2}, {Beta: 0.45, Pressure: 1.5}} {
		s := drawn(r, replica.NPT, f, 30+20*i)
		for k, m := range drawn(r, replica.NVT, f, 30+20*i).Points {
			s.Points[k].Energy = m.Energy
			in.Energy, in.Volume = append(in.Energy, m.Energy), append(in.Volume, s.Points[k].Volume)
		}
		sources, in.Fields, in.Drawn = append(sources, s), append(in.Fields, f), append(in.Drawn, len(s.Points))
	}
	target := domain.Fields{Beta: 0.7, Pressure: 1.15}
	in.Fields, in.Drawn = append(in.Fields, target), append(in.Drawn, 0)

	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	file := filepath.Join(t.TempDir(), "samples.json")
	data, err := json.Marshal(in)
	check(err)
	check(os.WriteFile(file, data, 0o666))
	pytest.Run(t, mbar, file)
	data, err = os.ReadFile(file)
	check(err)
	var want struct{ Free, Means, Errors []float64 }
	check(json.Unmarshal(data, &want))

	d, err := Combine(sources...)
	check(err)
	free := make([]float64, len(in.Fields))
	for k, f := range in.Fields {
		free[k] = floats.LogSumExp(d.lnFactors(in.Fields[0])) - floats.LogSumExp(d.lnFactors(f))
	}
	a := d.Averages(target)
	energy, volume := a.Result("energy"), a.Result("volume")
	const solved = 1e-6 // the solver's own tolerance
	t.Logf("free energies differ by %.2g", floats.Distance(free, want.Free, 1))
	if !floats.EqualFunc(free, want.Free, func(x, y float64) bool { return x-y < solved && y-x < solved }) {
		t.Errorf("the free energies are %v, and pymbar's %v", free, want.Free)
	}
	means := []float64{energy.Value * gasParticles, volume.Value}
	ratios := floats.DivTo(make([]float64, 2), []float64{energy.Error * gasParticles, volume.Error}, want.Errors)
	t.Logf("means are %v against %v, and errors in the ratios %.3f", means, want.Means, ratios)
	if !floats.EqualApprox(means, want.Means, solved) {
		t.Errorf("the mean energy and volume are %v, and pymbar's %v", means, want.Means)
	}
	// An error from 32 blocks in each of four runs is itself uncertain by about 12%.
	if !floats.EqualApprox(ratios, []float64{1, 1}, 3*0.12) {
		t.Errorf("the errors are %.2f times pymbar's, want 1 within 3 standard errors", ratios)
	}
}
