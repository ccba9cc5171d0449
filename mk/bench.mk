# `make bench` prints the figures of docs/performance.md, and `make bench-docs` also puts them there.
.PHONY: bench bench-docs

BENCH_PROGRAMS := $(patsubst %.cpp,$(BUILD)/%,$(wildcard bench/*.cpp))
# Release 1.0.0 is built from the git history, unless BENCH_RELEASE names its tpms2step.
BENCH_RELEASE ?= $(BUILD)/release/build/bin/tpms2step

$(BENCH_PROGRAMS): $(BUILD)/bench/%: $(BUILD)/obj/bench/%.o
	@mkdir -p $(@D)
	$(CXX) $(CXXFLAGS) $^ $(OCCT_LIBS) -o $@

$(BUILD)/release/build/bin/tpms2step:
	@mkdir -p $(BUILD)/release
	git archive -o $(BUILD)/release.tar 91dea74 || { echo 'set BENCH_RELEASE to the tpms2step of release 1.0.0'; exit 1; }
	tar -xf $(BUILD)/release.tar -C $(BUILD)/release
	$(MAKE) -C $(BUILD)/release BUILD=build

bench-docs: BENCH_UPDATE = --update docs/performance.md
bench bench-docs: $(PROGRAMS) $(BENCH_PROGRAMS) $(BENCH_RELEASE)
	@PATH="$(abspath $(BUILD))/bin:$(abspath $(BUILD))/bench:$$PATH" \
	    python3 -B bench/bench.py --release $(abspath $(BENCH_RELEASE)) $(BENCH_FLAGS) $(BENCH_UPDATE)
