// Package slurm writes and submits a batch script that resumes a run until it is
// done. The script's logic is in script.sbatch; jobs/sample.sbatch shows it filled in.
package slurm

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// The files that a submission keeps in the output folder.
const (
	scriptFile = "submit.sbatch"
	logFile    = "slurm.log"
	stallsFile = "submit.stalls"
)

// A Submission is a run to hand to SLURM.
type Submission struct {
	Binary, JobFile, Folder string // absolute paths, valid on the compute nodes

	Tasks      int
	Time       string   // the limit of one round, in any of sbatch's forms or as a Go duration
	Launcher   string   // "mpirun" or "srun"
	Settings   []string // for --set
	SbatchArgs []string // the site's options, such as the partition and the account
}

// Submitted reports whether a run was ever submitted with this output folder.
func Submitted(folder string) bool {
	_, err := os.Stat(filepath.Join(folder, scriptFile))
	return err == nil
}

// A Receipt is sbatch's answer.
type Receipt struct {
	ID      string
	Cluster string   // empty for the local one
	Ignored []string // the variables in the environment that would have spoiled the job
}

// jobNumber finds the answer of sbatch --parsable among any notices from the site.
var jobNumber = regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?$`)

// Submit writes the script to submit.sbatch in the output folder, and queues it.
// All rounds append to slurm.log beside it.
func (s Submission) Submit() (Receipt, error) {
	first := !Submitted(s.Folder)
	path, err := s.writeScript()
	if err != nil {
		return Receipt{}, err
	}

	// SBATCH_* variables outrank a script's directives, so the site's options are
	// repeated on the command line.
	var receipt Receipt
	var complaints strings.Builder
	command := exec.Command("sbatch", slices.Concat([]string{"--parsable"}, s.SbatchArgs, []string{path})...)
	command.Env, receipt.Ignored = jobEnvironment(os.Environ())
	command.Stderr = &complaints
	answer, err := command.Output()
	said := strings.TrimSpace(complaints.String() + string(answer))
	if err != nil {
		err = fmt.Errorf("sbatch refused the job (%w): %s", err, said)
		if first { // or the folder would pass for submitted
			err = errors.Join(err, os.Remove(path))
		}
		return Receipt{}, err
	}
	match := jobNumber.FindStringSubmatch(string(answer))
	if match == nil {
		return Receipt{}, fmt.Errorf("sbatch gave no job number for %s, so check squeue before submitting again: %s", path, said)
	}
	receipt.ID, receipt.Cluster = match[1], match[2]
	return receipt, nil
}

// writeScript prepares the folder for a fresh series of rounds.
func (s Submission) writeScript() (path string, err error) {
	script, err := s.Script()
	if err != nil {
		return "", err
	}
	path = filepath.Join(s.Folder, scriptFile)
	if err := os.MkdirAll(s.Folder, 0o777); err != nil {
		return "", fmt.Errorf("cannot create the output folder: %w", err)
	}
	if err := os.WriteFile(path, []byte(script), 0o666); err != nil {
		return "", fmt.Errorf("cannot write the batch script: %w", err)
	}
	if err := os.Remove(filepath.Join(s.Folder, stallsFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", err
	}
	return path, nil
}
