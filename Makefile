# Each target makes the environment it needs in .venv. PYTHON must be 3.11 or newer.
PYTHON ?= python3
BIN := .venv/bin
ifeq ($(OS),Windows_NT)
PYTHON := python
BIN := .venv/Scripts
endif
PIP := $(BIN)/python -m pip install --quiet --only-binary :all:
# Where a pinned version has no wheel, as on an Intel Mac, the newest version that has one is used.
install = $(PIP) --constraint constraints.txt --editable $(1) \
	|| { echo "Trying again without the pinned versions."; $(PIP) --editable $(1); }

.PHONY: serve test lint bench openapi reference

serve: .venv/has-service
	$(BIN)/cds-pricer serve

# A file stays on one worker, so its servers start once.
test: .venv/has-test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 8 --dist loadfile

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/has-bench
	$(BIN)/python -m benchmarks

openapi: .venv/has-service
	$(BIN)/cds-pricer openapi > openapi/openapi.json

reference: .venv/has-test
	$(BIN)/python -m docs.tools.reference

.venv/has-service: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11 ...")'
	$(BIN)/python -m pip --version >/dev/null 2>&1 || $(PYTHON) -m venv .venv
	$(call install,.)
	@touch $@

.venv/has-%: .venv/has-service
	$(call install,'.[$*]')
	@touch $@
