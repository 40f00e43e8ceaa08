package slurm

import (
	"regexp"
	"slices"
	"strings"
)

// overriding lists the variables by which sbatch would overrule what the script needs.
func overriding() []string {
	return []string{
		"SBATCH_ARRAY_INX", "SBATCH_ERROR", "SBATCH_EXPORT", "SBATCH_INPUT", "SBATCH_OPEN_MODE",
		"SBATCH_OUTPUT", "SBATCH_SIGNAL", "SBATCH_TIMELIMIT", "SBATCH_WAIT",
	}
}

// A shell within a job, such as an interactive one, has that job's bindings, memory,
// task counts and ranks in its environment. sbatch would hand them on, and srun would
// take them for options. Only the variables that describe the site are of use.
var (
	ofAnotherJob = regexp.MustCompile(`^(SLURM_|SRUN_|PMI_(RANK|SIZE|FD|PORT|ID|JOBID)$|PMIX_(RANK|NAMESPACE|HOSTNAME|SERVER_|DSTORE_))`)
	ofTheSite    = regexp.MustCompile(`^SLURM_(CONF|CONF_SERVER|JWT|SACK_SOCKET|CLUSTERS|HINT|UMASK|MPI_TYPE|PMIX_.*)$`)
)

// jobEnvironment returns the environment for sbatch, and so for the job, and the
// names of the user's settings that it lacks.
func jobEnvironment(own []string) (environment, ignored []string) {
	for _, setting := range own {
		name, value, _ := strings.Cut(setting, "=")
		switch {
		case slices.Contains(overriding(), name) && (name != "SBATCH_EXPORT" || !exportsAll(value)):
			ignored = append(ignored, name)
		case !ofAnotherJob.MatchString(name) || ofTheSite.MatchString(name):
			environment = append(environment, setting)
		}
	}
	return environment, ignored
}
