PYTHON ?= python3
BIN := .venv/bin
LAYERS := core instances search cli

.PHONY: search test check bench soak clean

search: .venv/installed-base
	@$(BIN)/clevergreedy search $(ARGS)

test: .venv/installed-test
	$(BIN)/pytest -q -n 2 $(ARGS)

check: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	mkdir -p build/typecheck/clevergreedy
	for layer in $(LAYERS); do ln -sfn ../../../$$layer build/typecheck/clevergreedy/$$layer; done
	MYPYPATH=build/typecheck $(BIN)/mypy -p clevergreedy
	PYTHONPATH=build/typecheck $(BIN)/lint-imports --no-cache

bench: .venv/installed-test
	$(BIN)/python benchmarks/run.py $(ARGS)

soak: .venv/installed-dev
	bash .ci/with-services --no-dask $(BIN)/python benchmarks/soak.py $(ARGS)

# Studies in outputs/ are left alone.
clean:
	rm -rf .venv build dist *.egg-info

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or newer is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.PRECIOUS: .venv/installed-%
.venv/installed-%: pyproject.toml | $(BIN)/python
	@echo "Installing into .venv; this takes a minute the first time."
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.$(if $(filter base,$*),,[$*])' \
		>.venv/install.log 2>&1 || { cat .venv/install.log; exit 1; }
	@touch $@
