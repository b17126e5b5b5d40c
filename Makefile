# `make help` lists the targets. Each installs into .venv what it needs, the first time that it is used.
PYTHON ?= python3
VENV ?= .venv
ARGS ?=
BIN := $(VENV)/bin
STFDB := $(BIN)/stfdb
INSTALLED := $(VENV)/.installed
TREE := build/lint
SOURCES := transforms solver ingest sql app
RUNNABLE := $(INSTALLED)$(if $(findstring --scheduler,$(ARGS)),-dask)

# ARGS is for one target's command, not for a make that the command starts, as the test of the manual does.
unexport ARGS
MAKEOVERRIDES =
# Installing compiles no bytecode, which would take longer than all the rest. Python compiles what is used.
unexport PYTHONDONTWRITEBYTECODE

.DEFAULT_GOAL := all
.NOTPARALLEL:
.PHONY: all paper ingest simulations ruptures3d figures calibration app test lint types imports tree bench docs install clean help

all: $(RUNNABLE) ## Download, ingest, simulate, derive and check; options go in ARGS="--offline"
	$(STFDB) build $(ARGS)

paper: $(RUNNABLE) ## The same, with the paper's 1,800 simulations
	$(STFDB) build --ensembles paper $(ARGS)

ingest: $(RUNNABLE) ## Only the observed catalogs, and what is derived from them
	$(STFDB) build --ensembles none $(ARGS)

simulations: $(RUNNABLE) ## The default rupture ensembles, with no download
	$(STFDB) build --offline $(ARGS)

ruptures3d: $(RUNNABLE) ## 300 heterogeneous ruptures in three dimensions; no part of `make all`
	$(STFDB) simulate self_affine_3d --runs 300 $(ARGS)

figures: $(INSTALLED) ## The papers' figures in figures/, as PNG and PDF, and their numbers beside ours
	$(STFDB) reproduce --figures figures $(ARGS)

calibration: $(INSTALLED) ## Train the calibrated early warning again, on the warehouse's SCARDEC catalog
	$(BIN)/python -m stfdb.cli.retrain

app: $(INSTALLED) ## Start the explorer
	$(STFDB) app $(ARGS)

test: $(INSTALLED)-test ## Run the tests
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: types imports ## Check style, types and the import rules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

imports: $(INSTALLED)-lint tree
	PYTHONPATH=$(TREE):.ci $(BIN)/lint-imports --no-cache --no-logo

types: $(INSTALLED)-lint tree
	MYPYPATH=$(TREE) $(BIN)/mypy -p stfdb

# mypy and import-linter do not follow setuptools' package-dir, so they get the folders linked as one package.
tree:
	@mkdir -p $(TREE)/stfdb
	@find $(TREE)/stfdb -type l ! -exec test -e {} \; -delete
	@for path in warehouse/* $(SOURCES); do ln -sfn "../../../$$path" "$(TREE)/stfdb/$${path##*/}"; done

bench: $(INSTALLED)-test ## Measure speed and memory against baselines; ARGS="solver" picks a part
	$(BIN)/python -m benchmarks $(ARGS)

docs: $(INSTALLED) ## Write the generated pages of docs/
	$(BIN)/python -m stfdb.cli.reference docs

install: $(INSTALLED)-test ## Install everything at once, the developer's tools included
ifdef PYTHONDONTWRITEBYTECODE # commands that are typed outside make would then compile at every start
	-@$(BIN)/python -m compileall -qq -j 0 $(VENV)/lib warehouse $(SOURCES)
endif

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) .ci/install.py $(VENV)
	@touch $@

# The package with one of its extras in pyproject.toml.
$(INSTALLED)-%: pyproject.toml constraints.txt
	@$(PYTHON) .ci/install.py $(VENV) $*
	@touch $@ $(INSTALLED) $(if $(filter test,$*),$(INSTALLED)-lint $(INSTALLED)-dask)

clean: ## Remove build products and tool caches; the warehouse and the downloads stay
	rm -rf build dist figures *.egg-info .mypy_cache .pytest_cache .ruff_cache .hypothesis
	find warehouse $(SOURCES) tests benchmarks -name __pycache__ -prune -exec rm -rf {} +

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z0-9]+:.*## / { printf "  %-12s %s\n", $$1, $$2 }' Makefile
