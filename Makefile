# Each target sets up what it needs in .venv. ARGS passes overrides: make figures ARGS="solver=dual"
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
MARKS :=
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: figures claims leaderboard bench docs test quick lint pytest install clean

figures claims leaderboard bench: $(VENV)/.installed
	$(BIN)/ppbss $@ $(ARGS)

install: $(VENV)/.installed

# The manual and the API reference, in site/. A broken link fails it.
docs: $(VENV)/.installed-dev
	$(BIN)/mkdocs build --strict

# mypy uses one core, so it runs beside the tests.
test: $(VENV)/.installed-dev
	$(MAKE) --jobs 2 --no-print-directory lint pytest

# The linters, and the tests that tests/conftest.py does not list as slow.
quick: $(VENV)/.installed-dev
	$(MAKE) --jobs 2 --no-print-directory lint pytest MARKS="not slow"

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Many tests start a new process, which should not compile the packages again.
pytest: $(VENV)/.installed-dev
	$(BIN)/python -m compileall -q ppbss baselines experiments
	$(BIN)/pytest --numprocesses 2 --dist worksteal -m "$(MARKS)" $(ARGS)

# Results in outputs/ and figures/ stay.
clean:
	rm -rf .ppbss-cache .hypothesis .mypy_cache .pytest_cache .ruff_cache dist site

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; v = sys.version_info[:2]; v >= (3, 11) or sys.exit( \
	"ppbss needs Python 3.11 or later, and $(PYTHON) is %d.%d. " \
	"Name another, as in: make PYTHON=python3.13" % v)'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable .
	@touch $@

$(VENV)/.installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[dask,dev]'
	@touch $@ $(VENV)/.installed
