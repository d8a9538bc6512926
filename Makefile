PYTHON ?= python3
BIN := .venv/bin
# `make test EXTRAS=test,spark` also installs Spark, and so runs its test.
EXTRAS ?= test

.PHONY: run test lint bench reference

run: .venv/installed
	$(BIN)/tempo-sql demo
	$(BIN)/tempo-sql report

# `make test THOROUGH=1` tries every seed of the property tests, and gives DuckDB all its threads.
test: .venv/installed-$(EXTRAS)
	$(BIN)/python -m pytest --quiet -n auto --maxprocesses 8 --dist loadgroup --no-loadscope-reorder $(PYTEST_FLAGS)

lint: .venv/installed-$(EXTRAS) .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/installed-postgres
	$(BIN)/python -m scripts.prebuild
	$(BIN)/python -m benchmarks.speed; missed=$$?; $(BIN)/python -m benchmarks.commands && exit $$missed

reference: .venv/installed
	$(BIN)/python -m scripts.reference > docs/reference.md

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
