#include "cli/programs.h"

static const CliOption OPTIONS[] = {
    {"show", "WHAT", "parts (default), bodies, zebra, deviation, curvature or mean-curvature", 0},
    {"edges", NULL, "draw the edges of the faces", 0},
    {"pixels", "WxH", "the size of the picture; one number gives a square (default 960x800)", 0},
    {"camera", "AZ,EL", "the eye's angles in degrees, from x about z and above level (default -58,26)", 0},
    {"zoom", "Z", "magnify the middle; at 1 the model just fits (default 1)", 0},
    {"transparent", NULL, "leave the background transparent instead of white", 0},
    {0}};

const CliProgram T2S_VIEW = {
    .name = "t2s-view",
    .operands = "[FILE]",
    .summary = "Draw a B-rep stream, or a shape with the numbers of its faces, as a shaded PNG picture.",
    .example = "tpms2step gyroid --format t2s | t2s-view --show deviation --edges -o gyroid.png",
    .most_operands = 1,
    .tables = {OPTIONS}};
