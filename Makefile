PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: report test stress proofs lint

report: $(VENV)/.run
	$(BIN)/shillproof report

test: $(VENV)/.test
	$(BIN)/pytest -q -n 2 --dist loadfile

stress: $(VENV)/.test
	$(BIN)/pytest -q -n 2 -m stress

proofs: $(VENV)/.run
	$(BIN)/python -m verify.record_proofs

lint: $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(VENV)/.run: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) -e .
	touch $@

$(VENV)/.test: $(VENV)/.run
	$(INSTALL) -e '.[test]'
	touch $@

$(VENV)/.lint: $(VENV)/.test
	$(INSTALL) -e '.[lint]'
	touch $@
