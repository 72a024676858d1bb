PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo install test test-reference test-oldest lint mutants survivors records site serve benchmarks

demo: install
	$(BIN)/arealstats demo

install: $(VENV)/.installed

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.development: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@

# Where R exists, add the rpy2 that suits its version. Without it the tests go through Rscript.
.PHONY: bridge
bridge: $(VENV)/.development
	@if command -v Rscript >/dev/null && ! $(BIN)/python -m pip show --quiet rpy2 2>/dev/null; then \
	  wanted=$$($(BIN)/python -c 'import sys; from arealstats.crosscheck.doctor import rpy2_for; print(*rpy2_for(sys.argv[1]))' \
	    "$$(Rscript -e 'cat(as.character(getRversion()))')"); \
	  $(BIN)/python -m pip install --quiet $$wanted || echo "rpy2 did not install; see arealstats doctor"; \
	fi

test: bridge
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadgroup $(PYTEST_ARGS)

# R 4.5 with the reference version of spdep, from conda-forge. It runs on OpenBLAS.
REFERENCE_R := $(abspath $(VENV))/r

$(REFERENCE_R)/.installed: Makefile
	micromamba create --yes --quiet --prefix $(REFERENCE_R) --channel conda-forge --override-channels \
	  r-base=4.5 r-spdep=1.4 r-spdata r-spatialreg r-dbscan r-foreign r-igraph r-lwgeom \
	  r-lmtest r-dplyr r-readr r-readxl r-knitr r-purrr r-stringr r-tidyr r-lubridate
	touch $@

# The tests that need R, against that one. As for most users of conda's R, rpy2 cannot load it, so
# the harness must find its own way through Rscript.
test-reference: $(VENV)/.development $(REFERENCE_R)/.installed
	PATH="$(REFERENCE_R)/bin:$$PATH" $(BIN)/arealstats doctor
	PATH="$(REFERENCE_R)/bin:$$PATH" $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 \
	  --dist loadgroup --require-r -m "r or live" $(PYTEST_ARGS)

# The tests on the oldest release of each dependency that pyproject.toml allows.
test-oldest: $(VENV)/.development
	$(BIN)/python -m tests.oldest > $(VENV)/oldest.txt
	$(PYTHON) -m venv --clear $(VENV)/oldest
	$(VENV)/oldest/bin/python -m pip install --quiet --constraint $(VENV)/oldest.txt --editable '.[dev]'
	NUMBA_CACHE_DIR=$(abspath $(VENV))/oldest/cache $(VENV)/oldest/bin/python -m pytest \
	  --numprocesses auto --maxprocesses 4 --dist loadgroup $(PYTEST_ARGS)

lint: $(VENV)/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Plant errors with mutmut in a copy of the code, and fail unless the tests notice nine in ten.
#   TARGET=readers      one row of tests/mutation/targets.toml; all of them by default
#   MODULE="a b"        only these modules of the target
#   SURVIVORS=1         only the mutants that are new or outlived the last run
#   TESTS="io/x.py"     other test files than the target's own
#   CHILDREN=1          how many processes to use; one for each core by default
#   INTERPRETER=python  use an environment that exists, as from a git worktree, and install nothing
TARGET ?= scan readers differences wording
MUTATION = $(or $(INTERPRETER),$(BIN)/python) -m tests.mutation $$target $(if $(MODULE),--module $(MODULE))

mutants: $(if $(INTERPRETER),,$(VENV)/.development)
	@status=0; for target in $(TARGET); do \
	  $(MUTATION) $(if $(SURVIVORS),--survivors) $(if $(TESTS),--tests $(foreach each,$(TESTS),'$(each)')) \
	    $(if $(CHILDREN),--children $(CHILDREN)) || status=1; \
	done; exit $$status

# Show what each mutant that outlived the last run changed.
survivors: $(if $(INTERPRETER),,$(VENV)/.development)
	@for target in $(TARGET); do $(MUTATION) --list || exit; done

records: bridge
	$(BIN)/python -m validation.record

$(VENV)/.site: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable '.[site]'
	touch $@

# A broken link or anchor, or a page missing from the navigation, fails the build.
site: $(VENV)/.site
	$(BIN)/mkdocs build

serve: site
	$(BIN)/python -m http.server --bind 127.0.0.1 --directory site

benchmarks: bridge
	$(BIN)/python -m benchmarks $(JOBS)
