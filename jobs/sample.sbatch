#!/bin/bash
# Written by "binodal submit". It runs the job, has it save a checkpoint before
# the time limit, and goes back into the queue until the job has finished.
#
#SBATCH --job-name=binodal
#SBATCH --ntasks=32
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --export=ALL
#SBATCH --open-mode=append
#SBATCH --output=/scratch/ada/lj-boundary/slurm.log
#SBATCH --partition=compute
#SBATCH --account physics

binary=/home/ada/bin/binodal
job=/home/ada/lj-boundary.toml
folder=/scratch/ada/lj-boundary
run_options=(--walltime 3h57m30s)
site_options=(--partition=compute --account physics)

# Ranks need the whole environment, and SLURM's commands must see just this job.
export SLURM_EXPORT_ENV=ALL
unset SRUN_EXPORT_ENV SLURM_CLUSTERS "${!SQUEUE_@}" "${!SCONTROL_@}"

launcher=(mpirun -np "$SLURM_NTASKS")

# Intel's mpirun is a shell script around mpiexec.hydra, and passes on no signal.
if [[ $(mpirun --version 2>&1) == *"Intel(R) MPI"* ]]; then
	launcher[0]=mpiexec.hydra
	[[ $I_MPI_HYDRA_BOOTSTRAP$I_MPI_HYDRA_BOOTSTRAP_EXEC ]] || export I_MPI_HYDRA_BOOTSTRAP=slurm
fi

say() { echo "$(date '+%F %T') job $SLURM_JOB_ID: $*"; }

trials() {
	local count
	count=$(sed -n 's/^  "trials": \([0-9]*\).*/\1/p' "$folder/result.json" 2>/dev/null)
	echo "${count:-0}"
}

# SLURM sends USR1 as the time limit nears, and TERM to end the job.
warn() {
	signaled=yes
	kill -USR1 %% 2>/dev/null
}
terminated=''
trap warn USR1
trap 'terminated=yes; warn' TERM

# The run goes in the background, since bash runs no trap during a command. A
# warning that comes while the launcher is starting is ignored rather than fatal;
# --walltime then stops the run.
before=$(trials)
say "starting at $before trials"
(
	trap '' USR1
	exec "${launcher[@]}" "$binary" run "$job" -o "$folder" "${run_options[@]}"
) &
pid=$!
signaled=yes
while [[ $signaled ]]; do
	signaled=''
	wait "$pid"
	status=$?
done

# A canceled run also exits with 75, so ask SLURM what happened.
state=$(squeue --noheader --states=all --jobs="$SLURM_JOB_ID" --format='%T %r')
if [[ $state == *TimeLimit ]]; then
	say "reached the time limit"
elif [[ $terminated || $state == COMPLETING* || $state == CANCEL* ]]; then
	say "ended by SLURM or by scancel"
	exit 75
elif ((status == 0)); then
	say "finished"
	exit 0
elif ((status != 75)); then
	say "failed with status $status"
	exit "$status"
fi

# The file counts the rounds in a row that added no trials.
stalls_file=$folder/submit.stalls
if (($(trials) > before)); then
	rm -f "$stalls_file"
elif ! echo "$SLURM_JOB_ID" >>"$stalls_file" || (($(wc -l <"$stalls_file") >= 3)); then
	say "giving up, because the run makes no progress: look for errors above, or submit with a longer --time"
	rm -f "$stalls_file"
	exit 1
fi

say "stopped at $(trials) trials; going back into the queue"
if ! scontrol requeue "$SLURM_JOB_ID"; then
	say "cannot requeue; submitting a new job"
	unset SBATCH_CLUSTERS "${!SLURM_MEM_PER_@}"
	unset SBATCH_ARRAY_INX SBATCH_ERROR SBATCH_EXPORT SBATCH_INPUT SBATCH_OPEN_MODE SBATCH_OUTPUT SBATCH_SIGNAL SBATCH_TIMELIMIT SBATCH_WAIT
	sbatch "${site_options[@]}" --dependency="afterany:$SLURM_JOB_ID" "$0" || exit 1
fi
exit 75

# checksum d8f0686e
