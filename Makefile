PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

# Without cached bytecode, each of the many processes that the tests start would compile all of Incerta.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test screenshots bench bench-peers check format

run: .venv/installed
	@$(BIN)/python manage.py serve $(if $(PORT),--port $(PORT)) $(ARGS)

test: .venv/installed-dev
	$(BIN)/python -m pytest --numprocesses=auto --maxprocesses=4 --dist=worksteal $(ARGS)

screenshots: .venv/installed-dev
	$(BIN)/python -m pytest --screenshots tests/browser/test_first_statement.py

bench: .venv/installed-dev
	$(BIN)/python -m tests.benchmarks $(ARGS)

# The programs that the benchmark of equations compares with, kept apart from our own environment.
bench-peers:
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/python -m pip install --quiet metrolopy==1.1.1 suncal==1.7.1

check: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	INCERTA_DATA_DIR=.venv/data $(BIN)/python manage.py makemigrations --check --dry-run
	$(BIN)/python manage.py makemessages --check

format: .venv/installed-dev
	$(BIN)/ruff check --fix --exit-zero --quiet .
	$(BIN)/ruff format .

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Incerta needs Python 3.11 or later: make PYTHON=python3.11 run")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv"
	@$(INSTALL) --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing the test tools into .venv"
	@$(INSTALL) --editable '.[dev]'
	@touch $@ .venv/installed
