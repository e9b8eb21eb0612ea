PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test pytest compiled lint validate bench soak fuzz servers browser lock

demo: .venv/run.installed
	$(BIN)/propwatch demo

test:
	$(MAKE) --no-print-directory --jobs 3 lint pytest

# The slow tests of servers come first, so that no core ends idle.
pytest: compiled servers browser
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder -m "not soak"

# Hundreds of processes are started, and Python may be set not to keep what it compiles.
compiled: .venv/dev.installed
	$(BIN)/python -m compileall -q models services

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

validate: .venv/dev.installed
	$(BIN)/python -m tests.validation

bench: compiled servers
	$(BIN)/python -m tests.benchmarks.fit
	$(BIN)/python -m tests.benchmarks.analyze
	$(BIN)/python -m tests.benchmarks.read
	$(BIN)/python -m tests.benchmarks.fleet_page
	$(BIN)/python -m tests.benchmarks.live

soak: compiled servers
	$(BIN)/pytest -m soak
	$(BIN)/python -m tests.soak

fuzz: .venv/dev.installed
	$(BIN)/pip install --quiet atheris
	$(BIN)/python -m tests.fuzz

servers: .venv/dev.installed
	tools/install-broker
	tools/install-influxdb

browser:
	tools/install-browser
	tools/install-grafana-libraries

# Needs uv. Keeps the locked versions unless pyproject.toml rules them out.
LOCK := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml
lock:
	$(LOCK) -o requirements/run.txt
	$(LOCK) --extra dev -c requirements/run.txt -o requirements/dev.txt

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "propwatch needs Python 3.11 or later: run make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/%.installed: requirements/%.txt pyproject.toml | $(BIN)/python
	@echo "Installing into .venv; the first time takes a minute or two."
	$(BIN)/pip install --quiet -r $<
	$(BIN)/pip install --quiet --no-deps -e .
	touch $@
