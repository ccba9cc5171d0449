#include "base/quantity.h"
#include "cli/programs.h"
#include "sample/stages.h"

static bool run(const Cli *cli, Error *error) {
    const char *text = cli_value(cli, "degree");
    double degree = 0;
    if (text && !quantity_parse("--degree", text, QUANTITY_COUNT, &degree, error))
        return false;
    if (text && (degree < LEAST_DEGREE || degree > MAX_DEGREE))
        return FAIL_USAGE(error, "--degree is %g; it can be %d to %d", degree, LEAST_DEGREE, MAX_DEGREE);
    int choice = -1;
    if (!cli_choice(cli, "continuity", (const char *const[]){"g1", "g2", NULL}, &choice, error))
        return false;
    RefineOptions options = {.degree = (int)degree, .continuity = choice + 1};
    StreamReader *reader = cli_reader(cli, 0, STAGE_BIT(STAGE_SAMPLES), error);
    StreamWriter *writer = reader ? cli_writer(cli, error) : NULL;
    bool ok = stream_finish(writer, writer && refine_stage(reader, &options, writer, error), error);
    stream_close(reader);
    return ok;
}

int main(int argc, char **argv) {
    return cli_main(&T2S_REFINE, run, argc, argv);
}
