package jobs

import (
	"os"
	"testing"
)

func TestRefusedModels(t *testing.T) {
	const cut = `;cutoff = 2.5;truncation = "cut"`
	for model, want := range map[string]string{
		``:                            "job.toml:1: model.potential: missing",
		`potential = "lenard-jones"`:  `job.toml:2: model.potential: `,
		`potential = "lennard-jones"`: "job.toml:1: model.cutoff: missing",
		`potential = "morse";alpha = 6;cutoff = 2`:                            "model.truncation: missing",
		`potential = "lennard-jones";sigma = 3.4` + cut:                       "job.toml:4: model.cutoff: 2.5 does not reach beyond sigma = 3.4",
		`potential = "lennard-jones";epsilon = -1` + cut:                      "job.toml:3: model.epsilon: must be above 0",
		`potential = "lennard-jones";alpha = 6` + cut:                         "job.toml:3: model.alpha: not used by this canonical job for the lennard-jones potential",
		`potential = "hard-sphere";cutoff = 2`:                                "job.toml:3: model.cutoff: not used",
		`potential = "hard-sphere";epsilon = 2`:                               "job.toml:3: model.epsilon: not used",
		`potential = "ideal-gas";sigma = 2`:                                   "job.toml:3: model.sigma: not used",
		`potential = "square-well"`:                                           "model.width: missing",
		`potential = "square-well";width = 0.5`:                               "job.toml:3: model.width: ",
		`potential = "soft-sphere"` + cut:                                     "model.exponent: missing",
		`potential = "soft-sphere";exponent = 3` + cut:                        "job.toml:3: model.exponent: ",
		`potential = "yukawa"` + cut:                                          "model.kappa: missing",
		`potential = "yukawa";kappa = 99` + cut:                               "job.toml:3: model.kappa: kappa·sigma is 99",
		`potential = "yukawa";kappa = 2;epsilon = 0` + cut:                    "job.toml:4: model.epsilon: must not be 0",
		`potential = "yukawa";kappa = 2;epsilon = -1;hard_core = false` + cut: "job.toml:5: model.hard_core: an attractive Yukawa potential collapses",
		`potential = "morse"` + cut:                                           "model.alpha: missing",
		`potential = "morse";alpha = 2.7` + cut:                               "job.toml:3: model.alpha: alpha·sigma is 2.7, and must be above ln 16",
		`potential = "morse";alpha = 31` + cut:                                "job.toml:3: model.alpha: alpha·sigma is 31, above the limit",
	} {
		t.Run(model, func(t *testing.T) {
			_, err := planOf(t, "[model];"+model+";[system];box = 8;particles = 9;[state];temperature = 1"+byCanonical)
			wantBadInput(t, err, want)
		})
	}
}

func TestRefusedSystems(t *testing.T) {
	for system, want := range map[string]string{
		``:                                        "job.toml:3: system.particles: missing; give two of",
		`density = 0.5`:                           "system.particles: missing; give two of",
		`box = 8`:                                 "system.particles: missing; give particles or density",
		`particles = 9`:                           "system.density: missing",
		`box = 8;particles = 9;density = 0.5`:     "job.toml:6: system.density: follows from box and particles",
		`box = 8;particles = 0`:                   "job.toml:5: system.particles: there are no particles",
		`box = 8;density = 1e-5`:                  "job.toml:5: system.density: there are no particles",
		`particles = 0;density = 1`:               "job.toml:4: system.particles: 0 particles give the box no size",
		`box = 1000;particles = 3e7`:              "system.particles: 30000000 particles are more than the limit",
		`box = 5;particles = 1e5`:                 "system.particles: the density is 800/sigma³",
		`particles = 200;density = 1.42`:          "job.toml:5: system.density: there is no room for 200 particles",
		`particles = 2;density = 0.5`:             "job.toml:4: system.particles: the box is 1.5874 wide and must be at least",
		`box = [8, 8, 1.5];particles = 2`:         "job.toml:4: system.box: the box is 1.5 wide",
		`box = 1e6;particles = 2`:                 "system.box: the box is wider than the limit",
		`box = -8;particles = 2`:                  "system.box: expected a positive edge",
		`box = [8, 8];particles = 2`:              "system.box: expected a positive edge",
		`box = [[8, 0, 0], [0, 8, 0], [8, 8, 0]]`: "system.box: expected a positive edge",
		`box = [[8, 0, 0], [0, 8], [0, 0, 8]]`:    "system.box: expected a positive edge",
		`box = { edge = 8 }`:                      "system.box: expected a number or a list",

		`cells = [4, 4, 4];density = 1`:                     "job.toml:4: system.cells: counts the unit cells of a crystal",
		`lattice = "fcc";density = 1`:                       "system.cells: missing",
		`lattice = "fcc";cells = 4`:                         "system.density: missing",
		`lattice = "fcc";cells = [4, 4];density = 1`:        "job.toml:5: system.cells: expected one number or three",
		`lattice = "fcc";cells = 1;density = 1`:             "job.toml:5: system.cells: the box is 1.5874 wide",
		`lattice = "fcc";cells = 4;density = 1;box = 8`:     "job.toml:6: system.density: follows from the box and the lattice",
		`lattice = "fcc";cells = 4;particles = 256;box = 8`: "job.toml:6: system.particles: follows from the lattice and its cells",
		`lattice = "fcc";particles = 300;density = 1`:       "job.toml:5: system.particles: 300 particles do not fill a cube of fcc cells, as 256 or 500 would",
		`lattice = "sc";cells = 4;density = 1.1`:            "job.toml:6: system.density: the sites of the sc lattice overlap",
		`lattice = "sc";cells = 1000;density = 0.5`:         "1000000000 particles are more than the limit",

		`configuration = "pair.xyz";box = 8`: "job.toml:4: system.configuration: gives the box and the particles",
		`configuration = "absent.xyz"`:       "job.toml:4: system.configuration: absent.xyz: no such file",
		`configuration = "short.xyz"`:        "job.toml:4: system.configuration: short.xyz:",
		`configuration = "overlap.xyz"`:      `job.toml:4: system.configuration: particles overlap in "overlap.xyz"`,
	} {
		t.Run(system, func(t *testing.T) {
			_, err := planOf(t, hardSpheres+"[system];"+system+byCanonical)
			wantBadInput(t, err, want)
		})
	}
}

