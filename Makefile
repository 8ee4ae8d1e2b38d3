PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
FLOOR_TESTS := tests/test_api.py tests/cli tests/reading tests/server tests/sparql/test_algebra.py tests/store tests/engine

.PHONY: demo test test-browser test-spark test-floors renew-encodings lint

demo: $(VENV)/.has-plain
	$(BIN)/pagoda-asp query examples/animals/kb.ttl -q examples/animals/eats-a-plant.rq

test: $(VENV)/.has-test
	$(BIN)/python -m compileall -q pagoda_asp
	$(BIN)/pytest -n auto --maxprocesses 8 --dist worksteal

test-browser: $(VENV)/.has-dev
	$(BIN)/pytest -m browser

test-spark: $(VENV)/.has-test $(VENV)/.has-spark
	$(BIN)/pytest -m spark

# The tests that lean most on other libraries, with each at the lowest version that we allow.
test-floors:
	$(PYTHON) -m venv $(VENV)/floors
	$(VENV)/floors/bin/pip install --quiet --editable '.[test]' $$($(PYTHON) .ci/floors.py)
	$(VENV)/floors/bin/pytest -n auto --maxprocesses 8 $(FLOOR_TESTS)

renew-encodings: $(VENV)/.has-test
	PAGODA_RENEW=1 $(BIN)/pytest tests/export/test_expected_encodings.py

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.$(if $(filter plain,$*),,[$*])'
	touch $@
