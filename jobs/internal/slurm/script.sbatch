#!/bin/bash
# Written by "binodal submit". It runs the job, has it save a checkpoint before
# the time limit, and goes back into the queue until the job has finished.
#
#SBATCH --job-name=binodal
#SBATCH --ntasks={{.Tasks}}
#SBATCH --time={{.Limit}}
{{- if .Limit}}
#SBATCH --signal=B:USR1@{{.Limit.Warning.Seconds}}
{{- end}}
#SBATCH --requeue
#SBATCH --export=ALL
#SBATCH --open-mode=append
#SBATCH --output={{directive .Log}}
{{- range .SiteOptions}}
#SBATCH{{range .}} {{directive .}}{{end}}
{{- end}}

binary={{shell .Binary}}
job={{shell .JobFile}}
folder={{shell .Folder}}
run_options=({{words .RunOptions}})
site_options=({{words .SbatchArgs}})

# Ranks need the whole environment, and SLURM's commands must see just this job.
export SLURM_EXPORT_ENV=ALL
unset SRUN_EXPORT_ENV SLURM_CLUSTERS "${!SQUEUE_@}" "${!SCONTROL_@}"

{{if eq .Launcher "srun" -}}
# Every rank exits with 75 after a checkpoint, and none must be killed for that.
launcher=(srun --ntasks="$SLURM_NTASKS" --kill-on-bad-exit=0 --wait=60)

# Unless the user or the site has chosen how ranks find each other, suit the library.
if [[ ${SLURM_MPI_TYPE:-none} == none ]] && scontrol show config | grep -Eq '^MpiDefault *= *(none|\(null\))'; then
	case $("$binary" version) in
	*"Open MPI"*) launcher+=(--mpi=pmix) ;;
	*) launcher+=(--mpi=pmi2) ;;
	esac
fi
{{- else -}}
launcher=(mpirun -np "$SLURM_NTASKS")

# Intel's mpirun is a shell script around mpiexec.hydra, and passes on no signal.
if [[ $(mpirun --version 2>&1) == *"Intel(R) MPI"* ]]; then
	launcher[0]=mpiexec.hydra
	[[ $I_MPI_HYDRA_BOOTSTRAP$I_MPI_HYDRA_BOOTSTRAP_EXEC ]] || export I_MPI_HYDRA_BOOTSTRAP=slurm
fi
{{- end}}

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
stalls_file=$folder/{{.StallsFile}}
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
	unset {{words .Overriding}}
	sbatch "${site_options[@]}" {{if .NamesClusters}}--clusters="$SLURM_CLUSTER_NAME" {{end}}--dependency="afterany:$SLURM_JOB_ID" "$0" || exit 1
fi
exit 75
