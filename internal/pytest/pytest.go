// Package pytest lets tests check our files and numbers with the Python libraries
// that users have.
package pytest

import (
	"os/exec"
	"testing"
)

// Run runs a script with arguments, and fails the test if the script fails.
// The system's interpreter comes first, since it sees the system's packages.
func Run(t *testing.T, script string, arguments ...string) {
	t.Helper()
	python, err := exec.LookPath("/usr/bin/python3")
	if err != nil {
		python = "python3"
	}
	command := exec.CommandContext(t.Context(), python, append([]string{"-c", script}, arguments...)...)
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%s, which needs h5py, ASE, pymbar and MDAnalysis: %v\n%s", python, err, output)
	}
}
