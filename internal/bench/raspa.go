package main

import "fmt"

// runRASPA makes half translations and half rotations, in cycles of one trial for each molecule. They count as its
// warm-up, in which it measures nothing.
func (b *bench) runRASPA(trials int) (usage, error) {
	atom := func(name string, mass, charge float64) string {
		return fmt.Sprintf(`{"name": %[1]q, "element": %[1]q, "print_as": %[1]q, "print_to_output": true, "framework": false, "mass": %g, "charge": %g}`, name, mass, charge)
	}
	return b.runPeer(map[string]string{
		"force_field.json": fmt.Sprintf(`{"PseudoAtoms": [%s, %s], "MixingRule": "Lorentz-Berthelot",
			"SelfInteractions": [{"name": "O", "type": "lennard-jones", "parameters": [78.19743, 3.16556]}, {"name": "H", "type": "lennard-jones", "parameters": [0.0, 1.0]}],
			"TruncationMethod": "truncated", "TailCorrections": false, "CutOffVDW": %.1[3]f, "CutOffCoulomb": %.1[3]f, "EwaldPrecision": 1e-5}`,
			atom("O", 15.999, -0.8476), atom("H", 1.008, 0.4238), waterCutoff),
		"spce.json": `{"Type": "rigid", "CriticalTemperature": 640.0, "CriticalPressure": 1.6e7, "AcentricFactor": 0.34,
			"pseudoAtoms": [["O", [0.0, 0.0, 0.0]], ["H", [0.81649, 0.57736, 0.0]], ["H", [-0.81649, 0.57736, 0.0]]]}`,
		"simulation.json": fmt.Sprintf(`{"SimulationType": "MonteCarlo", "NumberOfInitializationCycles": %d, "NumberOfCycles": 5, "PrintEvery": 100000,
			"Systems": [{"Type": "Box", "BoxLengths": [%[2]g, %[2]g, %[2]g], "ExternalTemperature": 300.0, "ChargeMethod": "Ewald"}],
			"Components": [{"Name": "spce", "CreateNumberOfMolecules": %d, "TranslationProbability": 0.5, "RotationProbability": 0.5}]}`,
			trials/waters, waterEdge, waters),
	}, trials, b.raspa)
}
