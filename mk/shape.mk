# t2s-shape reads STEP with Open CASCADE, where that and a C++ compiler are installed; `make OCCT=no` builds
# it without. No other program links the library. The C++ objects are built by the rule in support.mk.
KERNEL_SOURCES := $(sort $(wildcard tools/t2s-shape/*.cpp))
KERNEL_LIBS ?= $(addprefix -lTK,STEP STEPAttr STEPBase XSBase Offset BO Mesh ShHealing \
    Prim TopAlgo GeomAlgo BRep GeomBase G3d G2d Math ernel)

# Asked only when the program is linked, which is after `make deps`.
OCCT ?= $(shell $(CXX) $(OCCT_CPPFLAGS) -E -include STEPControl_StepModelType.hxx -x c++ /dev/null \
    >/dev/null 2>&1 && echo yes || echo no)
WITH_KERNEL = $(and $(KERNEL_SOURCES),$(filter yes,$(OCCT)))
KERNEL_OBJECTS = $(if $(WITH_KERNEL),$(KERNEL_SOURCES:%.cpp=$(BUILD)/obj/%.o),$(call objects,tools/t2s-shape/absent/*.c))
LIBS_t2s-shape = -lzip $(if $(WITH_KERNEL),$(KERNEL_LIBS) -lstdc++)

$(BUILD)/obj/tools/t2s-shape/%.o: OCCT_CPPFLAGS += $(BASE_CPPFLAGS) -ffp-contract=off

# The mark makes the program be linked again when the choice changes.
$(BUILD)/bin/t2s-shape: $$(KERNEL_OBJECTS) $(BUILD)/obj/kernel-$$(if $$(WITH_KERNEL),present,absent)

$(BUILD)/obj/kernel-%:
	@mkdir -p $(@D) && rm -f $(BUILD)/obj/kernel-* $(BUILD)/bin/t2s-shape && touch $@
