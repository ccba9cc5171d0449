#include "base/quantity.h"
#include "brep/source.h"
#include "cli/programs.h"
#include "view/view.h"

static bool parse_pixels(const char *text, ViewOptions *options, Error *error) {
    char *width = text_copy(text), *height = strpbrk(width, "xX");
    if (height)
        *height++ = '\0';
    double sides[2];
    bool ok = quantity_parse("--pixels", width, QUANTITY_COUNT, &sides[0], error) &&
              quantity_parse("--pixels", height ? height : width, QUANTITY_COUNT, &sides[1], error);
    free(width);
    if (!ok)
        return false;
    if (fmin(sides[0], sides[1]) < MIN_PIXELS || fmax(sides[0], sides[1]) > MAX_PIXELS)
        return FAIL_USAGE(error, "--pixels: each side must be from %d to %d", MIN_PIXELS, MAX_PIXELS);
    options->width = (int)sides[0];
    options->height = (int)sides[1];
    return true;
}

static bool parse_camera(const char *text, ViewOptions *options, Error *error) {
    double angles[2];
    int count;
    if (!quantity_list("--camera", text, QUANTITY_NUMBER, 2, 2, angles, &count, error))
        return false;
    options->azimuth = fmod(angles[0], 360);
    options->elevation = angles[1];
    return fabs(angles[1]) <= 90 ||
           FAIL_USAGE(error, "--camera: the elevation must be from -90 to 90 degrees");
}

static bool parse(const Cli *cli, ViewOptions *options, Error *error) {
    const char *pixels = cli_value(cli, "pixels"), *camera = cli_value(cli, "camera"),
               *zoom = cli_value(cli, "zoom");
    options->edges = cli_value(cli, "edges");
    options->transparent = cli_value(cli, "transparent");
    return cli_choice(cli, "show", SHOW_NAMES, &options->show, error) &&
           (!pixels || parse_pixels(pixels, options, error)) &&
           (!camera || parse_camera(camera, options, error)) &&
           (!zoom || quantity_parse("--zoom", zoom, QUANTITY_NUMBER, &options->zoom, error)) &&
           ((options->zoom >= MIN_ZOOM && options->zoom <= MAX_ZOOM) ||
            FAIL_USAGE(error, "--zoom must be from %g to %g", MIN_ZOOM, MAX_ZOOM));
}

static bool run(const Cli *cli, Error *error) {
    ViewOptions options = VIEW_DEFAULTS;
    StreamReader *reader = parse(cli, &options, error) ? cli_reader(cli, 0, BREP_STAGES, error) : NULL;
    if (!reader)
        return false;
    Output *output = output_open(cli_value(cli, "output"), true, error);
    bool ok = output && view_write(reader, &options, output, error);
    stream_close(reader);
    return output_close(output, ok, error);
}

int main(int argc, char **argv) {
    return cli_main(&T2S_VIEW, run, argc, argv);
}
