PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: report test stress lowest proofs catalog lint

report: $(VENV)/.run
	$(BIN)/shillproof report

test: $(VENV)/.test
	$(BIN)/pytest -q -n 2 --dist loadfile

stress: $(VENV)/.test
	$(BIN)/pytest -q -n 2 -m stress -o faulthandler_timeout=3600

# The tests, with every dependency at the lower bound that pyproject.toml states.
lowest:
	$(PYTHON) -m venv --clear build/lowest
	grep -oE '"[a-z0-9-]+(\[[a-z]+\])?>=[0-9.]+"' pyproject.toml | grep -v hatchling \
		| tr -d '"' | sed 's/>=/==/' > build/lowest/pins.txt
	build/lowest/bin/pip install --quiet -r build/lowest/pins.txt -e '.[test]'
	build/lowest/bin/pytest -q -n 2 --dist loadfile

proofs: $(VENV)/.run
	$(BIN)/python -m verify.record_proofs

catalog: $(VENV)/.run
	$(BIN)/python -m verify.catalog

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
