PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
NASTRAN = $(if $(wildcard $(VENV)-nastran/.installed),HULLPROOF_NASTRAN_PYTHON=$(abspath $(VENV)-nastran/bin/python))
PYTEST = OPENBLAS_NUM_THREADS=1 $(NASTRAN) $(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadgroup

.PHONY: demo test test-slow test-longest test-wheel lint oracles bench reference system clean

demo: system $(VENV)/.installed
	$(BIN)/hullproof run launch

test: system $(VENV)/.dev
	$(PYTEST) -m "not slow and not longest"

# The smaller built-in cases through the whole loop, and the other long tests.
test-slow: system $(VENV)/.dev
	$(PYTEST) -m slow

# The largest boats through the whole loop, one at a time. That takes too long for CI.
test-longest: system $(VENV)/.dev
	$(PYTEST) -n 0 -m longest

# Builds a wheel, installs it outside the checkout, and runs a case from it.
test-wheel: system $(VENV)/.dev
	sh tools/try-wheel.sh $(BIN)/python

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python tools/manner.py
	$(BIN)/mypy
	$(BIN)/lint-imports

# Other solvers, a browser and a virtual screen, which some tests need. Those are skipped until this has been made.
oracles: $(VENV)-nastran/.installed
	@sh tools/system-packages.sh calculix-ccx chromium xvfb libglx-mesa0

# For example: make bench BENCH="static launch --write"
bench: system $(VENV)/.bench
	@sh tools/system-packages.sh calculix-ccx libblas3 liblapack3
	$(BIN)/python benchmarks/all.py $(BENCH)

# The reference page and the JSON Schema of the case format, from its models.
reference: $(VENV)/.installed
	$(BIN)/python tools/reference.py

# What gmsh and VTK need from the system.
system:
	@sh tools/system-packages.sh libglu1-mesa libgl1 libegl1 libgl1-mesa-dri libgomp1 \
		libxft2 libxcursor1 libxinerama1 libxrender1 libxfixes3 libfontconfig1

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "hullproof needs Python 3.11 or later: make PYTHON=python3.11")'
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || sh tools/system-packages.sh python3-venv
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e .
	@touch $@

$(VENV)/.dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e '.[dev]'
	@touch $(VENV)/.installed $@

$(VENV)/.bench: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -q -e '.[bench]'
	@touch $(VENV)/.installed $@

# pyNastran needs an older numpy, so it has an environment of its own.
$(VENV)-nastran/.installed: | $(BIN)/pip
	$(PYTHON) -m venv $(VENV)-nastran
	$(VENV)-nastran/bin/pip install -q 'pyNastran>=1.4.1,<1.5'
	@touch $@

clean:
	rm -rf $(VENV) $(VENV)-nastran build *.egg-info
