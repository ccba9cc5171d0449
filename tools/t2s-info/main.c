#include "cli/programs.h"
#include "info/info.h"

static bool run(const Cli *cli, Error *error) {
    StreamReader *reader = cli_reader(cli, 0, ANY_STAGE & ~STAGE_BIT(STAGE_SHAPE), error);
    if (!reader)
        return false;
    Info info;
    Output *output =
        info_gather(reader, &info, error) ? output_open(cli_value(cli, "output"), false, error) : NULL;
    bool ok = output && info_write(&info, cli_value(cli, "json"), output, error);
    info_free(&info);
    stream_close(reader);
    return output_close(output, ok, error);
}

int main(int argc, char **argv) {
    return cli_main(&T2S_INFO, run, argc, argv);
}
