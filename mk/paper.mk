# `make paper` measures the cases of the paper's tables, and writes them beside its figures in docs/paper.md.
.PHONY: paper

paper: $(addprefix $(BUILD)/bin/t2s-,sample refine fit cat info)
	PATH="$(abspath $(BUILD))/bin:$$PATH" bash mk/paper.sh >$(BUILD)/paper.md
	cp $(BUILD)/paper.md docs/paper.md
	@cat docs/paper.md
