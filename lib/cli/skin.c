#include "cli/skin.h"

#include "base/quantity.h"

const CliOption SKIN_OPTIONS[] = {
    {"skin", "T", "a solid layer of this thickness inside the shape's boundary", 0},
    {"open", "SIDES", "sides without a skin: x-, x+, ..., x, y, z, side, bore, or face numbers", 0},
    {"open-a", "SIDES", "sides where the skin leaves network-a open", 0},
    {"open-b", "SIDES", "sides where the skin leaves network-b open", 0},
    {0},
};

bool skin_options_parse(const Cli *cli, Skin *skin, Error *error) {
    const char *thickness = cli_value(cli, "skin");
    *skin = (Skin){0};
    for (int k = 0; k < OPENING_COUNT; k++)
        if ((skin->sides[k] = cli_value(cli, OPENING_NAMES[k])) && !thickness)
            return FAIL_USAGE(error, "--%s needs --skin, the thickness of the layer", OPENING_NAMES[k]);
    if (thickness && !quantity_parse("--skin", thickness, QUANTITY_LENGTH, &skin->thickness, error))
        return false;
    return skin->thickness >= 0 || FAIL_USAGE(error, "--skin must not be negative, as '%.80s' is", thickness);
}
