# `make help` lists the targets. The first use of any creates .venv.
PYTHON ?= python3
VENV ?= .venv
ARGS ?=
BIN := $(VENV)/bin
STFDB := $(BIN)/stfdb
INSTALLED := $(VENV)/.installed
TREE := build/lint
SOURCES := transforms solver ingest sql app
# What pip does for a wheel. Python would do it on first use, unless PYTHONDONTWRITEBYTECODE is set.
COMPILE := $(BIN)/python -m compileall -q warehouse $(SOURCES)

.DEFAULT_GOAL := all
.NOTPARALLEL:
.PHONY: all paper ingest simulations figures calibration app test lint types imports tree bench docs install clean help

all: $(INSTALLED) ## Download, ingest, simulate, derive and check; options go in ARGS="--offline"
	$(STFDB) build $(ARGS)

paper: $(INSTALLED) ## The same, with the paper's 1,800 simulations
	$(STFDB) build --ensembles paper $(ARGS)

ingest: $(INSTALLED) ## Only the observed catalogs, and what is derived from them
	$(STFDB) build --ensembles none $(ARGS)

simulations: $(INSTALLED) ## The default rupture ensembles, with no download
	$(STFDB) build --offline $(ARGS)

figures: $(INSTALLED) ## The papers' figures in figures/, as PNG and PDF, and their numbers beside ours
	$(STFDB) reproduce --figures figures $(ARGS)

calibration: $(INSTALLED) ## Train the calibrated early warning again, on the warehouse's SCARDEC catalog
	$(BIN)/python -m stfdb.cli.retrain

app: $(INSTALLED) ## Start the explorer
	$(STFDB) app $(ARGS)

test: $(INSTALLED) ## Run the tests
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: types imports ## Check style, types and the import rules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

imports: $(INSTALLED) tree
	PYTHONPATH=$(TREE) $(BIN)/lint-imports --no-cache

types: $(INSTALLED) tree
	MYPYPATH=$(TREE) $(BIN)/mypy -p stfdb

# mypy and import-linter do not follow setuptools' package-dir, so they get the folders linked as one package.
tree:
	@mkdir -p $(TREE)/stfdb
	@find $(TREE)/stfdb -type l ! -exec test -e {} \; -delete
	@for path in warehouse/* $(SOURCES); do ln -sfn "../../../$$path" "$(TREE)/stfdb/$${path##*/}"; done

bench: $(INSTALLED) ## Measure speed and memory against baselines; ARGS="solver" picks a part
	@$(COMPILE)
	$(BIN)/python -m benchmarks $(ARGS)

docs: $(INSTALLED) ## Write the generated pages of docs/
	$(BIN)/python -m stfdb.cli.reference docs

install: $(INSTALLED) ## Create .venv and install into it

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("stfdb needs Python 3.11 or newer: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	@echo "Installing stfdb and its dependencies, which takes a minute or two."
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	@$(COMPILE)
	@touch $@

clean: ## Remove build products and tool caches; the warehouse and the downloads stay
	rm -rf build dist figures *.egg-info .mypy_cache .pytest_cache .ruff_cache .hypothesis
	find warehouse $(SOURCES) tests benchmarks -name __pycache__ -prune -exec rm -rf {} +

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "  %-12s %s\n", $$1, $$2 }' Makefile
