#!/bin/bash
# Adds a checkpoint to those that every later version must be able to resume.
#
#   scripts/keep-checkpoint.sh NAME JOB.toml TRIALS [--set KEY=VALUE]...
#
# It writes NAME.h5.gz, and its results as NAME.json and NAME.TABLE.csv, to
# internal/e2e/testdata/format2, where TestKeptCheckpointsResume finds them. Choose a small
# system, and just enough trials for results. Once a version is released, its files
# must not be remade.
set -euo pipefail

if (($# < 3)); then
	echo "usage: $0 NAME JOB.toml TRIALS [--set KEY=VALUE]..." >&2
	exit 2
fi
root=$(dirname "$0")/..
kept=$root/internal/e2e/testdata/format2/$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

make -s -C "$root" build
"$root/bin/binodal" run "$2" -o "$scratch" --ranks 2 \
	--set run.trials="$3" --set run.max_time=1000h "${@:4}"

tables=()
for table in coexistence states; do
	if [[ -f $scratch/$table.csv ]] && (($(wc -l <"$scratch/$table.csv") > 1)); then tables+=("$table.csv"); fi
done
if ! grep -q '"status": "budget"' "$scratch/result.json"; then
	echo "$0: the run ended before its budget, so it cannot be continued: give fewer trials" >&2
	exit 1
elif ((${#tables[@]} == 0)) && ! grep -q '"value":' "$scratch/result.json"; then
	echo "$0: the run has no results to compare with: give more trials" >&2
	exit 1
fi
gzip -9n <"$scratch/checkpoint.h5" >"$kept.h5.gz"
cp "$scratch/result.json" "$kept.json"
for table in "${tables[@]}"; do cp "$scratch/$table" "$kept.$table"; done
wc -c "$kept.h5.gz"
