# `make gallery` draws the pictures in docs/gallery. pngquant makes them a third of the size.
.PHONY: gallery gallery-deps

GALLERY := docs/gallery
LARGE := --pixels 520x480
SMALL := --pixels 300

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
PICTURE_taper := gyroid --cells 3 --largest $(SMALL) --warp '(x-15)*(1+z/60);(y-15)*(1+z/60);z'
PICTURE_growth := diamond --cells 2x2x4 --largest --camera -25,15 $(SMALL) --warp 'x;y;30*(exp(z/40)-1)'
PICTURE_ring := primitive --cells 2x6x2 --largest --camera -135,42 $(SMALL) --warp '(30+x)*cos(y/40);(30+x)*sin(y/40);z'
PICTURE_twist := gyroid --cells 2x2x4 --largest $(SMALL) \
    --warp '(x-10)*cos(z/40)-(y-10)*sin(z/40);(x-10)*sin(z/40)+(y-10)*cos(z/40);z'

gallery: $(sort $(patsubst PICTURE_%,$(GALLERY)/%.png,$(filter PICTURE_%,$(.VARIABLES))))

gallery-deps: deps
	@sh mk/packages.sh pngquant

$(GALLERY)/%.png: $(PROGRAMS) mk/gallery.mk
	@mkdir -p $(@D) $(BUILD)/gallery
	$(BUILD)/bin/tpms2step $(PICTURE_$*) -o $(BUILD)/gallery/$*.png
	pngquant --force --speed 1 --floyd=0.3 --output $@ $(BUILD)/gallery/$*.png
