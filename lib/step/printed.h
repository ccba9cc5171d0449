/* The text of the coordinates of nets that repeat. In a lattice all the copies of a net in one layer of cells
 * have the same numbers along one axis, so nearly every number is printed once and then copied. */
#ifndef STEP_PRINTED_H
#define STEP_PRINTED_H

#include "step/part21.h"
#include "step/rounding.h"

/* The length is 0 until the number is printed, and stays so if it does not fit. */
typedef struct {
    char text[15];
    unsigned char length;
} Printed;

typedef struct {
    uint64_t serial;
    double shift;
    NetDecimals decimals;
    LIST(Printed) numbers;
} PrintedAxis;

/* Together these bound the memory to 3 * 16 * 256 << 12 bytes, or 50 MB. */
enum { PRINTED_BITS = 12, MOST_PRINTED = 256 };

/* Empty when zeroed. */
typedef struct {
    PrintedAxis axes[3][1 << PRINTED_BITS];
} PrintedNets;

/* One number for each of the net's points, of which there are at most MOST_PRINTED. */
Printed *printed_find(PrintedNets *nets, uint64_t serial, int axis, double shift, NetDecimals decimals,
                      size_t count);
void printed_free(PrintedNets *nets);
char *printed_fill(char *at, Printed *printed, double value, int decimals);

/* As put_fixed. */
static inline char *put_printed(char *at, Printed *printed, double value, int decimals) {
    size_t length = printed->length;
    if (!length)
        return printed_fill(at, printed, value, decimals);
    memcpy(at, printed, sizeof *printed);
    return at + length;
}

#endif
