/* The control points of one face's surface, of which those on its sides may be written already. */
#ifndef STEP_NET_H
#define STEP_NET_H

#include "brep/face.h"
#include "step/printed.h"

/* A CARTESIAN_POINT in the file, and where it was before rounding. */
typedef struct {
    Vec3 point;
    Ref ref;
} WrittenPoint;

/* The written points of one side of a net; empty when zeroed. */
typedef struct {
    LIST(WrittenPoint) points;
    int decimals;
} SideRow;

enum { LOOSE_BITS = 14 };

/* Empty when zeroed, but for `same`. */
typedef struct {
    double same; /* mm; points this close are one */
    const Surface *surface;
    uint64_t serial;
    Vec3 shift;
    NetDecimals decimals;

    RefList refs; /* laid out like the surface's points; 0 until written */
    /* Recent points on sides that are trimmed away, by a hash of their place: no edge leads to them. */
    struct {
        WrittenPoint written;
        int decimals;
    } loose[1 << LOOSE_BITS];
    PrintedNets printed;
} NetPoints;

void net_start(NetPoints *net, const Face *face, NetDecimals decimals);
/* These two take written points for those of the side, if they are the same. */
void net_take_corners(NetPoints *net, int side, const WrittenPoint *start, const WrittenPoint *end);
void net_take_row(NetPoints *net, int side, const SideRow *row);
/* Writes the other points. The mask has a bit for each side along which an edge runs. */
void net_write(NetPoints *net, Part21 *file, unsigned edged_sides, bool repeats);
void net_give_row(const NetPoints *net, int side, SideRow *row);

void net_free(NetPoints *net);

/* 1 if `count` points, `stride` reals apart, are those of the row; -1 if they are backwards; else 0. */
int row_match(const SideRow *row, const double *points, size_t count, size_t stride, Vec3 shift, double same);

#endif
