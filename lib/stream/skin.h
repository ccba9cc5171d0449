/* The skin that a job asks for. */
#ifndef STREAM_SKIN_H
#define STREAM_SKIN_H

enum { OPEN_BOTH, OPEN_A, OPEN_B, OPENING_COUNT };
/* The options, without dashes. */
static const char *const OPENING_NAMES[OPENING_COUNT] = {"open", "open-a", "open-b"};

/* Empty when zeroed. */
typedef struct {
    double thickness;                 /* in millimetres; 0 for no skin */
    const char *sides[OPENING_COUNT]; /* of --open, --open-a and --open-b as typed, or NULL */
} Skin;

#endif
