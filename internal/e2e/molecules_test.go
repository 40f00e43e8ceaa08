package e2e

import (
	"testing"

	"github.com/binodal/binodal/internal/e2e/rig"
	"github.com/binodal/binodal/internal/pytest"
)

func TestWaterResumesAndIsReadWhole(t *testing.T) {
	t.Parallel()
	const water, trials = "testdata/water.toml", 900_000
	dir := finished(t, water, trials/3, "--ranks=2")
	rig.Binodal(t, "resume", dir, rig.Budget(2*trials/3), "--ranks=1")
	rig.Binodal(t, "resume", dir, rig.Budget(trials), "--ranks=2")
	rig.Identical(t, finished(t, water, trials, "--ranks=1"), dir)
	pytest.Run(t, readWater, dir)
}

func TestFlexibleMoleculesResume(t *testing.T) {
	t.Parallel()
	const ethanol, trials = "testdata/ethanol.toml", 200_000
	dir := finished(t, ethanol, trials/2, "--ranks=2")
	rig.Binodal(t, "resume", dir, rig.Budget(trials), "--ranks=1")
	rig.Identical(t, finished(t, ethanol, trials, "--ranks=2"), dir)
}

const readWater = `
import os, sys, ase.io, numpy as np
frames = [atoms for atoms in ase.io.read(os.path.join(sys.argv[1], "trajectory.xyz"), ":") if len(atoms)]
assert len(frames) > 5
for atoms in frames:
    assert atoms.get_chemical_symbols() == ["O", "H", "H"] * (len(atoms) // 3)
    sites = atoms.positions.reshape(-1, 3, 3)
    assert np.allclose(np.linalg.norm(sites[:, 1:] - sites[:, :1], axis=2), 0.9572)
`
