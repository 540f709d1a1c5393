PYTHON ?= python3
VENV ?= .venv
MINUTES ?= 20
SEED ?= 1
FILES ?= examples
ORBITS ?= examples/orbits
BIN = $(VENV)/bin

.PHONY: demo month test lint generated bench fuzz picture

# Exit code 1 means that a file failed, which two of the examples do on purpose.
demo: $(VENV)/.installed
	@$(BIN)/rinexqc check $(FILES); test $$? -le 1
	@rm -rf build/demo
	@$(BIN)/rinexqc check $(FILES) --orbits $(ORBITS) --output build/demo/ >/dev/null; test $$? -le 1
	@echo
	@echo "With the orbits in $(ORBITS), the report is in build/demo/index.html."
	@grep -l "zenith in the middle" build/demo/files/* | sed "s/^/A sky plot is in /"

month: $(VENV)/.installed
	@$(BIN)/python -m scripts.month

test: $(VENV)/.installed-test
	$(BIN)/pytest -n auto --dist loadgroup

lint: $(VENV)/.installed-test $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

generated: $(VENV)/.installed
	$(BIN)/python -m scripts.generate

bench: $(VENV)/.installed-bench
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.sky
	$(BIN)/python -m benchmarks.faults --seed $(SEED)
	$(BIN)/python -m benchmarks.place --seed $(SEED)
	$(BIN)/python -m benchmarks.orbits
	$(BIN)/python -m benchmarks.monitor
	$(BIN)/python -m benchmarks.alarms --seed $(SEED)

picture: $(VENV)/.installed-test
	$(BIN)/python -m scripts.picture

fuzz: $(VENV)/.installed
	$(BIN)/python -m scripts.fuzz $(MINUTES) $(SEED)

$(VENV)/.installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --editable .
	@touch $@

$(VENV)/.installed-%: $(VENV)/.installed
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	@touch $@
