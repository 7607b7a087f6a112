# Each target first installs what is missing into .venv. PYTHON names the interpreter to make it with.
# The system's comes first: it is compiled with optimisations, which a build by pyenv lacks.
PYTHON ?= $(shell for p in /usr/bin/python3 python3 python3.13 python3.12 python3.11 python3.14 python; do \
	$$p -c 'import ensurepip, sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
PORT ?= 8000
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt

.PHONY: run test lint bench constraints

run: .venv/installed
	$(BIN)/coordination serve --demo --port $(PORT)

# The tests start many processes, and without bytecode each would compile the whole project again.
test: .venv/installed-dev
	OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= \
		$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(ARGS)

# Pins the newest releases that pyproject.toml allows.
constraints: | .venv/created
	$(BIN)/python -m venv --clear .venv/newest
	.venv/newest/bin/pip install --quiet --editable '.[dev]'
	.venv/newest/bin/pip freeze --exclude-editable > constraints.txt
	rm -r .venv/newest

.venv/created:
	@test -n "$(PYTHON)" || { echo "Python 3.11 or later is needed, with its venv module. Name it with PYTHON=/path/to/python." >&2; exit 1; }
	$(PYTHON) -m venv .venv
	@touch $@

.venv/installed: pyproject.toml constraints.txt | .venv/created
	@echo "Installing into .venv. The first time takes a minute or two."
	$(INSTALL) --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | .venv/created
	@echo "Installing into .venv, with the development tools. The first time takes a minute or two."
	$(INSTALL) --editable '.[dev]'
	@touch $@ .venv/installed
