PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
# Wheels only: a missing one is then an error at once, and not after minutes of trying to compile it.
INSTALL := $(BIN)/pip install --quiet --disable-pip-version-check --only-binary :all:

.PHONY: run kernels test test-bounds test-installs lint requirements

# The demo has a data folder of its own and ignores the settings of a real installation.
run: .venv/.runtime
	@unset DATABASE_URL REDIS_URL EMAIL_URL CREWPLAN_URL; \
	CREWPLAN_DATA_DIR="$(CURDIR)/.demo" exec $(BIN)/crewplan serve --demo --port $(PORT)

kernels: .venv/.runtime
	$(BIN)/python -c "import optimizer; optimizer.compile_kernels(); optimizer.compile_forecast()"

# The kernels are compiled first, or each of pytest's processes would do it.
test: .venv/.dev kernels
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 --dist=loadgroup --no-loadscope-reorder $(ARGS)

# Kernels do not check their indices. This compiles a copy of them that does.
test-bounds: .venv/.dev
	NUMBA_BOUNDSCHECK=1 $(MAKE) test ARGS="tests/optimizer $(ARGS)"

test-installs: .venv/.dev
	$(BIN)/pytest -m installs

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	CREWPLAN_DATA_DIR=.venv/lint-data $(BIN)/mypy
	CREWPLAN_DATA_DIR=.venv/lint-data $(BIN)/python manage.py makemigrations --check --dry-run

# Pins what pyproject.toml asks for. Add ARGS=--upgrade to move to newer versions.
requirements: .venv/.dev
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --custom-compile-command "make requirements" \
		--no-annotate $(ARGS) pyproject.toml --output-file requirements.txt
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --custom-compile-command "make requirements" \
		--no-annotate $(ARGS) pyproject.toml --extra mpxj --group dev --constraint requirements.txt \
		--output-file requirements-dev.txt

$(BIN)/pip:
	@$(PYTHON) -I scheduler_site/platforms.py
	$(PYTHON) -m venv .venv

.venv/.runtime: requirements.txt pyproject.toml | $(BIN)/pip
	@$(BIN)/python -I scheduler_site/platforms.py || { echo "That is the Python in .venv: delete that folder first."; exit 1; }
	@echo "Installing Crewplan and its packages into .venv"
	$(INSTALL) --requirement requirements.txt --editable .
	@touch $@

.venv/.dev: requirements-dev.txt .venv/.runtime
	$(INSTALL) --requirement requirements-dev.txt
	@touch $@
