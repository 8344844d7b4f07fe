PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo install test quick lint bench docs papers pictures pins

demo: install
	$(BIN)/fertempo demo

# An editable install has no bytecode, and where Python may not write any, every start would compile the project.
install: .venv/installed
	@$(BIN)/python -m compileall -q assets estimators fertempo fertempo_paths pipelines quality warehouse

# The third worker uses a core while another waits for a server or for the schedule's minute.
test: install .venv/installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

# The estimators and the reader.
quick: install .venv/installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses 2 --quiet tests/estimators tests/warehouse/reading

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install .venv/installed-dev
	$(BIN)/python -m benchmarks.speed $(ONLY)

docs: install
	$(BIN)/python -X utf8 -m warehouse.output._reference > docs/tables.md

papers: install
	$(BIN)/python -m benchmarks.papers ../shared/hfd

pictures: .venv/installed-dev
	$(BIN)/python -m benchmarks.pictures

# Needs uv.
pins:
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml --output-file requirements.txt
	uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml --all-extras --constraint requirements.txt --output-file requirements-dev.txt

.venv/installed: pyproject.toml requirements.txt
	@echo "Installing fertempo into .venv. This takes a minute or two."
	@test -x $(BIN)/python || $(PYTHON) -m venv .venv
	@$(PIP) --requirement requirements.txt --editable .
	@touch $@

# The second DuckDB, the oldest 1.x that this Python can have, is for the test that old clients open the warehouse.
.venv/installed-dev: .venv/installed requirements-dev.txt
	@echo "Installing the development tools."
	@$(PIP) --requirement requirements-dev.txt
	@$(PIP) --upgrade --no-warn-conflicts --only-binary :all: --target .venv/duckdb-1 "duckdb==1.0.0" \
		|| $(PIP) --upgrade --no-warn-conflicts --only-binary :all: --target .venv/duckdb-1 "duckdb<2"
	@touch $@
