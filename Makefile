PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --constraint envs/pins.txt --editable

# Every job of the pipeline starts Python anew. Where Python may not store bytecode, as in many
# containers, each would compile the source again, so the set-up compiles it once.
COMPILE := -m compileall -q src

# The light environment has the same pins as .venv, but no PyTorch. uv builds it.
LIGHT := .venvs/light
UV := .venvs/uv/bin/uv
# Like pip, uv should trust the certificates of the system.
export UV_SYSTEM_CERTS ?= true

# Runs every linter, from the folder of programs that is its argument.
define run_linters
$(1)/ruff check .
$(1)/ruff format --check .
$(1)/mypy --cache-dir $(1)/../mypy_cache
$(1)/lint-imports --no-cache
$(1)/snakefmt --check Snakefile workflow
$(1)/snakemake --lint
endef

.PHONY: all study baselines setup lint docs config-reference published-values findings bench
.PHONY: coverage test test-quick test-versions test-conda test-slurm test-browser test-kills
.PHONY: test-latex

all: setup
	$(BIN)/snakemake --cores all $(ARGS)

study: setup
	$(BIN)/snakemake --cores all --configfile config/study.yaml $(ARGS)

baselines: setup
	$(BIN)/snakemake --cores all --configfile config/baselines.yaml $(ARGS)

setup: .venv/installed

.venv/installed: pyproject.toml envs/pins.txt
	$(PYTHON) -m venv .venv
	$(INSTALL) ".[image,slurm,dev,docs]"
	$(BIN)/python $(COMPILE)
	touch $@

$(UV): envs/pins.txt
	$(PYTHON) -m venv .venvs/uv
	.venvs/uv/bin/python -m pip install --constraint envs/pins.txt uv
	touch $@

$(LIGHT)/installed: pyproject.toml $(UV)
	$(UV) venv --clear --python .venvs/uv/bin/python $(LIGHT)
	$(UV) pip install --python $(LIGHT) --constraint envs/pins.txt --compile-bytecode \
		--editable ".[dev,docs]"
	$(LIGHT)/bin/python $(COMPILE)
	touch $@

test: lint
	$(BIN)/pytest --numprocesses auto $(ARGS)

# Lists the lines of the source that no test runs. It follows the pipeline's jobs too.
coverage: setup
	COVERAGE_FILE="$(abspath .coverage)" $(BIN)/pytest --numprocesses auto --cov $(ARGS)

lint: setup
	$(call run_linters,$(BIN))

test-quick: $(LIGHT)/installed
	$(call run_linters,$(LIGHT)/bin)
	$(LIGHT)/bin/pytest --quick --numprocesses auto --dist worksteal $(ARGS)

# The tests print which Python and which versions they used, so their output is not captured.
test-versions: $(LIGHT)/installed
	UV="$(abspath $(UV))" $(LIGHT)/bin/pytest tests/versions -m versions --capture=no $(ARGS)

test-conda: setup
	$(BIN)/pytest -m conda $(ARGS)

test-slurm: setup
	$(BIN)/pytest -m slurm $(ARGS)

test-browser: setup
	$(INSTALL) ".[browser]"
	$(BIN)/pytest -m browser $(ARGS)

test-latex: setup
	$(BIN)/pytest -m latex $(ARGS)

test-kills: setup
	$(BIN)/pytest -m kills --numprocesses auto $(ARGS)

# Builds the manual into site/. A broken link or any other warning fails it.
docs: $(LIGHT)/installed
	PYTHONPATH=tools $(LIGHT)/bin/python -m docs_site

# Rewrites config/schema.json and the tables of config/README.md.
config-reference: $(LIGHT)/installed
	PYTHONPATH=tools $(LIGHT)/bin/python -m config_reference

# Rewrites our published values from a finished default run on the real data.
published-values: setup
	PYTHONPATH=tools $(BIN)/python -m published_values $(ARGS)

# Rewrites the tables and figures of docs/findings.md from the results of all, study and baselines.
findings: setup
	PYTHONPATH=tools $(BIN)/python -m findings $(ARGS)

# okridge asks for an old NumPy, and of ISLP only the tables are used.
bench: setup
	$(INSTALL) ".[bench]"
	$(BIN)/python -m pip install --no-deps okridge==0.1.1 ISLP==0.6.0
	$(BIN)/python -m benchmarks $(ARGS)
