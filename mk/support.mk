# step-import, the judge of STEP files in the tests; see tests/support/README.md.
# It is built without CFLAGS and LDFLAGS, which may ask for sanitizers.
CXXFLAGS ?= -O1
OCCT_CPPFLAGS ?= -isystem /usr/include/opencascade
OCCT_LIBS ?= $(addprefix -lTK,XDESTEP XCAF LCAF STEP STEPBase XSBase ShHealing BO Prim TopAlgo BRep GeomBase G3d G2d Math ernel)

$(BUILD)/obj/%.o: %.cpp
	@mkdir -p $(@D)
	$(CXX) -std=c++17 -Wall -Wextra $(OCCT_CPPFLAGS) $(CXXFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/support/step-import: $(patsubst %.cpp,$(BUILD)/obj/%.o,$(sort $(wildcard tests/support/*.cpp)))
	@mkdir -p $(@D)
	$(CXX) $(CXXFLAGS) $^ $(OCCT_LIBS) -o $@

TEST_SUPPORT += $(BUILD)/support/step-import
