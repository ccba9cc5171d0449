# `make bench` prints the figures of docs/performance.md, and `make bench-docs` also puts them there.
.PHONY: bench bench-docs

$(BUILD)/bench/sew: $(BUILD)/obj/bench/sew.o
	@mkdir -p $(@D)
	$(CXX) $(CXXFLAGS) $^ $(OCCT_LIBS) -o $@

bench-docs: BENCH_UPDATE = --update docs/performance.md
bench bench-docs: $(PROGRAMS) $(BUILD)/bench/sew
	@PATH="$(abspath $(BUILD))/bin:$(abspath $(BUILD))/bench:$$PATH" python3 bench/bench.py $(BENCH_FLAGS) $(BENCH_UPDATE)
