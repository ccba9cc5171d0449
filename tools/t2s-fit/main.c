#include <unistd.h>

#include "base/destination.h"
#include "cli/programs.h"
#include "fit/fit.h"

/* As is_same_file, but also if the file does not exist yet. */
static bool is_file(const char *name, const char *path, int descriptor) {
    return is_same_file(name, path, descriptor) ||
           (path && strcmp(path, "-") != 0 && strcmp(name, path) == 0 && access(name, F_OK) != 0);
}

static bool open_trace(const Cli *cli, Output **output, Error *error) {
    const char *trace = cli_value(cli, "trace"), *nets = cli_value(cli, "output");
    if (!trace)
        return true;
    if (is_file(trace, cli_operand(cli, 0), STDIN_FILENO) || is_file(trace, nets, STDOUT_FILENO) ||
        (destination_is_standard(trace) && destination_is_standard(nets)))
        return FAIL_USAGE(error, "--trace %s would overwrite the input or the nets; choose another name",
                          trace);
    *output = output_open(trace, false, error);
    return *output != NULL;
}

static bool run(const Cli *cli, Error *error) {
    FitOptions options = {.interpolate = cli_value(cli, "interpolate") != NULL,
                          .tolerance = cli_value(cli, "tolerance")};
    const char *path = cli_operand(cli, 0);
    bool is_stream = false;
    Input *input = open_trace(cli, &options.trace, error) ? input_open(path, error) : NULL;
    bool ok =
        input && stream_recognise(input, &is_stream, error) && (is_stream || cli_spares(cli, path, error));
    StreamWriter *writer = ok ? cli_writer(cli, error) : NULL;
    if (!writer)
        input_close(input);
    ok = writer && fit_stage(input, &options, writer, error);
    ok = (!options.trace || output_close(options.trace, ok, error)) && ok;
    return stream_finish(writer, ok, error);
}

int main(int argc, char **argv) {
    return cli_main(&T2S_FIT, run, argc, argv);
}
