# `make property` is the long run of the seeded property test, of which `make test` runs a few cases.
.PHONY: property

PROPERTY ?= --count 2000 --import-every 10
TEST_PACKAGES += python3-numpy

property: $(PROGRAMS) $$(TEST_SUPPORT)
	PATH="$(abspath $(BUILD)/bin):$(abspath $(BUILD)/support):$$PATH" \
	    /usr/bin/python3 tests/property/sweep.py $(PROPERTY)
