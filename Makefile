PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed

.PHONY: demo test test-quick test-deep test-browser screenshots benchmark lint schema constraints install check-python

demo: install
	@exec $(BIN)/mergelog demo

# Twice the cores of a small machine, since many tests spend their time waiting on a process.
test: install
	$(BIN)/pytest -n 4 --dist worksteal

# For use between commits: all but the tests that start processes or run long histories.
test-quick: install
	$(BIN)/pytest -n 2 --dist worksteal -m "not slow" tests/unit tests/integration

# The state machines, on many more histories, and on new ones each time.
test-deep: install
	MACHINES=deep $(BIN)/pytest --timeout 0 -k machine tests/integration

# These two need Chromium: on the path as `chromium`, or named by CHROMIUM.
test-browser: install node_modules
	$(BIN)/pytest tests/browser

screenshots: install
	$(BIN)/python -m scripts.screenshots

# The peers get an environment of their own, so that their pins need not agree with ours.
benchmark: install .venv/peers/.installed
	$(BIN)/python -m benchmarks

.venv/peers/.installed: benchmarks/peers/requirements.txt
	$(PYTHON) -m venv .venv/peers
	.venv/peers/bin/pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@

lint: install node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx eslint $(CHECKED_SCRIPTS)
	npx prettier --check $(CHECKED_SCRIPTS) app/console/api/types.d.ts app/console/styles/data.css
	npx tsc

# A file of the console is checked once it starts with `// @ts-check`.
CHECKED_SCRIPTS = $(shell grep -rl '^// @ts-check' app/console) tests/browser/clients eslint.config.js

node_modules: package.json
	npm install --no-audit --no-fund
	@touch $@

# Written aside first, so that a failure leaves the committed schema as it was.
schema: install
	$(BIN)/python -m app.graphql.schema > .venv/schema.graphql
	mv .venv/schema.graphql docs/schema.graphql

# Pins the newest versions that pyproject.toml allows. A scratch environment keeps out whatever
# else is in .venv. Intel Macs are spared the pins of what pyproject.toml holds back for them.
HELD_BACK := cryptography|lazy-object-proxy
NOT_AN_INTEL_MAC := sys_platform != "darwin" or platform_machine != "x86_64"
constraints: check-python
	scratch=$$(mktemp -d) && trap 'rm -rf "$$scratch"' EXIT && \
	$(PYTHON) -m venv "$$scratch" && \
	"$$scratch/bin/pip" install --quiet --disable-pip-version-check --editable '.[dev]' && \
	"$$scratch/bin/pip" freeze --exclude-editable > "$$scratch/pins" && \
	sed -E 's/^($(HELD_BACK))==.*/&; $(NOT_AN_INTEL_MAC)/' "$$scratch/pins" > constraints.txt

install: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Mergelog and its dependencies into .venv" >&2
	@$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	@touch $@

$(BIN)/pip:
	@$(MAKE) --no-print-directory check-python
	$(PYTHON) -m venv .venv

check-python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
	  echo "Mergelog needs Python 3.11 or newer, and '$(PYTHON) --version' says: $$($(PYTHON) --version 2>&1)" >&2; \
	  echo "Install one and name it, as in: make demo PYTHON=python3.12" >&2; \
	  exit 1; }
