#include "base/quantity.h"
#include "brep/source.h"
#include "cli/programs.h"
#include "mesh/stl.h"

static bool run(const Cli *cli, Error *error) {
    const char *given = cli_value(cli, "chord");
    double chord = 0;
    if (given && !quantity_parse("--chord", given, QUANTITY_LENGTH, &chord, error))
        return false;
    if (given && chord <= 0)
        return FAIL_USAGE(error, "--chord must be greater than 0");
    StreamReader *reader = cli_reader(cli, 0, BREP_STAGES, error);
    if (!reader)
        return false;
    Output *output = output_open(cli_value(cli, "output"), true, error);
    bool ok = output && stl_write(reader, chord, output, error);
    stream_close(reader);
    return output_close(output, ok, error);
}

int main(int argc, char **argv) {
    return cli_main(&T2S_MESH, run, argc, argv);
}
