#include <stdio.h>

#include "base/quantity.h"
#include "cli/programs.h"
#include "cli/skin.h"
#include "prepare.h"
#include "shape/records.h"
#include "shape/skin.h"

/* A unit's name alone stands for one of it. */
static bool parse_unit(const char *text, double *unit, Error *error) {
    char one[32];
    (void)snprintf(one, sizeof one, "1 %s", text);
    bool ok = *text && (quantity_parse("", one, QUANTITY_LENGTH, unit, &(Error){0}) ||
                        quantity_parse("", text, QUANTITY_LENGTH, unit, &(Error){0}));
    return (ok && *unit > 0) ||
           FAIL_USAGE(error,
                      "--shape-unit: '%.80s' is not um, mm, cm, m, in, or a positive length such as 12in",
                      text);
}

static bool parse_block(const Cli *cli, ShapeRequest *request, Error *error) {
    static const char *const SHAPES[] = {
        [CLIP_BOX] = "box", [CLIP_CYLINDER] = "cylinder", [CLIP_SPHERE] = "sphere", NULL};
    const char *size = cli_value(cli, "size"), *bore = cli_value(cli, "bore");
    Block *block = &request->block;
    request->built_in = size || bore || cli_value(cli, "clip");
    if (!request->built_in)
        return true;
    if (request->path)
        return FAIL_USAGE(error, "--size, --clip and --bore make a built-in shape, and exclude a FILE");
    if (!size)
        return FAIL_USAGE(error, "a built-in shape needs --size");
    if (!quantity_triple("--size", size, QUANTITY_LENGTH, block->size.at, error))
        return false;
    for (int k = 0; k < 3; k++)
        if (!(block->size.at[k] >= MIN_SHAPE_SIZE && block->size.at[k] <= MAX_COORDINATE))
            return FAIL_USAGE(error, "--size must be from %g to %g mm, not '%.80s'", MIN_SHAPE_SIZE,
                              MAX_COORDINATE, size);
    return cli_choice(cli, "clip", SHAPES, &block->clip, error) &&
           (!bore || quantity_parse("--bore", bore, QUANTITY_LENGTH, &block->bore, error));
}

static bool parse(const Cli *cli, ShapeRequest *request, Error *error) {
    const char *unit = cli_value(cli, "shape-unit"), *path = cli_operand(cli, 0),
               *core = cli_value(cli, "core");
    *request = (ShapeRequest){.path = path, .core = core};
    if (!parse_block(cli, request, error) || (unit && !parse_unit(unit, &request->unit, error)) ||
        !skin_options_parse(cli, &request->skin, error) || !skin_check(&request->skin, error))
        return false;
    if (core && strcmp(core, "-") == 0 && !request->built_in && (!path || strcmp(path, "-") == 0))
        return FAIL_USAGE(error, "the shape and --core cannot both be standard input");
    return (request->built_in || cli_spares(cli, path, error)) && (!core || cli_spares(cli, core, error));
}

static bool run(const Cli *cli, Error *error) {
    ShapeRequest request;
    ShapeSource shape = {0};
    StreamWriter *writer = parse(cli, &request, error) ? cli_writer(cli, error) : NULL;
    bool ok =
        writer && prepare_shape(&request, &shape, error) &&
        stream_begin(writer, shape.stream ? stream_header(shape.stream) : &(Header){.stage = STAGE_SHAPE},
                     error) &&
        shape_write(writer, &shape.solids, error);
    source_free(&shape);
    return stream_finish(writer, ok, error);
}

int main(int argc, char **argv) {
    return cli_main(&T2S_SHAPE, run, argc, argv);
}
