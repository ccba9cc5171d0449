# A data set as a sweep over surfaces, thicknesses and cell counts: a STEP file and its measures for each.
#
#     make -j4
#     make -j4 SURFACES=gyroid THICKNESSES='0.4 0.6' CELLS='2 4x4x1'
#
# The fitted nets do not depend on the cell count, so each is made once and kept. Every parameter is part of a
# file's name, and a file named by -o appears whole or not at all: an interrupted run can simply be repeated.
SURFACES = gyroid diamond primitive
CELL_SIZES = 10
THICKNESSES = 0.5 1 1.5
CELLS = 1 2 3
OUT = out

# Names such as gyroid_10_0.5 for nets, and gyroid_10_0.5_3 for solids.
NETS := $(foreach s,$(SURFACES),$(foreach l,$(CELL_SIZES),$(foreach t,$(THICKNESSES),$s_$l_$t)))
SOLIDS := $(foreach n,$(NETS),$(addprefix $n_,$(CELLS)))
field = $(word $(1),$(subst _, ,$*))
nets = $(OUT)/nets/$(call field,1)_$(call field,2)_$(call field,3).t2s
assemble = t2s-assemble --cells $(call field,4) --largest $<

.PHONY: all clean
.SECONDARY: $(NETS:%=$(OUT)/nets/%.t2s)
.SECONDEXPANSION:

all: $(SOLIDS:%=$(OUT)/%.step) $(SOLIDS:%=$(OUT)/%.json)

# A stage that fails makes the later ones fail, so the last exit code speaks for the whole pipe.
$(OUT)/nets/%.t2s:
	@mkdir -p $(@D)
	t2s-sample $(call field,1) --cell-size $(call field,2) --thickness $(call field,3) | t2s-refine | t2s-fit -o $@

$(OUT)/%.step: $$(nets)
	$(assemble) | t2s-step --name $* -o $@

$(OUT)/%.json: $$(nets)
	$(assemble) | t2s-info --json -o $@

clean:
	rm -f $(OUT)/nets/*.t2s $(OUT)/*.step $(OUT)/*.json
