#include "cli/programs.h"
#include "info/info.h"
#include "info/shape.h"
#include "shape/records.h"

static bool describe_shape(const Cli *cli, StreamReader *reader, Error *error) {
    ZoneComplexes solids = {0};
    Output *output =
        shape_read(reader, &solids, error) ? output_open(cli_value(cli, "output"), false, error) : NULL;
    bool ok =
        output && info_write_shape(stream_header(reader), &solids, cli_value(cli, "json"), output, error);
    zone_complexes_free(&solids);
    return output_close(output, ok, error);
}

static bool describe_lattice(const Cli *cli, StreamReader *reader, Error *error) {
    Info info;
    Output *output =
        info_gather(reader, &info, error) ? output_open(cli_value(cli, "output"), false, error) : NULL;
    bool ok = output && info_write(&info, cli_value(cli, "json"), output, error);
    info_free(&info);
    return output_close(output, ok, error);
}

static bool run(const Cli *cli, Error *error) {
    StreamReader *reader = cli_reader(cli, 0, ANY_STAGE, error);
    bool ok = reader && (stream_header(reader)->stage == STAGE_SHAPE ? describe_shape
                                                                     : describe_lattice)(cli, reader, error);
    stream_close(reader);
    return ok;
}

int main(int argc, char **argv) {
    return cli_main(&T2S_INFO, run, argc, argv);
}
