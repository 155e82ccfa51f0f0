PYTHON ?= python3
BIN := .venv/bin

.PHONY: lab test quick lint notebooks docs test-docs

# Further options go to JupyterLab:  make lab OPTIONS="--no-browser --port 8900"
lab: .venv/course-installed
	$(BIN)/dea-teach lab $(OPTIONS)

test: .venv/dev-installed
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4

# The library's tests, for use between commits: no course, no lessons, and none that is marked slow.
quick: .venv/dev-installed
	$(BIN)/pytest --numprocesses=auto --maxprocesses=4 --quiet -m "not slow" dea_teach tests \
		--ignore=tests/browser --ignore=tests/course --ignore=tests/notebooks \
		--ignore=tests/released/test_promises.py --ignore=tests/test_manual.py

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

notebooks: .venv/dev-installed
	$(BIN)/python tools/store_notebooks.py $(NOTEBOOKS)

# For buttons to Binder and Colab:  make docs REPOSITORY=https://github.com/OWNER/REPOSITORY
docs: .venv/docs-installed
	$(BIN)/python -m website --repository "$(REPOSITORY)"

test-docs: .venv/dev-installed docs
	$(BIN)/python -m pytest website/tests

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "The course needs Python 3.11 or later. Name one:  make lab PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/course-installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --prefer-binary -e .
	touch $@

.venv/dev-installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --prefer-binary -e '.[dev]'
	touch $@ .venv/course-installed

.venv/docs-installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --prefer-binary -e '.[docs]'
	touch $@ .venv/course-installed
