PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --constraint envs/pins.txt --editable

.PHONY: all study setup test lint test-slurm test-browser test-kills bench

all: setup
	$(BIN)/snakemake --cores all $(ARGS)

study: setup
	$(BIN)/snakemake --cores all --configfile config/study.yaml $(ARGS)

setup: .venv/installed

.venv/installed: pyproject.toml envs/pins.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) ".[image,slurm,dev]"
	touch $@

test: lint
	$(BIN)/pytest --numprocesses auto $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

test-slurm: setup
	$(BIN)/pytest -m slurm $(ARGS)

test-browser: setup
	$(INSTALL) ".[browser]"
	$(BIN)/pytest -m browser $(ARGS)

test-kills: setup
	$(BIN)/pytest -m kills --numprocesses auto $(ARGS)

# okridge asks for an old NumPy, and of ISLP only the tables are used.
bench: setup
	$(INSTALL) ".[bench]"
	$(BIN)/python -m pip install --no-deps okridge==0.1.1 ISLP==0.6.0
	$(BIN)/python -m benchmarks $(ARGS)
