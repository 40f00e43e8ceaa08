package slurm

import (
	"fmt"
	"path/filepath"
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

// checkSiteOption refuses a word that sbatch would take for the script's name,
// and the options that would stop the script from working.
func checkSiteOption(option []string) error {
	name, _, hasValue := strings.Cut(option[0], "=")
	if !strings.HasPrefix(name, "-") || len(option) > 2 || hasValue && len(option) > 1 {
		return fmt.Errorf("%q is not an sbatch option: write options as --name=value", strings.Join(option, " "))
	}
	if !strings.HasPrefix(name, "--") {
		name = name[:min(len(name), 2)] // as in -t30
	}
	var reason string
	switch name {
	case "-t", "--time", "--time-min":
		reason = "the script must know the time limit, so give --time before the --"
	case "-n", "--ntasks":
		reason = "give --ntasks before the --"
	case "--signal":
		reason = "the script needs it to warn the run before the time limit"
	case "-a", "--array":
		reason = "the jobs of an array would share one output folder, so submit each by itself"
	case "-W", "--wait":
		reason = "the job may continue under another number, so follow it with binodal status"
	case "--wrap":
		reason = "it would replace the script"
	default:
		return nil
	}
	return fmt.Errorf("the sbatch option %s cannot be passed on: %s", name, reason)
}
