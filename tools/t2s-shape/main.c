#include "base/quantity.h"
#include "cli/programs.h"
#include "cli/skin.h"
#include "kernel.h"
#include "shape/primitives.h"
#include "shape/records.h"

static bool run(const Cli *cli, Error *error) {
    Skin skin;
    Block block = {0};
    ZoneComplexes solids = {0};
    const char *path = cli_operand(cli, 0), *core = cli_value(cli, "core"), *bore = cli_value(cli, "bore");
    bool ok = skin_options_parse(cli, &skin, error);
    if (ok && path) {
        ok = kernel_prepare(&(KernelSource){path, path, NULL},
                            core ? &(KernelSource){core, core, NULL} : NULL, &skin, &solids, error);
    } else if (ok && cli_value(cli, "size")) {
        LIST_PUSH(solids, (ZoneComplex){0});
        ok = quantity_triple("--size", cli_value(cli, "size"), QUANTITY_LENGTH, block.size.at, error) &&
             cli_choice(cli, "clip", CLIP_NAMES, &block.clip, error) &&
             (!bore || quantity_parse("--bore", bore, QUANTITY_LENGTH, &block.bore, error)) &&
             primitive_make(&block, &skin, 0, solids.at, error);
    }
    StreamWriter *writer = ok && shape_check(&solids, error) ? cli_writer(cli, error) : NULL;
    ok = writer && stream_begin(writer, &(Header){.stage = STAGE_SHAPE}, error) &&
         shape_write(writer, &solids, error);
    zone_complexes_free(&solids);
    return stream_finish(writer, ok, error);
}

int main(int argc, char **argv) {
    return cli_main(&T2S_SHAPE, run, argc, argv);
}
