#include "cli/programs.h"
#include "fit/stages.h"

static bool run(const Cli *cli, Error *error) {
    FitOptions options = {.interpolate = cli_value(cli, "interpolate") != NULL,
                          .tolerance = cli_value(cli, "tolerance")};
    const char *path = cli_operand(cli, 0), *trace = cli_value(cli, "trace");
    if (!cli_spares(cli, path, error) || (trace && !(options.trace = output_open(trace, false, error))))
        return false;
    Input *input = input_open(path, error);
    StreamWriter *writer = input ? cli_writer(cli, error) : NULL;
    if (!writer)
        input_close(input);
    bool ok = writer && fit_stage(input, &options, writer, error);
    ok = (!trace || output_close(options.trace, ok, error)) && ok;
    return stream_finish(writer, ok, error);
}

int main(int argc, char **argv) {
    return cli_main(&T2S_FIT, run, argc, argv);
}
