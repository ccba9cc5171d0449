#include "brep/source.h"
#include "cli/programs.h"
#include "step/step.h"

static bool run(const Cli *cli, Error *error) {
    StepOptions options = {.name = cli_value(cli, "name"), .author = cli_value(cli, "author")};
    if (!cli_choice(cli, "schema", SCHEMA_NAMES, &options.schema, error) ||
        !step_options_finish(&options, error))
        return false;
    StreamReader *reader = cli_reader(cli, 0, BREP_STAGES, error);
    if (!reader)
        return false;
    bool ok = step_write(reader, cli_value(cli, "output"), &options, error);
    stream_close(reader);
    return ok;
}

int main(int argc, char **argv) {
    return cli_main(&T2S_STEP, run, argc, argv);
}
