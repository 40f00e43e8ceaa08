package mpi

import (
	"strings"
	"testing"
)

func TestFindLauncher(t *testing.T) {
	const (
		batch = "SLURM_JOB_ID=7 SLURM_NTASKS=4 SLURM_PROCID=0 "
		step  = batch + "SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=3 "
	)
	for _, test := range []struct {
		name, environment string
		terminal          bool
		want              launcher
	}{
		{"a shell", "", true, launcher{}},
		{"a batch script", batch, false, launcher{}},
		{"the shell of salloc", batch + "SLURM_STEP_ID=4294967290 SLURM_STEP_NUM_TASKS=4", true, launcher{}},
		{"the shell of srun --pty", step + "SLURM_PTY_PORT=1 PMIX_RANK=0", true, launcher{}},
		{"a job submitted from that shell", step + "SLURM_PTY_PORT=1 PMIX_RANK=3", false, launcher{"srun", 3, 4, true, false}},
		{"srun -n 1", batch + "SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=1", false, launcher{}},
		{"srun", step, false, launcher{"srun", 3, 4, true, true}},
		{"srun --mpi=pmi2", step + "PMI_RANK=3 PMI_SIZE=4", false, launcher{"srun", 3, 4, true, false}},
		{"mpirun in a job", step + "OMPI_COMM_WORLD_RANK=5 OMPI_COMM_WORLD_SIZE=8 PMIX_RANK=5", false, launcher{"Open MPI's mpirun", 5, 8, true, false}},
		{"mpiexec in a job", step + "PMI_RANK=5 PMI_SIZE=8 MPI_LOCALNRANKS=2", false, launcher{"MPICH's mpiexec", 5, 8, true, false}},
		{"another PMI launcher", "PMI_RANK=1 PMI_SIZE=2", false, launcher{"the launcher", 1, 2, true, false}},
		{"another PMIx launcher", "PMIX_RANK=1", false, launcher{"the launcher", 1, 0, true, false}},
		{"its first rank", "PMIX_RANK=0", false, launcher{"the launcher", 0, 0, false, false}},
		{"mpiexec -pmi-port in a job", step + "PMI_PORT=a:1 PMI_ID=0 MPI_LOCALNRANKS=2", false, launcher{"the launcher", 0, 0, true, false}},
		{"mpiexec -pmi-port -np 1", "PMI_PORT=a:1 PMI_ID=0 MPI_LOCALNRANKS=1", false, launcher{"the launcher", 0, 0, false, false}},
		{"nothing but a port", "PMI_PORT=a:1", false, launcher{"the launcher", 0, 0, true, false}},
		{"a port and a rank", "PMI_PORT=a:1 PMI_RANK=2 PMI_SIZE=3", false, launcher{"the launcher", 2, 3, true, false}},
		{"MVAPICH 1", "MPIRUN_RANK=1 MPIRUN_NPROCS=2", false, launcher{"MVAPICH's mpirun_rsh", 1, 2, true, false}},
		{"MVAPICH 2 in a job", step + "MV2_COMM_WORLD_RANK=5 MV2_COMM_WORLD_SIZE=8", false, launcher{"MVAPICH's mpirun_rsh", 5, 8, true, false}},
		{"MVAPICH 3", "MVP_COMM_WORLD_RANK=0 MVP_COMM_WORLD_SIZE=1", false, launcher{"MVAPICH's mpirun_rsh", 0, 1, false, false}},
		{"aprun", batch + "ALPS_APP_PE=3", false, launcher{"Cray's aprun", 3, 0, true, false}},
		{"PALS", "PALS_RANKID=0 PALS_LOCAL_SIZE=12", false, launcher{"Cray's PALS", 0, 0, true, false}},
		{"srun on a Cray", step + "PALS_RANKID=3 PMI_RANK=3", false, launcher{"srun", 3, 4, true, false}},
		{"srun --pty on a Cray", step + "SLURM_PTY_PORT=1 PALS_RANKID=0 ALPS_APP_PE=0", true, launcher{}},
	} {
		variables := make(map[string]string)
		for setting := range strings.FieldsSeq(test.environment) {
			name, value, _ := strings.Cut(setting, "=")
			variables[name] = value
		}
		if got := findLauncher(func(name string) string { return variables[name] }, test.terminal); got != test.want {
			t.Errorf("%s: got %+v, want %+v", test.name, got, test.want)
		}
	}
}
