package main

import (
	"fmt"
	"strings"
)

const cassandraWater = `# Atom_Info
3
1 OW O 15.999 -0.8476 LJ 78.19743 3.16556
2 HW H 1.008 0.4238 LJ 0.0 0.0
3 HW H 1.008 0.4238 LJ 0.0 0.0

# Bond_Info
2
1 1 2 fixed 1.0
2 1 3 fixed 1.0

# Angle_Info
1
1 2 1 3 fixed 109.47

# Dihedral_Info
0

# Improper_Info
0

# Intra_Scaling
0. 0. 0. 1.
0. 0. 0. 1.

# Fragment_Info
1
1 3 1 2 3

# Fragment_Connectivity
0

END
`

// sections make up an input, in which each ends in a blank line.
func sections(list ...string) string { return "# " + strings.Join(list, "\n\n# ") + "\n\nEND\n" }

func cassandraInput(trials int) string {
	return sections(
		"Run_Name\nwater", "Sim_Type\nnvt", "Nbr_Species\n1", fmt.Sprintf("VDW_Style\nlj cut %.1f", waterCutoff),
		fmt.Sprintf("Charge_Style\ncoul ewald %.1f 1e-5", waterCutoff), "Seed_Info\n1 2", "Rcutoff_Low\n0.85", "Pair_Energy\ntrue",
		fmt.Sprintf("Molecule_Files\nspce.mcf %d", waters), fmt.Sprintf("Box_Info\n1\ncubic\n%g", waterEdge), "Temperature_Info\n300.0",
		"Move_Probability_Info", "Prob_Translation\n0.5\n0.25", "Prob_Rotation\n0.5\n23.0", "Done_Probability_Info",
		fmt.Sprintf("Start_Type\nmake_config %d", waters), "Run_Type\nproduction 1000000",
		fmt.Sprintf("Simulation_Length_Info\nunits steps\nprop_freq 1000000\ncoord_freq 1000000\nrun %d", trials),
		"Property_Info 1\nenergy_total", "Fragment_Files\nspce.dat 1", "CBMC_Info\nkappa_ins 12\nrcut_cbmc 6.5",
	)
}

// runCassandra makes half translations and half rotations, and lets it keep the energy of each pair.
func (b *bench) runCassandra(trials int) (usage, error) {
	return b.runPeer(map[string]string{
		"water.inp": cassandraInput(trials), "spce.mcf": cassandraWater,
		"spce.dat": "1\n300.0 0.0\nO 0.0 0.0 0.0\nH 0.81649 0.57736 0.0\nH -0.81649 0.57736 0.0\n",
	}, trials, b.cassandra, "water.inp")
}
