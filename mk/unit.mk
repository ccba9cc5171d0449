# Each tests/unit/NAME.c is one cmocka program, build/unit/NAME.
UNIT_TESTS := $(patsubst tests/unit/%.c,$(BUILD)/unit/%,$(sort $(wildcard tests/unit/*.c)))

$(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) $^ -lcmocka -lmuparser -lpng $(BASE_LIBS) $(LDLIBS) -o $@
