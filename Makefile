PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: demo test lint lint-js lowest upgrade bench

demo: .venv/has-netrel
	$(BIN)/netrel demo

test: .venv/has-dev
	$(BIN)/pytest --numprocesses 2 --dist loadfile

lint: .venv/has-dev lint-js
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The scripts that biome.json lists with a "!" are exempt from both checks.
lint-js: node_modules/has-checks
	node_modules/.bin/biome check --error-on-warnings
	node .ci/check-types.js

# The main commands, with every dependency at the lower bound that pyproject.toml declares.
lowest: | $(BIN)/python
	PYTHON=$(PYTHON) .ci/lowest .venv/lowest

# Today's code on a home that the first release has worked in. Run it before a release.
upgrade: .venv/has-dev
	$(BIN)/pytest -m upgrade tests/integration/test_upgrade.py

# Rewrites the measured figures under docs/. One subject: make bench BENCHMARKS=exact
bench: .venv/has-bench
	$(BIN)/python -m benchmarks $(BENCHMARKS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "netrel needs Python 3.11 or newer: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/has-netrel: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing netrel into .venv (about a minute, once)"
	$(INSTALL) .
	@touch $@

.venv/has-dev .venv/has-bench: .venv/has-%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.[$*]'
	@touch $@ .venv/has-netrel

node_modules/has-checks: package.json
	@command -v npm >/dev/null || { echo "Checking the page's scripts needs Node.js 18 or newer, with npm."; exit 1; }
	npm install --ignore-scripts
	@touch $@
