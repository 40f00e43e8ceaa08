# "make help" lists the targets and settings.

GO       ?= go
PREFIX   ?= /usr/local
FUZZTIME ?= 2m
SEEDS    ?= 40
PARTS    ?= fluid water alkane switch size ranks
MPIRUN   ?= $(if $(findstring mpicc,$(MPICC)),$(subst mpicc,mpirun,$(MPICC)),$(shell command -v mpirun.openmpi || echo mpirun))

VERSION      ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
LINT_VERSION := 2.12.2
LINT         := bin/lint-$(LINT_VERSION)/bin/golangci-lint
SETUP        := GO='$(GO)' MPI='$(MPI)' MPICC='$(MPICC)' HDF5_DIR='$(HDF5_DIR)' scripts/setup.sh

# Go turns cgo off silently if it finds no compiler, and HDF5 needs it.
export CGO_ENABLED := 1

ifeq ($(MPI),none)
  tags += nompi
else ifneq ($(MPICC),)
  tags += mpicc
  export CC := $(MPICC)
endif

ifneq ($(HDF5_DIR),)
  tags += hdf5dir
  hdf5_prefix := $(abspath $(HDF5_DIR))
  hdf5_lib    := $(if $(wildcard $(hdf5_prefix)/lib64/libhdf5.*),$(hdf5_prefix)/lib64,$(hdf5_prefix)/lib)
  export CGO_CFLAGS  := $(or $(CGO_CFLAGS),-O2 -g) -I$(hdf5_prefix)/include
  export CGO_LDFLAGS := $(CGO_LDFLAGS) -L$(hdf5_lib) -Wl,-rpath,$(hdf5_lib) -lhdf5
endif

# The tags travel in GOFLAGS, so that tests that build the program use them too.
comma := ,
tag_list = $(subst $() ,$(comma),$(strip $(1)))
ifneq ($(tags),)
  export GOFLAGS := $(shell $(GO) env GOFLAGS) -tags=$(call tag_list,$(tags))
endif

# Let Open MPI run as root, as in a container, and with more ranks than cores.
bench demo test test-cluster validate: export OMPI_ALLOW_RUN_AS_ROOT := 1
bench demo test test-cluster validate: export OMPI_ALLOW_RUN_AS_ROOT_CONFIRM := 1
bench demo test test-cluster validate: export OMPI_MCA_rmaps_base_oversubscribe := 1
bench demo test test-cluster validate: export PRTE_MCA_rmaps_default_mapping_policy := :oversubscribe

.PHONY: build demo test vet-arm64 test-cluster fuzz lint bench validate calibrate compare-setfl generate profile install dist clean help

build: ## Build bin/binodal
	@$(SETUP) build
	$(GO) build -trimpath -ldflags '-X main.version=$(VERSION)' -o bin/binodal ./cmd/binodal

demo: ## Map the Lennard-Jones liquid-vapor boundary on two ranks
	@$(SETUP) build mpirun
	@$(MAKE) --no-print-directory build
	$(if $(filter none,$(MPI)),,$(MPIRUN) -np 2 )bin/binodal run jobs/examples/lj-boundary.toml -o out/demo
	@echo "The report is in out/demo/report.html"

test: ## Run the tests, and check the builds for MPICH, no MPI and arm64
	@$(SETUP) build mpirun mpich python
	$(GO) test -short ./...
ifneq ($(MPI),none)
	if command -v mpicc.mpich; then CC=mpicc.mpich $(GO) test -tags mpicc ./mpi/...; else echo "Skipped: no mpicc.mpich"; fi
endif
	$(GO) test -tags nompi ./mpi/...
	$(GO) build -tags $(call tag_list,$(tags) nompi) -o /dev/null ./cmd/binodal
	@$(MAKE) --no-print-directory vet-arm64

vet-arm64:
	GOARCH=arm64 CGO_ENABLED=0 $(GO) vet ./domain/... ./replica/... ./algorithms/... ./mpi/...

test-cluster: ## Submit jobs to a private SLURM on the loopback interface
	@$(SETUP) build mpirun slurm
	$(GO) test -count=1 -tags $(call tag_list,$(tags) cluster) ./internal/e2e/cluster/...

fuzz: ## Fuzz each parser in turn, for FUZZTIME
	@grep -ro --include='*_test.go' '^func Fuzz[A-Za-z]*' . | sed 's|/[^/]*:func||' | while read -r package target; do \
	  echo "$$package $$target"; \
	  $(GO) test $$package -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) $(FUZZFLAGS) || exit; \
	done

