package e2e

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/binodal/binodal/internal/e2e/rig"
	"github.com/binodal/binodal/internal/pytest"
)

func TestOthersReadTheFiles(t *testing.T) {
	t.Parallel()
	dir := finished(t, multicanonical, multicanonicalTrials, "--set=run.trajectory_every=1e5")

	t.Run("h5py reads the results", func(t *testing.T) { pytest.Run(t, readResults, dir) })
	t.Run("h5py and ASE read one trajectory", func(t *testing.T) { pytest.Run(t, readTrajectory, dir) })

	t.Run("the manual's plot", func(t *testing.T) {
		_, snippet, _ := strings.Cut(rig.Read(t, "../../docs/files.md"), "```python\n")
		snippet, _, _ = strings.Cut(snippet, "```")
		scratch := copyOf(t, dir)
		pytest.Run(t, "import os, sys; os.chdir(sys.argv[1])\n"+snippet, scratch)
		if !rig.Exists(scratch, "distribution.pdf") {
			t.Error("it drew nothing")
		}
	})

	t.Run("the last frame starts a run", func(t *testing.T) {
		frames := filepath.Join(dir, "trajectory-2.xyz")
		job := strings.NewReplacer("box = 5.0", "configuration = '"+frames+"'", "ln_activity", "# ln_activity").Replace(rig.Read(t, canonical))
		next := finished(t, rig.Write(t, job, t.TempDir(), "job.toml"), 1, "--set=run.walkers=1", "--set=run.trajectory_every=100", "--set=moves.max_step=1e-5")
		pytest.Run(t, continuesTrajectory, frames, filepath.Join(next, "trajectory.xyz"))
	})
}

const readResults = `
import json, os, sys, h5py, numpy as np
os.chdir(sys.argv[1])
result = json.load(open("result.json"))
with h5py.File("results.h5") as f:
    assert f.attrs["trials"] == result["trials"] and "multicanonical" in f["job"].asstr()[()]
    assert result["results"] and set(f["results"]) == set(result["results"])
    for name, want in result["results"].items():
        group = f["results"][name]
        assert {"value": group["value"][()], "error": group["error"][()], "unit": group.attrs["unit"]} == want, name
    for name, path in result["tables"].items():
        table = np.genfromtxt(path, delimiter=",", names=True)
        for column in table.dtype.names:
            np.testing.assert_allclose(f["tables"][name][column][:], table[column], rtol=1e-5, err_msg=column)
    assert abs(np.nansum(np.exp(f["tables/distribution/ln_probability"][:])) - 1) < 1e-6
    assert len(f["data"]) > 0
`

const readTrajectory = `
import os, sys, ase.io, h5py, numpy as np
os.chdir(sys.argv[1])
frames = ase.io.read("trajectory.xyz", ":")
assert len({len(atoms) for atoms in frames}) > 1, "N never changed"
with h5py.File("trajectory.h5") as f:
    position, steps = f["particles/all/position/value"][:], f["particles/all/position/step"][:]
    assert list(steps) == [atoms.info["step"] for atoms in frames] == [100000 * (k + 1) for k in range(len(frames))]
    for k, atoms in enumerate(frames):
        n = f["observables/particle_number/value"][k]
        assert np.array_equal(position[k, :n], atoms.positions) and np.isnan(position[k, n:]).all()
        assert np.array_equal(f["particles/all/box/edges/value"][k], atoms.cell[:]) and atoms.pbc.all()
`

const continuesTrajectory = `
import sys, ase.io, numpy as np
last, first = ase.io.read(sys.argv[1], -1), ase.io.read(sys.argv[2], 0)
assert len(first) == len(last) > 10 and np.array_equal(first.cell, last.cell)
shift = first.get_scaled_positions() - last.get_scaled_positions()
assert np.abs(shift - shift.round()).max() < 1e-3, "tiny steps cannot lead from one to the other"
`
