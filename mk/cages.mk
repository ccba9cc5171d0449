# `make cages` adds the surfaces of dev/cages/surfaces.toml that lib/tpms/nodal_data.c lacks, and derives those
# in CAGES='name ...' again. The result is kept in the repository, so a build needs neither NumPy nor SciPy.
CAGE_PYTHON ?= /usr/bin/python3

.PHONY: cages
cages:
	$(CAGE_PYTHON) -B dev/cages/main.py dev/cages/surfaces.toml lib/tpms/nodal_data.c $(CAGES)
