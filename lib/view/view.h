/* A B-rep as a shaded picture, in parallel projection with z upward. */
#ifndef VIEW_VIEW_H
#define VIEW_VIEW_H

#include "base/output.h"
#include "stream/stream.h"

/* From SHOW_DEVIATION on, a number is mapped to colours, with a legend. */
enum { SHOW_PARTS, SHOW_BODIES, SHOW_ZEBRA, SHOW_DEVIATION, SHOW_CURVATURE, SHOW_MEAN_CURVATURE };
extern const char *const SHOW_NAMES[];

enum { MIN_PIXELS = 16, MAX_PIXELS = 4096 }; /* along a side */
#define MIN_ZOOM 0.1
#define MAX_ZOOM 100.0

typedef struct {
    int width, height;
    double azimuth,
        elevation; /* of the eye, in degrees: anticlockwise from x about z, and above the xy plane */
    double zoom;   /* at 1 the model just fits */
    int show;
    bool edges, transparent;
} ViewOptions;

extern const ViewOptions VIEW_DEFAULTS;

bool view_write(StreamReader *reader, const ViewOptions *options, Output *output, Error *error);

#endif
