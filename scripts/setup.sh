#!/bin/bash
# Makes sure that the named tools are there. On Debian and Ubuntu it installs the
# missing ones, saying so first; elsewhere it names them.
#
#   scripts/setup.sh NEED...
#
# MPI, MPICC and HDF5_DIR mean what they do in the Makefile. A library chosen with
# them is the user's own, and nothing is installed in its place.
set -euo pipefail

has() { command -v "$1" >/dev/null; }
has_library() { pkg-config --exists "$1" 2>/dev/null; }
has_daemon() { has "$1" || [[ -x /usr/sbin/$1 ]]; }
compiles() { echo '#include <stdlib.h>' | "${CC:-gcc}" -E - &>/dev/null; }

# Importing would take a second.
has_python_modules() {
	/usr/bin/python3 -c 'import sys, importlib.util as u; sys.exit(not all(map(u.find_spec, sys.argv[1:])))' "$@" 2>/dev/null
}

die() {
	printf '%s\n' "$@" >&2
	exit 1
}

packages=() descriptions=()

# missing DESCRIPTION DEBIAN_PACKAGE...
missing() {
	descriptions+=("$1")
	packages+=("${@:2}")
}

check() {
	case $1 in
	build)
		has "${GO:-go}" || die "Go is missing: install the version named in go.mod, or load its module."
		compiles || missing "a C compiler (package or module gcc)" gcc libc6-dev
		if [[ ${MPI-} == none ]]; then
			:
		elif [[ ${MPICC-} ]]; then
			has "$MPICC" || die "MPICC=$MPICC is not a command: load your MPI module, or give the wrapper's full path."
		elif ! has_library mpi-c; then
			missing "MPI (package openmpi-devel, or module openmpi), then make MPICC=mpicc; or make MPI=none" pkg-config libopenmpi-dev
		fi
		if [[ ${HDF5_DIR-} ]]; then
			[[ -f $HDF5_DIR/include/hdf5.h ]] || die "HDF5_DIR=$HDF5_DIR has no include/hdf5.h: give the folder that holds include/ and lib/."
		elif ! has_library hdf5; then
			missing "serial HDF5 (package hdf5-devel, or module hdf5), then make HDF5_DIR=ITS_PREFIX" pkg-config libhdf5-dev
		fi
		;;
	mpirun)
		[[ ${MPI-} == none || ${MPICC-} ]] || has mpirun.openmpi || { ! has dpkg && has mpirun; } ||
			missing "mpirun (package or module openmpi)" openmpi-bin
		;;
	mpich)
		# Debian keeps Open MPI as the default when both are installed, and only
		# Debian has this name. Elsewhere the tests under MPICH are left out.
		! has dpkg || { has mpicc.mpich && has_library mpich; } || missing MPICH mpich libmpich-dev
		;;
	python)
		has_python_modules h5py ase pymbar MDAnalysis ||
			missing "h5py, ASE, pymbar and MDAnalysis for /usr/bin/python3 (packages python3-h5py, python3-ase, python3-pymbar and python3-mdanalysis)" \
				python3-h5py python3-ase python3-pymbar python3-mdanalysis
		;;
	slurm)
		{ has sbatch && has_daemon slurmctld && has_daemon slurmd && has_daemon munged; } ||
			missing "SLURM's daemons and munge (packages slurm-slurmctld, slurm-slurmd and munge)" slurm-wlm munge libpmix-dev
		;;
	lammps) has lmp || missing "LAMMPS, as the command lmp (package or module lammps)" lammps ;;
	git) has git || missing "git (package git)" git ;;
	*) die "$0: unknown need '$1': choose from build, mpirun, mpich, python, slurm, lammps and git." ;;
	esac
}

for need; do check "$need"; done
((${#packages[@]})) || exit 0

if ! has apt-get; then
	die "Please install or load:" "${descriptions[@]/#/  - }"
fi

mapfile -t packages < <(printf '%s\n' "${packages[@]}" | sort -u)
as_root=()
if ((EUID != 0)); then
	has sudo || die "Please load these, or have them installed (apt-get install ${packages[*]}):" "${descriptions[@]/#/  - }"
	as_root=(sudo)
fi

echo "Installing what is missing, with ${as_root[*]:+sudo }apt-get: ${packages[*]}"
if ((EUID != 0)); then
	echo "On a cluster, interrupt this and load modules instead:"
	printf '  - %s\n' "${descriptions[@]}"
fi
apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
"${apt[@]}" update || echo "Some package lists could not be updated; trying with those at hand." >&2
"${apt[@]}" install -y --no-install-recommends "${packages[@]}"
