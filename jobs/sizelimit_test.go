package jobs

import "testing"

// Each of these is too large to build at all, so its refusal can only come from the keys.
func TestLimitsOfSizeComeFirst(t *testing.T) {
	const (
		warm     = `[state];temperature = 1;[system];density = 1.1;`
		einstein = `;[method];name = "integration";`
	)
	for job, words := range map[string]string{
		`lattice = "fcc";cells = 200` + einstein:                                                       "system.cells: the integration of a crystal is limited to 588235 particles, and there are 32000000",
		`cells = 300` + einstein + `phases = ["fcc", "bcc"]`:                                           "there are 54000000",
		`cells = 300` + einstein + `phases = ["bcc", "hcp"]`:                                           "there are 108000000",
		`close_packed = [300, 300, 300]` + einstein + `phases = ["fcc", "hcp"]`:                        "system.close_packed: the integration",
		`particles = 3e7` + einstein:                                                                   "system.particles: the integration of a fluid",
		`box = 300` + einstein:                                                                         "system.box: the integration of a fluid",
		`lattice = "bcc";cells = 300;[method];name = "defects"`:                                        "system.cells: the method defects",
		`cells = 300;[method];name = "lattice-switch";switch = "normal-modes";phases = ["fcc", "bcc"]`: "system.cells: a switch of normal modes",
	} {
		_, err := planOf(t, lennardJones+warm+job)
		wantBadInput(t, err, words)
	}
}
