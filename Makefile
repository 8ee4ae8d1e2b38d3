PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test test-browser lint

demo: $(VENV)/.has-plain
	$(BIN)/pagoda-asp query examples/animals/kb.ttl -q examples/animals/eats-a-plant.rq

test: $(VENV)/.has-test
	$(BIN)/pytest

test-browser: $(VENV)/.has-dev
	$(BIN)/pytest -m browser

lint: $(VENV)/.has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable '.$(if $(filter plain,$*),,[$*])'
	touch $@
