package slurm

import (
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestJobEnvironment(t *testing.T) {
	kept := strings.Fields(`PATH=/bin SLURM_CONF=/a SLURM_CLUSTERS=north SLURM_MPI_TYPE=pmix SBATCH_ACCOUNT=a
		SBATCH_WAIT_ALL_NODES=1 SBATCH_EXPORT=ALL,A=1 PMIX_MCA_gds=hash PMI_TIME=900`)
	inherited := strings.Fields(`SLURM_CPU_BIND=mask_cpu:0x4 SLURM_MEM_PER_NODE=9 SLURM_NTASKS_PER_NODE=1 SLURM_STEP_ID=0
		SLURM_EXPORT_ENV=NONE SRUN_CPUS_PER_TASK=8 PMI_FD=5 PMIX_RANK=0`)
	environment, ignored := jobEnvironment(slices.Concat(inherited, kept, []string{"SBATCH_EXPORT=NONE", "SBATCH_WAIT="}))
	if diff := cmp.Diff(kept, environment) + cmp.Diff([]string{"SBATCH_EXPORT", "SBATCH_WAIT"}, ignored); diff != "" {
		t.Error(diff)
	}
}
