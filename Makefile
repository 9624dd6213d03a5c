PYTHON ?= python3
BIN := .venv/bin
RUNTIME := .venv/.runtime
TOOLS := .venv/.installed
PIP_INSTALL := $(BIN)/pip install --disable-pip-version-check --constraint constraints.txt

.PHONY: demo test test-quick test-deep test-browser screenshots benchmark lint schema constraints install tools check-python

demo: install
	@exec $(BIN)/mergelog demo

# Twice the cores of a small machine, since many tests spend their time waiting on a process.
test: tools
	$(BIN)/pytest -n 4 --dist worksteal

# For use between commits: all but the tests that start processes or run long histories.
test-quick: tools
	$(BIN)/pytest -n 2 --dist worksteal -m "not slow" tests/unit tests/integration

# The state machines, on many more histories, and on new ones each time.
test-deep: tools
	MACHINES=deep $(BIN)/pytest --timeout 0 -k machine tests/integration

# These two need Chromium: on the path as `chromium`, or named by CHROMIUM.
test-browser: tools node_modules
	$(BIN)/pytest -n 2 --dist worksteal tests/browser

screenshots: tools
	$(BIN)/python -m scripts.screenshots

# The peers get an environment of their own, so that their pins need not agree with ours.
benchmark: tools .venv/peers/.installed
	$(BIN)/python -m benchmarks

.venv/peers/.installed: benchmarks/peers/requirements.txt
	$(PYTHON) -m venv .venv/peers
	.venv/peers/bin/pip install --quiet --disable-pip-version-check --requirement $<
	@touch $@

lint: tools node_modules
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
schema: tools
	$(BIN)/python -m app.graphql.schema > .venv/schema.graphql
	mv .venv/schema.graphql docs/schema.graphql
	for kind in merge matcher collection dataset; do \
	  $(BIN)/mergelog schema $$kind > .venv/schema.json && mv .venv/schema.json docs/schemas/$$kind.schema.json || exit 1; \
	done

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

# Only what Mergelog needs to run. pip names each package as it fetches it.
install: $(RUNTIME)

$(RUNTIME): pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Mergelog into .venv. This takes a minute or two, and only the first time." >&2
	@$(PIP_INSTALL) --editable . >&2
	@touch $@

# Also the tests' and the linters' packages.
tools: $(TOOLS)

$(TOOLS): pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Mergelog and its development tools into .venv" >&2
	@$(PIP_INSTALL) --editable '.[dev]' >&2
	@touch $(RUNTIME) $@

$(BIN)/pip:
	@$(MAKE) --no-print-directory check-python
	$(PYTHON) -m venv .venv

check-python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
	  echo "Mergelog needs Python 3.11 or newer, and '$(PYTHON) --version' says: $$($(PYTHON) --version 2>&1)" >&2; \
	  echo "Install one and name it, as in: make demo PYTHON=python3.12" >&2; \
	  exit 1; }
