package jobs

import (
	"io"
	"strings"
	"testing"

	"github.com/binodal/binodal/internal/long"
	"github.com/binodal/binodal/internal/result"
)

const untruncatedPairs = `[model];potential = "lennard-jones";truncation = "none";`

func TestAJobWithNoSizeGetsSome(t *testing.T) {
	for job, want := range map[string]string{
		untruncatedPairs + `[method];name = "critical-point"`:                                                     "box = [7.0, 8.75, 11.2]",
		`[model];potential = "ising";[method];name = "critical-point"`:                                            "cells = [[8, 8, 8], [12,",
		lennardJones + `[method];name = "track";temperatures = [1.1]`:                                             "box = [7.0, 8.4, 10.2]",
		lennardJones + `[state];temperature = 1.1;[method];name = "test-particle"`:                                "particles = [250, 500, 1000]",
		hardSpheres + `[system];lattice = "fcc";density = 1.1;[method];name = "integration"`:                      "cells = [[4, 4, 4], [5, 5, 5], [7, 7, 7]]",
		untruncatedPairs + `[state];temperature = 0.7;[method];name = "integration";phases = ["vapor", "liquid"]`: "cutoff = 3.2",
	} {
		writeJob(t, job)
		var first, second strings.Builder
		if err := Check(&first, "job.toml", nil); err != nil || !strings.Contains(first.String(), want) {
			t.Errorf("the job is %s, want %s: %v", first.String(), want, err)
		}
		writeFile(t, "job.toml", first.String())
		if err := Check(&second, "job.toml", nil); err != nil || second.String() != first.String() {
			t.Errorf("read back, it is %s: %v", second.String(), err)
		}
	}
}

func TestRefusedBulkJobs(t *testing.T) {
	const melting, boiling = `;[method];name = "integration";phases = ["liquid", "fcc"]`, `;[method];name = "integration";phases = ["vapor", "liquid"]`
	for job, want := range map[string]string{
		untruncatedPairs + `[system];box = 8;particles = 9;[state];temperature = 1` + byCanonical: `model.truncation: "none" is for`,
		untruncatedPairs + melting:                                                                   "or a pressure at which to find it",
		untruncatedPairs + `[state];pressure = -1` + melting:                                         "state.pressure: must be above 0, or 0 for",
		untruncatedPairs + `[state];pressure = 0` + boiling:                                          "state.pressure: must be above 0, or 0 for",
		untruncatedPairs + `cutoff = 20;[state];temperature = 1` + melting:                           "model.cutoff: needs",
		hardSpheres + boiling:                                                                        "do not attract",
		`[model];potential = "mie";exponent = 6;cutoff = 3;truncation = "cut"` + byCanonical:         "must be above attractive_exponent",
		`[model];potential = "buckingham";alpha = 4;cutoff = 3;truncation = "cut"` + byCanonical:     "must be from 10 to 30",
		untruncatedPairs + `[state];temperature = 1` + strings.Replace(boiling, "vapor", "fluid", 1): "method.phases: expected",
	} {
		t.Run(want, func(t *testing.T) {
			writeJob(t, job)
			wantBadInput(t, Check(io.Discard, "job.toml", nil), want)
		})
	}
}

// The reference is NIST's box of 8 with a cutoff of 3 and a tail, with an allowance for the size and the cutoff.
func TestTheBoilingPointAtAPressureIsThatOfThePressure(t *testing.T) {
	long.Test(t)
	writeJob(t, untruncatedPairs+`[state];pressure = 0.024958;[method];name = "integration";phases = ["liquid", "vapor"];[run];seed = 1;walkers = 2`)
	got := mustRun(t, Options{Folder: "out"}).Results
	agrees(t, "temperature", got["temperature"], result.Estimate{Value: 1, Error: 0.001})
	if got["latent_heat"].Value < 5 || got["volume_change"].Value < 25 {
		t.Errorf("from the liquid to the vapor the changes are %v and %v", got["latent_heat"], got["volume_change"])
	}
}

// The cutoff of an untruncated potential must change only the cost.
func TestAnUntruncatedCrystalDoesNotFeelItsCutoff(t *testing.T) {
	long.Test(t)
	free := func(cutoff string) result.Estimate {
		writeJob(t, untruncatedPairs+`cutoff = `+cutoff+`;[system];lattice = "fcc";cells = 4;density = 1.05;[state];temperature = 0.3;`+
			`[method];name = "integration";[run];seed = 1;walkers = 1;precision = { free_energy = 2e-3 }`)
		return mustRun(t, Options{Folder: "out", Ranks: 1}).Results["free_energy"]
	}
	agrees(t, "free_energy", free("2.6"), free("3.1"))
}