# The build from conda-forge saves two minutes of compiling.
$(LINT):
	@echo "Installing golangci-lint $(LINT_VERSION) into bin/"
	@command -v micromamba >/dev/null && micromamba create -qy -p "$$PWD/$(dir $(@D))" -c conda-forge golangci-lint=$(LINT_VERSION) || \
	  CGO_ENABLED=0 GOBIN="$$PWD/$(@D)" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$(LINT_VERSION)

lint: $(LINT) ## Run gofmt, go vet and golangci-lint
	@$(SETUP) build
	@! "$$($(GO) env GOROOT)/bin/gofmt" -l . | sed 's/$$/ needs gofmt/' | grep .
	$(GO) vet -tags $(call tag_list,$(tags) cluster) ./...
	$(LINT) run --build-tags $(call tag_list,$(tags) cluster) ./...
	GOARCH=arm64 CGO_ENABLED=0 $(LINT) run --tests=false ./domain/internal/kernel

bin/peers/bin/raspa3:
	@echo "Installing RASPA3 and Cassandra from conda-forge into bin/, which needs micromamba"
	micromamba create -qy -p "$$PWD/bin/peers" -c conda-forge raspa3 cassandra

bench: $(if $(filter water alkane,$(PARTS)),bin/peers/bin/raspa3) ## Measure the speed, beside LAMMPS, RASPA3, Cassandra and any other programs that are given
	@$(SETUP) build lammps mpirun
	@$(MAKE) --no-print-directory build
	$(GO) run ./internal/bench -mpirun '$(MPIRUN)' -raspa bin/peers/bin/raspa3 -cassandra bin/peers/bin/cassandra.exe \
	  -feasst '$(FEASST)' -monteswitch '$(MONTESWITCH)' $(PARTS)

validate: ## Run the long tests, and the examples against published values, or only JOBS, into docs/validation.md
	@$(SETUP) build mpirun python
	$(if $(JOBS),,$(GO) test -timeout 1h ./...)
	$(GO) run ./internal/validate $(JOBS)

calibrate: ## Test the error bars over SEEDS seeds, of all methods or of JOBS, into docs/validation.md
	@$(SETUP) build
	$(GO) run ./internal/validate -seeds $(SEEDS) $(JOBS)

compare-setfl: ## Compare the energies of the setfl files in FOLDER with LAMMPS's
	@$(SETUP) build lammps
	@$(MAKE) --no-print-directory build
	$(GO) run ./jobs/internal/comparesetfl '$(or $(FOLDER),/usr/share/lammps/potentials)'

generate: ## Regenerate the vector kernels and other generated files
	$(GO) generate ./...

profile: ## Renew the profile that guides the compiler, after a change to the code of a trial
	@$(SETUP) build
	$(GO) run -trimpath ./internal/bench profile

install: build ## Install the program as DESTDIR/PREFIX/bin/binodal
	install -d "$(DESTDIR)$(PREFIX:~/%=$(HOME)/%)/bin"
	install -m 755 bin/binodal "$(DESTDIR)$(PREFIX:~/%=$(HOME)/%)/bin/binodal"

dist: name = binodal-$(VERSION)-$(shell $(GO) env GOOS)-$(shell $(GO) env GOARCH)
dist: build ## Pack the program, docs and examples into a tarball in dist/
	rm -rf dist/$(name)
	mkdir -p dist/$(name)/bin dist/$(name)/jobs
	cp bin/binodal dist/$(name)/bin/
	cp -R README.md CHANGELOG.md LICENSE docs dist/$(name)/
	cp -R jobs/examples jobs/cluster jobs/sample.sbatch dist/$(name)/jobs/
	tar -C dist -czf dist/$(name).tar.gz $(name)
	rm -rf dist/$(name)

clean: ## Remove bin/, dist/ and the output of demo, validate and calibrate
	rm -rf bin dist out/demo out/validate out/calibrate

help: ## Show this list
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-15s%s\n", $$1, $$2 }' Makefile
	@echo
	@echo "  MPICC=WRAPPER      Build with this MPI compiler wrapper instead of pkg-config"
	@echo "  MPI=none           Build without MPI"
	@echo "  HDF5_DIR=FOLDER    Use the HDF5 in FOLDER/include and FOLDER/lib"
	@echo "  MPIRUN=COMMAND     Start the demo with this launcher"
	@echo "  PREFIX=FOLDER      Install here (default /usr/local)"
	@echo "  FUZZTIME=2m        Fuzz each target this long; FUZZFLAGS go to go test"
	@echo "  FOLDER=FOLDER      Of the files to compare (default: those of Debian's LAMMPS)"
	@echo "  PARTS=LIST         Of the bench: fluid water alkane switch size ranks, and the slow variance messages"
	@echo "  FEASST=PROGRAM     Time this beside binodal; so does MONTESWITCH=PROGRAM"
