# Every target sets up what it needs in .venv. Only Python and a C++ compiler are assumed.
PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet
# The workers fill the cores, so thread pools within them would only wait for each other.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 \
  $(BIN)/python -m pytest --numprocesses=auto --maxprocesses=4 --dist=worksteal
CORE := $(wildcard _zigzag/*/*.pyx _zigzag/*/*.pxd) setup.py

.PHONY: demo quick test lint doc pictures answers notebooks fuzz compilers clean

demo: .venv/built .venv/group-demo
	@$(BIN)/python examples/compare_classifiers.py $(if $(DATASET),"$(DATASET)")

quick: .venv/built .venv/group-test
	$(PYTEST) -m "not slow"

test: .venv/built .venv/group-test .venv/dionysus
	$(PYTEST)

lint: .venv/built .venv/group-test .venv/group-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(CURDIR)/$(BIN):$$PATH" cython-lint _zigzag/*/*.pyx _zigzag/*/*.pxd
	$(BIN)/mypy

doc: .venv/built .venv/group-doc .venv/group-torch
	$(BIN)/python -m sphinx --quiet --fail-on-warning --keep-going doc build/html

pictures: .venv/built .venv/group-test .venv/group-torch
	MPLBACKEND=agg $(BIN)/python -m tests.manual

answers: .venv/built .venv/group-test
	$(BIN)/python -m tests.store_answers

# Add INPLACE=--inplace to store the new outputs.
notebooks: .venv/built .venv/group-doc
	PATH="$(CURDIR)/$(BIN):$$PATH" jupyter execute $(INPLACE) examples/*.ipynb

fuzz:
	.ci/fuzz $(ROUNDS)

compilers:
	.ci/compilers

clean:
	rm -rf .venv build dist *.egg-info _zigzag/*/*.so doc/auto_examples doc/generated

.venv/created:
	$(PYTHON) -m venv .venv
	$(PIP) "pip>=25.1"
	@touch $@

.venv/built: .venv/created pyproject.toml $(CORE)
	$(PIP) --editable .
	@touch $@

.venv/group-%: .venv/created pyproject.toml
	$(PIP) --prefer-binary --group $*
	@touch $@

# Its source needs Boost, so where it has no wheel its one test is skipped.
.venv/dionysus: .venv/created
	-$(PIP) --only-binary=:all: --group dionysus && touch $@
