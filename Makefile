PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder --max-worker-restart 0

.PHONY: run test test-slow test-all lint bench lock

run: .venv/run-ready
	$(BIN)/neomort serve $(ARGS)

test: .venv/test-ready
	$(PYTEST) -m "not slow" --ignore tests/web/browser $(ARGS)

test-slow: .venv/dev-ready
	$(PYTEST) -m slow $(ARGS)

test-all: .venv/dev-ready
	$(PYTEST) $(ARGS)

lint: .venv/dev-ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/dev-ready
	$(BIN)/python -m benchmarks.startup
	$(BIN)/python -m benchmarks.command
	$(BIN)/python -m benchmarks.pickers
	$(BIN)/python -m benchmarks.drag
	$(BIN)/python -m benchmarks.bootstrap
	$(BIN)/python -m benchmarks.multilevel
	$(BIN)/python -m benchmarks.regression
	$(BIN)/python -m benchmarks.surveys
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.first_visit
	$(BIN)/python -m benchmarks.visitors
	$(BIN)/python -m benchmarks.statuses

# Pins the dependencies of pyproject.toml anew. Needs uv.
LOCK := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml
lock:
	$(LOCK) -o requirements.txt
	$(LOCK) --extra host -c requirements.txt -o requirements-host.txt
	$(LOCK) --extra host --extra dev -c requirements-host.txt -o requirements-dev.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("neomort needs Python 3.11 or later. Name one: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

.venv/run-ready: pyproject.toml requirements.txt | $(BIN)/pip
	@echo "Installing neomort into .venv; the first time takes a minute or two."
	$(BIN)/pip install --quiet -r requirements.txt -e .
	@touch $@

.venv/test-ready: requirements-dev.txt .venv/run-ready
	$(BIN)/pip install --quiet -c requirements-dev.txt -e ".[host,test]"
	@touch $@

.venv/dev-ready: requirements-dev.txt .venv/run-ready
	$(BIN)/pip install --quiet -r requirements-dev.txt
	@touch .venv/test-ready $@
