PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
TREE := build/tree

.PHONY: demo test lint types

demo: $(VENV)/.installed
	$(BIN)/python examples/demo.py

test: lint types
	$(BIN)/pytest -q -n auto

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

# mypy and import-linter read folders, so they get the package laid out as it is installed.
types: $(VENV)/.installed-dev
	rm -rf $(TREE)/ctrlkit && mkdir -p $(TREE)
	cp -Rp ctrlkit $(TREE)/ && cp -Rp adapters rules $(TREE)/ctrlkit/
	cd $(TREE) && $(BIN)/mypy --config-file $(CURDIR)/pyproject.toml ctrlkit
	cd $(TREE) && $(BIN)/lint-imports --config $(CURDIR)/pyproject.toml

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/.installed
