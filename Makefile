PYTHON ?= python3
BIN := .venv/bin
LAYERS := core instances search cli

.PHONY: search test check proofs recheck coq bench soak clean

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

# With FILES, only those certificates are checked. These targets need Coq and Python, and no .venv.
proofs: coq
ifeq ($(strip $(FILES)),)
	@$(MAKE) --no-print-directory -C proofs -j 2
	@$(PYTHON) proofs/scripts/audit.py theorems
else
	@$(PYTHON) proofs/scripts/audit.py files $(FILES)
endif

recheck: proofs
	@$(PYTHON) proofs/scripts/audit.py recheck

coq:
	@command -v coqc >/dev/null || { echo "The proofs need Coq 8.16, and coqc was not found." \
		"On Debian 12: sudo apt-get install coq. Elsewhere, with opam: opam install coq.8.16.1" >&2; exit 1; }

bench: .venv/installed-test
	$(BIN)/python benchmarks/run.py $(ARGS)

soak: .venv/installed-dev
	bash .ci/with-services --no-dask $(BIN)/python benchmarks/soak.py $(ARGS)

# Studies in outputs/ are left alone.
clean:
	rm -rf .venv build dist *.egg-info
	rm -rf proofs/Records proofs/.dependencies proofs/*.vo* proofs/*.glob proofs/.*.aux proofs/.*.cache

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else "Python 3.11 or newer is needed: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.PRECIOUS: .venv/installed-%
.venv/installed-%: pyproject.toml | $(BIN)/python
	@echo "Installing into .venv; this takes a minute the first time."
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check -e '.$(if $(filter base,$*),,[$*])' \
		>.venv/install.log 2>&1 || { cat .venv/install.log; exit 1; }
	@touch $@
