package jobs

import "testing"

func TestOnlyCubicCrystalsKeepTheirShape(t *testing.T) {
	const (
		pressed  = hardSpheres + `[state];pressure = 15;[system];`
		bySwitch = `;[method];name = "lattice-switch";`
	)
	for job, free := range map[string]bool{
		`lattice = "fcc";cells = [3, 4, 5];density = 1.1` + byCanonical:                   false,
		`lattice = "fcc";cells = [3, 4, 4];box = [4.8, 6.4, 6.4]` + byCanonical:           false,
		`lattice = "fcc";cells = 4;box = [6.2, 6.2, 6.4]` + byCanonical:                   true,
		`lattice = "hcp";cells = 4;density = 1.1` + byCanonical:                           true,
		`lattice = "hcp";cells = 4;density = 1.1;[moves];box = "isotropic"` + byCanonical: false,
		`lattice = "fcc";close_packed = [6, 6, 6];density = 1.1` + byCanonical:            true,
		`close_packed = [6, 6, 6];density = 1.1` + bySwitch + `phases = ["fcc", "hcp"]`:   true,
		`cells = 4;density = 1.1` + bySwitch + `phases = ["bcc", "hcp"]`:                  true,
		`cells = 4;density = 1.1` + bySwitch + `phases = ["fcc", "bcc"]`:                  false,
	} {
		p, err := planOf(t, pressed+job)
		if err != nil {
			t.Fatal(err)
		}
		if p.Setup.Moves.Rescale.Anisotropic != free {
			t.Errorf("%s: free edges should be %v", job, free)
		}
	}
}
