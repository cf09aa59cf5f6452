PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# uv is many times quicker than pip, so it is used if it is there. `make UV=` does without.
UV ?= $(shell command -v uv)
BY_UV = "$(UV)" pip install --quiet --python $(BIN)/python --editable $(1)
BY_PIP = $(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check --editable $(1)
# uv does not read pip's settings, such as a proxy's certificate. So pip gets a turn if uv fails.
INSTALL = $(if $(UV),$(BY_UV) ||) $(BY_PIP)
FOR_BROWSER = '.[dev,browser]'
FOR_DOCS = '.[docs]'
FOR_BENCH = '.[dev,bench]'
# One more than there are cores, because many tests wait for a terminal or a server.
WORKERS = $(shell $(BIN)/python -c 'from sim.cores import available_cores; print(available_cores() + 1)')
PYTEST = $(BIN)/pytest --quiet --numprocesses $(WORKERS) --dist worksteal

# Without Python's bytecode cache, each of the many programs that the tests start takes seconds more.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test kernel pytest test-slow test-lowest test-plain test-windows lint wheel-check platform-check soak bench screenshots snapshots docs tables

run: $(VENV)/has-app
	@$(BIN)/nsga-lab $(ARGS)

# The kernel compiles while the tools are downloaded and the linters run.
test: $(VENV)/has-app
	@$(MAKE) --jobs 2 --silent --no-print-directory lint kernel
	@$(MAKE) --silent --no-print-directory pytest

kernel: $(VENV)/has-app
	@$(BIN)/python -c 'import tests.helpers.preloaded'

pytest: $(VENV)/has-dev
	@$(PYTEST) -m 'not slow'

test-slow: $(VENV)/has-browser
	@$(PYTEST) -m slow

test-lowest: $(VENV)/has-dev
	$(BIN)/python -m tests.checks.wheel --lowest

test-plain: $(VENV)/has-dev
	NSGA_LAB_COMPILER=plain NUMBA_BOUNDSCHECK=1 $(BIN)/pytest --quiet tests/released/test_runs.py tests/released/test_later_runs.py -m 'not slow'

lint: $(VENV)/has-dev
	@$(BIN)/ruff check .
	@$(BIN)/ruff format --check .
	@$(BIN)/mypy
	@report=$$($(BIN)/lint-imports --no-cache --no-logo) || { echo "$$report"; exit 1; }; \
		echo "$$report" | sed -n '/^Contracts:/,$$p' | grep .

wheel-check: $(VENV)/has-dev
	$(BIN)/python -m tests.checks.wheel

platform-check: $(VENV)/has-dev
	$(BIN)/python -m tests.checks.platforms

test-windows: $(VENV)/has-dev
	$(BIN)/python -m tests.checks.windows $(ARGS)

soak: $(VENV)/has-dev
	$(BIN)/python -m tests.soak $(ARGS)

bench: $(VENV)/has-bench
	$(BIN)/python -m tests.benchmarks $(ARGS)

screenshots: $(VENV)/has-browser
	$(BIN)/python -m screenshots.take

docs: $(VENV)/has-docs
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env docs docs/_site
	@echo 'The manual is in docs/_site; open its index.html.'

tables: $(VENV)/has-app
	$(BIN)/python docs/make_tables.py

snapshots: $(VENV)/has-dev
	REWRITE_SNAPSHOTS=1 $(PYTEST) tests/tui/widgets/test_board_snapshots.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "nsga-lab needs Python 3.11 or later")'
	@echo 'Making a private Python environment in $(VENV) ...'
	@$(PYTHON) -m venv $(VENV)

$(VENV)/has-app: pyproject.toml | $(BIN)/python
	@echo 'Downloading and installing Numba, Textual and the rest there; only this once ...'
	@$(call INSTALL,.)
	@touch $@

$(VENV)/has-dev: pyproject.toml | $(BIN)/python
	@$(call INSTALL,'.[dev]')
	@touch $@

$(VENV)/has-browser: $(VENV)/has-dev
	@$(call INSTALL,$(FOR_BROWSER))
	@touch $@

$(VENV)/has-docs: pyproject.toml | $(BIN)/python
	@$(call INSTALL,$(FOR_DOCS))
	@touch $@

$(VENV)/has-bench: pyproject.toml | $(BIN)/python
	@$(call INSTALL,$(FOR_BENCH))
	@touch $@
