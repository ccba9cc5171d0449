# `make cages` derives lib/tpms/nodal_data.c from the formulas in dev/cages/surfaces.toml. The result is kept in
# the repository, so only a change of surfaces needs this, and with it Python 3.11, NumPy and SciPy 1.9 or later.
CAGE_PYTHON ?= /usr/bin/python3
CAGE_LIST := dev/cages/surfaces.toml
CAGE_NAMES := $(shell sed -n 's/^\[\(.*\)\]$$/\1/p' $(CAGE_LIST))
CAGE_FINDER = $(CAGE_PYTHON) -B dev/cages/main.py

.PHONY: cages
cages: $(CAGE_NAMES:%=$(BUILD)/cages/%.c)
	$(CAGE_FINDER) join $(CAGE_LIST) $(BUILD)/cages >$(BUILD)/cages/joined
	mv $(BUILD)/cages/joined lib/tpms/nodal_data.c

$(BUILD)/cages/%.c: $(CAGE_LIST) $(wildcard dev/cages/*.py)
	@mkdir -p $(@D)
	$(CAGE_FINDER) surface $(CAGE_LIST) $* >$@