func TestRefusedJobs(t *testing.T) {
	const (
		fluid = hardSpheres + "[system];box = 8;particles = 200" + byCanonical // seven lines
		npt   = fluid + "[state];pressure = 1;"
		muVT  = fluid + "[state];ln_activity = 1;"
		warm  = ";[state];temperature = 1"
	)
	for _, test := range []struct{ job, want string }{
		{hardSpheres + "[system];box = 8;particles = 9", "job.toml: method.name: missing"},
		{lennardJones + "[system];box = 8;particles = 9" + byCanonical, "job.toml: state.temperature: missing"},
		{lennardJones + "[system];box = 4.9;particles = 9" + warm + byCanonical, "job.toml:6: system.box: the box is 4.9 wide and must be at least 5,"},
		{lennardJones + `[system];configuration = "coincide.xyz"` + warm + byCanonical, "particles overlap"},
		{lennardJones + "[system];particles = 200" + warm + ";pressure = 0" + byCanonical, "system.density: missing"},
		{`[model];potential = "ideal-gas";[system];box = [1, 1, 1e-7];particles = 1` + byCanonical, "system.box: the box is narrower than the limit"},
		{npt + "ln_activity = 1", "job.toml:10: state.ln_activity: with pressure as well"},
		{fluid + "[state];pressure = 0", "job.toml:9: state.pressure: must be above 0"},

		{fluid + "[moves];translate = 1;insert_delete = 1", "job.toml:10: moves.insert_delete: would change the number of particles"},
		{muVT + "[moves];insert_delete = 1;volume = 1", "job.toml:12: moves.volume: would change the volume"},
		{fluid + "[moves];translate = 0", "job.toml:9: moves.translate: must be above 0"},
		{npt + "[moves];translate = 1", "job.toml:10: moves.volume: must be above 0"},
		{npt + "[moves];volume = 1", "job.toml:10: moves.translate: must be above 0"},
		{muVT + "[moves];translate = 1", "job.toml:10: moves.insert_delete: must be above 0"},
		{muVT + "[moves];insert_delete = 1;max_step = 0.1", "job.toml:12: moves.max_step: not used"},
		{fluid + "[moves];max_volume_step = 0.1", "job.toml:9: moves.max_volume_step: not used"},

		{fluid + "[run];precision = {}", "job.toml:9: run.precision: is empty"},
		{fluid + "[run];precision = { presure = 1 }", "job.toml:9: run.precision: this job has no result presure; did you mean pressure?"},
		{fluid + "[run];precision = { ln_activity = 1 }", "no result ln_activity; it has energy, density"},
		{fluid + "[run];trajectory_every = 199", "job.toml:9: run.trajectory_every: must be at least 200"},
		{hardSpheres + "[system];box = 8;particles = 0;[state];ln_activity = 1" + byCanonical + "[run];trajectory_every = 500", "must be at least 512"},
		{fluid + "[run];walkers = 5000", "job.toml:9: run.walkers: "},
		{hardSpheres + "[system];box = 99;particles = 5e4" + byCanonical + "[run];walkers = 4000", "run.walkers: with 50000 particles each the limit is 2000"},
	} {
		t.Run(test.want, func(t *testing.T) {
			_, err := planOf(t, test.job)
			wantBadInput(t, err, test.want)
			wantBadInput(t, Run(t.Context(), "job.toml", Options{}), test.want)
			if _, err := os.Stat("job"); err == nil {
				t.Error("the refused job made its folder")
			}
		})
	}
}

// Looking at a key, to check it or to read its file, must not pass for using it.
func TestKeysThatAMethodOnlyLooksAtAreRefused(t *testing.T) {
	const well = `[model];potential = "square-well";width = 1.5;truncation = "tail"`
	for _, test := range [][2]string{
		{lennardJones + `[system];box = 8;configuration = "pair.xyz";[method];name = "track";temperatures = 1`, "system.configuration"},
		{hardSpheres + `cutoff = 2;[system];lattice = "fcc";cells = 4;density = 1.1;[method];name = "integration"`, "model.cutoff"},
		{well + `;[system];box = 8;[method];name = "critical-point"`, "model.truncation"},
		{well + byDiagram + ";temperatures = [1, 2]", "model.truncation"},
	} {
		t.Run(test[1], func(t *testing.T) {
			_, err := planOf(t, test[0])
			wantBadInput(t, err, test[1]+": not used")
		})
	}
}
