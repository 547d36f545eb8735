# Builds every .v file in this folder, in place. `make proofs`, one folder up, runs this and then the audit.
PYTHON ?= python3
SOURCES := $(wildcard *.v)

# `From Clevergreedy.Records Require a_b.` stands for the catalogue's file a-b.json, turned into a term.
RECORDS := $(shell sed -n 's/^From Clevergreedy.Records Require \(.*\)\.$$/\1/p' $(SOURCES))
GENERATED := $(sort $(RECORDS:%=Records/%.v))

.PHONY: all
.DELETE_ON_ERROR:
.SECONDEXPANSION:

all: $(SOURCES:.v=.vo)
	@:

%.vo: %.v
	coqc -Q . Clevergreedy $<

$(GENERATED): Records/%.v: ../instances/records/$$(subst _,-,$$*).json $(filter-out %/audit.py,$(wildcard scripts/*.py))
	@mkdir -p Records
	$(PYTHON) scripts/terms.py $< $@

.dependencies: $(SOURCES) $(GENERATED)
	@coqdep -Q . Clevergreedy $^ >$@

-include .dependencies
