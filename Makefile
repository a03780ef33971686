# Needs only Python 3.11+ and make. Every target installs what it needs into .venv.

PYTHON ?= $(shell for python in python3 python3.13 python3.12 python3.11 python3.14 python; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$python && break; done)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
# SlipCover hardly slows the tests. It rewrites bytecode, which numba could then not compile, so those files are left out.
COMPILED = $(shell grep -rlE --include='*.py' '^@(_?compiled|inner)' models | paste -sd, -)
LINKS = src/fleetplan/data/*,src/fleetplan/flows/*,src/fleetplan/models/*,src/fleetplan/tasks/*
COVERAGE = $(BIN)/python -m slipcover --source data,flows,models,tasks,src --omit '$(COMPILED),$(LINKS)' --out .coverage.txt

.PHONY: demo test test-services lint wheel-check lowest-check bench bench-full pins

demo: .venv/runtime
	$(BIN)/fleetplan demo --out out/demo

test: .venv/development
	$(COVERAGE) -m pytest --numprocesses=auto --maxprocesses=4 -m 'not services'
	@awk '/^\(summary\)/ { print "Lines covered: " $$4 "% (by file: .coverage.txt)" }' .coverage.txt

test-services: .venv/development
	$(BIN)/pytest --numprocesses=2 -m services

lint: .venv/development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheel-check: .venv/development
	bash .ci/wheel-check $(BIN)/python

lowest-check: .venv/created
	bash .ci/lowest-check $(BIN)/python

bench: .venv/benchmarks
	$(BIN)/python -m benchmarks.run quick

bench-full: .venv/benchmarks
	$(BIN)/python -m benchmarks.run leg --seeds 3
	$(BIN)/python -m benchmarks.run sold purity maintenance design scale methods cuts

# Needs uv. Keeps the versions that still fit; add UPGRADE=--upgrade for the newest.
pins:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 --no-header --no-annotate --quiet \
		$(UPGRADE) --output-file constraints.txt

.venv/created:
	$(if $(PYTHON),,$(error Python 3.11 or later was not found. Install it, or name it: make PYTHON=/path/to/python))
	$(PYTHON) -m venv .venv
	@touch $@

.venv/runtime: .venv/created pyproject.toml constraints.txt
	@echo "Installing fleetplan into .venv. The first time, this takes a few minutes."
	$(INSTALL) --editable .
	@touch $@

.venv/development: .venv/created pyproject.toml constraints.txt
	@echo "Installing fleetplan and its test tools into .venv. The first time, this takes a few minutes."
	$(INSTALL) --editable '.[dask,dev]'
	@touch .venv/runtime $@

.venv/benchmarks: .venv/runtime
	$(INSTALL) --editable '.[bench]'
	@touch $@
