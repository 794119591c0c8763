# make           the whole assessment, into results/
# make today     the same data under DFO's present procedure, into results-today/
# make quick     a small grid, into results-quick/
# make evaluate  the closed-loop test of harvest rules, into results/
# make test      lint, types and every test; installs R, mdbtools, Slurm and Chromium where it may
# make bench     the benchmarks of docs/speed.md

PYTHON ?= python3
CORES ?= all
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
ONE_THREAD := OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1

.PHONY: all today quick evaluate test lint bench bytecode test-tools

all: bytecode
	@$(BIN)/snakemake --cores $(CORES) $(ARGS)

today: bytecode
	@$(BIN)/snakemake --cores $(CORES) --configfile config/today.yaml $(ARGS)

quick: bytecode
	@$(BIN)/snakemake --cores $(CORES) --configfile config/quick.yaml $(ARGS)

evaluate: bytecode
	@$(BIN)/snakemake evaluate --cores $(CORES) $(ARGS)

# There is one more process than CI has cores, as the Slurm tests spend much of their time waiting.
test: lint
	$(ONE_THREAD) $(BIN)/python -m pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: test-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: test-tools
	$(ONE_THREAD) $(BIN)/python -m benchmarks $(ARGS)

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit("herring needs Python 3.11 or later" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(INSTALL) --editable .
	@touch $@

# Where Python is told not to cache bytecode, every fit job would otherwise compile the package afresh.
bytecode: .venv/installed
	@$(BIN)/python -m compileall -q herring

# rpy2 builds against R, so R comes first. Without R, its tests skip.
test-tools: bytecode
	bash .ci/system-packages
	$(INSTALL) --editable ".[test$$(command -v R >/dev/null && echo ,parity)]"
