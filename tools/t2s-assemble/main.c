#include "assemble/assemble.h"
#include "cli/programs.h"
#include "cli/skin.h"

static bool run(const Cli *cli, Error *error) {
    AssembleOptions options = {.largest = cli_value(cli, "largest") != NULL,
                               .instances = cli_value(cli, "instances") != NULL};
    if (!block_options_parse(cli, &options.block, error) || !skin_options_parse(cli, &options.skin, error))
        return false;
    if (options.largest && options.instances)
        return FAIL_USAGE(
            error, "--largest and --instances exclude one another: one cell's chips join the next cell");
    StreamReader *reader = cli_reader(cli, 0, STAGE_BIT(STAGE_NETS) | STAGE_BIT(STAGE_TILES), error);
    StreamWriter *writer = reader ? cli_writer(cli, error) : NULL;
    bool ok = stream_finish(writer, writer && assemble(reader, writer, &options, error), error);
    stream_close(reader);
    return ok;
}

int main(int argc, char **argv) {
    return cli_main(&T2S_ASSEMBLE, run, argc, argv);
}
