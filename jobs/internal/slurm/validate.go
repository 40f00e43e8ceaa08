package slurm

import (
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

func (s Submission) validate() error {
	if s.Tasks < 1 {
		return fmt.Errorf("--ntasks is %d: ask for at least 1", s.Tasks)
	}
	if s.Launcher != "mpirun" && s.Launcher != "srun" {
		return fmt.Errorf("--launcher is %q: choose mpirun or srun", s.Launcher)
	}
	paths := []string{s.Binary, s.JobFile, s.Folder}
	for _, path := range paths {
		if !filepath.IsAbs(path) {
			return fmt.Errorf("the path %q is not absolute", path)
		}
	}
	for _, word := range slices.Concat(paths, s.SbatchArgs) {
		if strings.ContainsFunc(word, unicode.IsControl) {
			return fmt.Errorf("%q holds a line break or other control character, which a batch script cannot carry: remove it", word)
		}
	}
	if strings.Contains(s.Folder, `\`) {
		return fmt.Errorf("SLURM cannot write a log in %s, because it drops backslashes: choose another output folder", s.Folder)
	}
	for _, option := range groupOptions(s.SbatchArgs) {
		if err := checkSiteOption(option); err != nil {
			return err
		}
	}
	return nil
}

// CheckLauncher refuses a launcher that would fail after the wait in the queue.
// The library is named as by mpi.Library.
func (s Submission) CheckLauncher(library string) error {
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH: submit from a login node of the cluster, or use --dry-run to see the script")
	}
	path, err := exec.LookPath(s.Launcher)
	switch {
	case library == "none" && s.Tasks > 1:
		return fmt.Errorf("this program was built without MPI, so it cannot run on %d tasks: rebuild it with MPI", s.Tasks)
	case err != nil && s.Launcher == "mpirun":
		return errors.New("mpirun is not on the PATH: load the MPI module that this program was built with, or use --launcher srun")
	case err != nil:
		return fmt.Errorf("%s is not on the PATH: submit from a login node of the cluster", s.Launcher)
	case s.Launcher == "srun" || s.Tasks == 1:
		return nil
	}
	// A launcher that does not say what it is gets the benefit of the doubt.
	version, _ := exec.Command(path, "--version").Output()
	foreign := openMPILauncher
	if strings.HasPrefix(library, "Open MPI") {
		foreign = hydraLauncher
	}
	if foreign.Match(version) {
		return fmt.Errorf("%s cannot start this program, which was built with %s: load that library's module, or use --launcher srun", path, library)
	}
	return nil
}

// What the two families of mpirun answer to --version.
var (
	openMPILauncher = regexp.MustCompile(`\(Open MPI\)|\(OpenRTE\)`)
	hydraLauncher   = regexp.MustCompile(`HYDRA|Intel\(R\) MPI`)
)
