package mpi

import (
	"fmt"
	"os"
	"strconv"
)

// Launched reports whether a launcher such as mpirun, srun or aprun started
// this process as a rank, so that it should call [RunWorld].
//
// It is false for a command run directly in a batch script or in an interactive
// SLURM shell, and for a single task of an srun that offers no MPI.
func Launched() bool {
	return currentLauncher().name != ""
}

// A launcher is what the environment says about how this process was started.
// The zero value means that it was started directly.
type launcher struct {
	name       string
	rank, size int  // the size is 0 if the launcher does not say
	several    bool // the process has company, or cannot tell which rank it is
	bare       bool // srun, with no process-management interface for MPI to use
}

// started says what the launcher did, for a message.
func (l launcher) started() string {
	if l.size == 0 {
		return l.name + " started several processes"
	}
	return fmt.Sprintf("%s started %d processes", l.name, l.size)
}

// maxStepID is the highest number that srun gives a step. Those above it stand
// for the batch script, the interactive shell and the like.
const maxStepID = 0xfffffff0

func currentLauncher() launcher {
	return findLauncher(os.Getenv, hasTerminal())
}

// findLauncher looks for the innermost launcher first: mpirun inside a SLURM job
// starts its own daemons with srun, and the ranks inherit SLURM's variables.
func findLauncher(getenv func(string) string, terminal bool) launcher {
	has := func(name string) bool { return getenv(name) != "" }
	from := func(name, rankVariable, sizeVariable string) launcher {
		number := func(variable string) int {
			n, _ := strconv.Atoi(getenv(variable))
			return n
		}
		l := launcher{name: name, rank: number(rankVariable), size: number(sizeVariable)}
		onNode := max(number("MPI_LOCALNRANKS"), number("PALS_LOCAL_SIZE"))
		l.several = l.size > 1 || l.size == 0 && (l.rank > 0 || onNode > 1 || !has(rankVariable))
		return l
	}
	stepID, err := strconv.ParseUint(getenv("SLURM_STEP_ID"), 10, 64)
	inStep := err == nil && stepID <= maxStepID

	switch {
	case has("OMPI_COMM_WORLD_SIZE"):
		return from("Open MPI's mpirun", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE")
	case has("PMI_SIZE") && has("MPI_LOCALNRANKS"):
		return from("MPICH's mpiexec", "PMI_RANK", "PMI_SIZE")
	case has("MV2_COMM_WORLD_RANK"):
		return from("MVAPICH's mpirun_rsh", "MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE")
	case has("MVP_COMM_WORLD_RANK"):
		return from("MVAPICH's mpirun_rsh", "MVP_COMM_WORLD_RANK", "MVP_COMM_WORLD_SIZE")
	case has("MPIRUN_RANK"):
		return from("MVAPICH's mpirun_rsh", "MPIRUN_RANK", "MPIRUN_NPROCS")
	case has("PMI_PORT") && has("PMI_RANK"):
		return from("the launcher", "PMI_RANK", "PMI_SIZE")
	case has("PMI_PORT"):
		return from("the launcher", "PMI_ID", "PMI_SIZE")
	case has("SLURM_PTY_PORT") && terminal:
		return launcher{} // a command typed into the shell of "srun --pty"
	case inStep:
		l := from("srun", "SLURM_PROCID", "SLURM_STEP_NUM_TASKS")
		l.bare = !has("PMIX_RANK") && !has("PMI_RANK")
		if l.bare && l.size <= 1 {
			return launcher{}
		}
		return l
	case has("PALS_RANKID"): // after srun, which imitates Cray's launchers
		return from("Cray's PALS", "PALS_RANKID", "PMI_SIZE")
	case has("ALPS_APP_PE"):
		return from("Cray's aprun", "ALPS_APP_PE", "PMI_SIZE")
	case has("PMI_RANK"):
		return from("the launcher", "PMI_RANK", "PMI_SIZE")
	case has("PMIX_RANK"):
		return from("the launcher", "PMIX_RANK", "PMIX_SIZE")
	}
	return launcher{}
}

func hasTerminal() bool {
	terminal, err := os.Open("/dev/tty")
	return err == nil && terminal.Close() == nil
}
