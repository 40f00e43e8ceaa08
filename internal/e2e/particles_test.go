package e2e

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/binodal/binodal/internal/e2e/rig"
	"github.com/binodal/binodal/internal/pytest"
)

// setfl returns a metal after Finnis and Sinclair, with about the size and the cohesion of copper.
func setfl(element string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "\n\n\n1 %s\n1001 0.02 1001 0.004 4.0\n29 63.5 3.6 fcc\n", element)
	density := func(r float64) float64 { return math.Pow((4-r)/2.2, 4) }
	for _, f := range []func(i float64) float64{
		func(i float64) float64 { return -3 * math.Sqrt(0.02*i+0.1) },
		func(i float64) float64 { return density(0.004 * i) },
		func(i float64) float64 { return 0.004 * i * math.Exp(-3*(0.004*i-2.55)) * density(0.004*i) },
	} {
		for i := range 1001 {
			fmt.Fprintln(&b, f(float64(i)))
		}
	}
	return b.String()
}

func TestTrajectoriesSayWhatTheParticlesAre(t *testing.T) {
	t.Parallel()
	const (
		spheres = "potential = 'hard-sphere';"
		gases   = spheres + "species = [{ name = 'Ar', sigma = 1.0 }, { name = 'Kr', sigma = 1.1 }];"
		mixed   = "[system];box = 6;particles = 30;composition = { Ar = 1, Kr = 2 };"
		metal   = "potential = 'eam/alloy';file = 'Cu.eam';"
	)
	scratch := t.TempDir()
	rig.Write(t, setfl("Cu"), scratch, "Cu.eam")
	rig.Write(t, setfl("Ni"), scratch, "Ni.eam")
	job := func(keys string) string {
		text := "[model];" + keys + "[method];name = 'canonical';[run];seed = 1;walkers = 1;trajectory_every = 1000;"
		return rig.Write(t, strings.ReplaceAll(text, ";", "\n"), scratch, "job.toml")
	}
	var folders []string
	for _, keys := range []string{
		metal + "[system];lattice = 'fcc';cells = 3;density = 0.08;[state];temperature = 600;",
		gases + mixed,
		spheres + "diameters = { min = 0.8, max = 1.1 };[system];box = 6;particles = 30;",
		spheres + "sigma = 2;[system];box = 10;[state];ln_activity = -3;",
	} {
		dir := finished(t, job(keys), 1)
		rig.Binodal(t, "resume", dir, rig.Budget(rig.ReadResult(t, dir).Trials+1))
		rig.Binodal(t, "energy", job(keys), filepath.Join(dir, "trajectory.xyz"))
		folders = append(folders, dir)
	}
	direct.Run(t, badInput, args("energy", job(strings.Replace(metal, "Cu", "Ni", 1)), folders[0]+"/trajectory.xyz"), "the atom is Cu, but the model is of Ni")
	swapped := strings.NewReplacer("Ar", "Kr", "Kr", "Ar").Replace(gases)
	direct.Run(t, badInput, args("energy", job(swapped), folders[1]+"/trajectory.xyz"), "by column 1, but")

	old := t.TempDir()
	rig.Must(t, exec.Command("tar", "-xzf", "testdata/format1/trajectory.tar.gz", "-C", old).Run())
	rig.Binodal(t, "resume", old, rig.Budget(rig.ReadResult(t, old).Trials+400_000))
	rig.Binodal(t, "energy", job(metal), rig.Write(t, formatOneFrame, scratch, "copper.xyz"))
	pytest.Run(t, readParticles, append(folders, old)...)
}

// formatOneFrame is how the first release wrote any element.
const formatOneFrame = `2
Lattice="11.0 0.0 0.0 0.0 11.0 0.0 0.0 0.0 11.0" Properties=species:S:1:pos:R:3 pbc="T T T" step=1000 temperature=600.0
Ar 0.0 0.0 0.0
Ar 2.5 0.0 0.0
`

const readParticles = `
import os, sys, ase.io, MDAnalysis, numpy as np
from numpy.testing import assert_allclose as close
copper, gases, diameters, open_box, old = films = [ase.io.read(d + "/trajectory.xyz", ":") for d in sys.argv[1:]]
for atoms in copper:
    assert atoms.get_chemical_formula() == "Cu108" and 1 < atoms.arrays["radius"].min() < 1.4
for atoms in gases:
    assert atoms.get_chemical_formula() == "Ar10Kr20" and list(atoms.numbers) == list(18 * atoms.arrays["type"])
    close(atoms.arrays["radius"], np.where(atoms.numbers == 18, 0.5, 0.55))
for atoms in diameters:
    close(2 * atoms.arrays["radius"], atoms.arrays["diameter"], rtol=1e-6)
assert set(open_box[-1].arrays["radius"]) == {1}
assert len({tuple(atoms.arrays) for atoms in old}) == 1, "the columns change on the way"

for folder, frames in zip(sys.argv[1:], films):
    os.symlink("trajectory.h5", folder + "/trajectory.h5md")
    universe = MDAnalysis.Universe(folder + "/trajectory.h5md")
    assert len(universe.trajectory) == len(frames) > 1
    for got, atoms in zip(universe.trajectory, frames):
        assert got.time == atoms.info["step"] and got.data["particle_number"] == len(atoms)
        close(got.positions[:len(atoms)], atoms.positions, rtol=1e-6)
        close(got.dimensions, atoms.cell.cellpar(), rtol=1e-6)
named = MDAnalysis.Universe(sys.argv[2] + "/trajectory.xyz", sys.argv[2] + "/trajectory.h5", format="H5MD")
assert len(named.select_atoms("name Kr")) == 20
`
