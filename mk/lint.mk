# `make lint` checks all code, and `make lint FILES='lib/base/map.c man/t2s.5'` some of it.
.PHONY: lint format lint-format lint-tidy lint-types lint-shell lint-python lint-man lint-layers

FILES ?= $(sort $(shell find .ci $(filter-out build $(BUILD),$(patsubst %/,%,$(wildcard */))) -type f))
LINT_C = $(filter %.c,$(FILES))
LINT_CXX = $(filter %.cpp %.cc %.cxx,$(FILES))
LINT_CODE = $(LINT_C) $(LINT_CXX) $(filter %.h %.hpp,$(FILES))
LINT_PYTHON = $(filter %.py,$(FILES))
LINT_SHELL = $(sort $(filter %.sh %.bash %.bats,$(FILES)) $(shell grep -lE '^.!.*[/ ](ba)?sh$$' $(filter-out %.md,$(FILES)) /dev/null))

STRICT_WARNINGS := -Werror -Wundef -Wwrite-strings -Wpointer-arith -Wfloat-conversion -Wold-style-definition
# The C++ sources are the drivers of Open CASCADE.
LINT_CXXFLAGS = -std=c++17 -Wall -Wextra -Werror $(BASE_CPPFLAGS) -isystem /usr/include/opencascade

# on COMMAND, FILES: runs the command on the files, if there are any.
on = $(if $(strip $(2)),@echo '$(firstword $(1))' && $(1) $(2))

lint: lint-format lint-types lint-tidy lint-shell lint-python lint-man lint-layers

format:
	$(call on,clang-format -i,$(LINT_CODE))

lint-format:
	$(call on,clang-format --dry-run --Werror,$(LINT_CODE))

lint-types:
	$(call on,$(CC) -fsyntax-only $(BASE_CPPFLAGS) $(CPPFLAGS) $(BASE_CFLAGS) $(STRICT_WARNINGS),$(LINT_C))

# One target a file, so that make -j shares them out.
lint-tidy: $$(addprefix tidy/,$$(LINT_C) $$(LINT_CXX))

tidy/%:
	@echo clang-tidy $*
	@clang-tidy --quiet $* -- -fno-caret-diagnostics \
	    $(if $(filter %.c,$*),$(BASE_CPPFLAGS) $(CPPFLAGS) $(BASE_CFLAGS),$(LINT_CXXFLAGS))

lint-shell:
	$(call on,shellcheck --external-sources --source-path=SCRIPTDIR,$(LINT_SHELL))

lint-python:
	$(call on,pyflakes3,$(LINT_PYTHON))
	$(call on,mypy --cache-dir=/dev/null --disallow-untyped-defs --ignore-missing-imports \
	    --follow-imports=skip --no-error-summary,$(filter-out tests/%,$(LINT_PYTHON)))

# Warnings and errors. Style notes are left out: they include references to pages that are not installed yet.
# Whether other pages are installed is a matter of the machine.
lint-man:
	@echo mandoc && command -v mandoc >/dev/null && for page in $(filter man/%,$(FILES)); do \
	    ! mandoc -Tlint $$page 2>&1 | grep -Ev 'referenced manual not found|outdated mandoc.db' || exit; done

lint-layers:
	@sh mk/layers.sh
	@python3 -B mk/names.py
