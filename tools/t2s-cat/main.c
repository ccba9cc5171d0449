#include "cat/cat.h"
#include "cli/programs.h"

static bool write_table(const Cli *cli, int table, Pattern *select, Error *error) {
    Output *output = output_open(cli_value(cli, "output"), false, error);
    StreamReader *reader = output && cli_spares(cli, cli_operand(cli, 0), error)
                               ? cli_reader(cli, 0, TABLE_STAGES[table], error)
                               : NULL;
    bool ok = reader && cat_table(reader, table, select, output, error);
    stream_close(reader);
    return output_close(output, ok, error);
}

/* A plain copy adds nothing to the history, so that converting back gives the same bytes. */
static bool write_stream(const Cli *cli, Pattern *select, Error *error) {
    StreamWriter *writer =
        select ? cli_writer(cli, error)
               : stream_create(cli_value(cli, "output"), cli_value(cli, "csv") != NULL, NULL, error);
    StreamReader *reader = writer ? cli_reader(cli, 0, ANY_STAGE, error) : NULL;
    bool ok = reader && cat_stream(reader, select, writer, error);
    stream_close(reader);
    return stream_finish(writer, ok, error);
}

static bool run(const Cli *cli, Error *error) {
    int table = -1;
    const char *expression = cli_value(cli, "select");
    if (!cli_choice(cli, "table", TABLE_NAMES, &table, error))
        return false;
    Pattern *select = expression ? pattern_compile("--select", expression, error) : NULL;
    bool ok = !error->status &&
              (table >= 0 ? write_table(cli, table, select, error) : write_stream(cli, select, error));
    pattern_free(select);
    return ok;
}

int main(int argc, char **argv) {
    return cli_main(&T2S_CAT, run, argc, argv);
}
