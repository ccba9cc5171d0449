# `make gallery` draws the pictures in docs/gallery. pngquant makes them a third of the size.
.PHONY: gallery gallery-deps

GALLERY := docs/gallery
LARGE := --pixels 520x480
SMALL := --pixels 300

PICTURE_bracket := gyroid --cell-size 8 --density 25% --shape examples/shapes/bracket.step --skin 1.2 --open y,2,4,6 --largest $(LARGE)
PICTURE_exchanger := diamond --size 42x42x42 --skin 1 --open-a x --open-b y --part sheet,network-a,network-b $(LARGE)
PICTURE_block := gyroid --cells 3 --largest $(LARGE)
PICTURE_parts := gyroid --cells 2 --phase 0.1,0.1,0.1 --part sheet,network-a,network-b --edges $(LARGE)
PICTURE_cylinder := gyroid --cells 4x4x3 --camera -58,38 --clip cylinder --density 0.3 --part network-a --largest $(SMALL)
PICTURE_sphere := gyroid --cells 3 --clip sphere --largest $(SMALL)
PICTURE_unclipped := primitive --cells 2 --clip none --edges $(SMALL)
PICTURE_zebra := primitive --edges --show zebra --pixels 420
PICTURE_deviation := gyroid --largest --show deviation --edges --pixels 420
PICTURE_curvature := gyroid --largest --show curvature --edges --pixels 420

GALLERY_SURFACES := gyroid diamond primitive iwp neovius frd fischer-koch-s lidinoid split-p
$(foreach surface,$(GALLERY_SURFACES),$(eval PICTURE_$(surface) := $(surface) --thickness 0.3 --largest $(SMALL)))

PICTURE_scaffold := gyroid --cell-size 4 --cells 6x6x3 --clip cylinder --largest --camera -58,64 $(LARGE) \
    --density '0.1+0.55*((x-12)^2+(y-12)^2)/144'

# These are the scripts in examples/graded, with further options.
GALLERY_EXAMPLES := taper growth ring twist
PICTURE_taper := $(SMALL)
PICTURE_growth := --camera -25,15 $(SMALL)
PICTURE_ring := --camera -135,42 $(SMALL)
PICTURE_twist := $(SMALL)

gallery: $(sort $(patsubst PICTURE_%,$(GALLERY)/%.png,$(filter PICTURE_%,$(.VARIABLES))))

gallery-deps: deps
	@sh mk/packages.sh pngquant

$(GALLERY)/%.png: $(PROGRAMS) mk/gallery.mk
	@mkdir -p $(@D) $(BUILD)/gallery
	PATH="$(abspath $(BUILD))/bin:$$PATH" \
	    $(if $(filter $*,$(GALLERY_EXAMPLES)),sh examples/graded/$*.sh,tpms2step -o) $(BUILD)/gallery/$*.png $(PICTURE_$*)
	pngquant --force --speed 1 --floyd=0.3 --output $@ $(BUILD)/gallery/$*.png
