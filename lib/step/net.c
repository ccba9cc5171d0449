#include "step/net.h"

#include "step/geometry.h"

static GridSide side_of(const NetPoints *net, int side) {
    return grid_side(net->surface->u.count, net->surface->v.count, side);
}

static inline Vec3 net_point(const NetPoints *net, int index) {
    return vec_add(vec_load(net->surface->points + 3 * index), net->shift);
}

static inline bool coincide(Vec3 a, Vec3 b, double same) {
    return fabs(a.x - b.x) + fabs(a.y - b.y) + fabs(a.z - b.z) <= same;
}

int row_match(const SideRow *row, const double *points, size_t count, size_t stride, Vec3 shift,
              double same) {
    if (row->points.count != count)
        return 0;
    bool backwards = !coincide(row->points.at[0].point, vec_add(vec_load(points), shift), same);
    for (size_t k = 0; k < count; k++)
        if (!coincide(row->points.at[backwards ? count - 1 - k : k].point,
                      vec_add(vec_load(points + k * stride), shift), same))
            return 0;
    return backwards ? -1 : 1;
}

void net_start(NetPoints *net, const Face *face, NetDecimals decimals) {
    net->surface = &face->surface->spline;
    net->serial = face->serial;
    net->shift = face->shift;
    net->decimals = decimals;
    size_t count = (size_t)net->surface->u.count * (size_t)net->surface->v.count;
    LIST_RESERVE(net->refs, count);
    memset(net->refs.at, 0, count * sizeof(Ref));
}

void net_take_corners(NetPoints *net, int side, const WrittenPoint *start, const WrittenPoint *end) {
    GridSide span = side_of(net, side);
    for (int k = 0; k < 2; k++) {
        int corner = span.first + k * (span.count - 1) * span.along;
        Ref *ref = &net->refs.at[corner];
        if (!*ref && coincide(net_point(net, corner), start->point, net->same))
            *ref = start->ref;
        if (!*ref && coincide(net_point(net, corner), end->point, net->same))
            *ref = end->ref;
    }
}

void net_take_row(NetPoints *net, int side, const SideRow *row) {
    if (row->decimals < net->decimals.outer)
        return;
    GridSide span = side_of(net, side);
    int direction = row_match(row, net->surface->points + 3 * span.first, (size_t)span.count,
                              3 * (size_t)span.along, net->shift, net->same);
    for (int k = 0; direction && k < span.count; k++) {
        Ref *ref = &net->refs.at[span.first + k * span.along];
        if (!*ref)
            *ref = row->points.at[direction > 0 ? k : span.count - 1 - k].ref;
    }
}

static Ref write_loose(NetPoints *net, Part21 *file, Vec3 point, int decimals) {
    double mixed = (point.x + 0.7548777 * point.y + 0.5698403 * point.z) / (1e4 * net->same);
    uint64_t key = (uint64_t)(int64_t)(mixed + ROUNDING_BIAS) * 0x9e3779b97f4a7c15U >> (64 - LOOSE_BITS);
    WrittenPoint *written = &net->loose[key].written;
    if (!written->ref || net->loose[key].decimals < decimals || !coincide(written->point, point, net->same)) {
        *written = (WrittenPoint){point, write_point(file, point, decimals)};
        net->loose[key].decimals = decimals;
    }
    return written->ref;
}

static inline Ref write_printed(Part21 *file, Printed *const axes[3], size_t index, Vec3 point,
                                int decimals) {
    char *at = begin_point(file);
    at = PUT(put_printed(at, axes[0] + index, point.x, decimals), ",");
    at = PUT(put_printed(at, axes[1] + index, point.y, decimals), ",");
    return end_point(file, put_printed(at, axes[2] + index, point.z, decimals));
}

static void write_loose_side(NetPoints *net, Part21 *file, int side) {
    GridSide span = side_of(net, side);
    for (int k = 0, index = span.first; k < span.count; k++, index += span.along)
        if (!net->refs.at[index])
            net->refs.at[index] = write_loose(net, file, net_point(net, index), net->decimals.outer);
}

void net_write(NetPoints *net, Part21 *file, unsigned edged_sides, bool repeats) {
    for (int side = 0; side < 4; side++)
        if (!(edged_sides >> side & 1))
            write_loose_side(net, file, side);
    size_t rows = (size_t)net->surface->u.count, columns = (size_t)net->surface->v.count;
    Printed *axes[3] = {NULL};
    for (int k = 0; k < 3 && repeats && rows * columns <= MOST_PRINTED; k++)
        axes[k] =
            printed_find(&net->printed, net->serial, k, net->shift.at[k], net->decimals, rows * columns);
    Ref *refs = net->refs.at;
    for (size_t i = 0, index = 0; i < rows; i++)
        for (size_t j = 0; j < columns; j++, index++) {
            if (refs[index])
                continue;
            bool inner = i >= 2 && i + 2 < rows && j >= 2 && j + 2 < columns;
            int decimals = inner ? net->decimals.inner : net->decimals.outer;
            Vec3 point = net_point(net, (int)index);
            refs[index] = axes[0] ? write_printed(file, axes, index, point, decimals)
                                  : write_point(file, point, decimals);
        }
}

void net_free(NetPoints *net) {
    LIST_FREE(net->refs);
    printed_free(&net->printed);
}

void net_give_row(const NetPoints *net, int side, SideRow *row) {
    GridSide span = side_of(net, side);
    LIST_RESERVE(row->points, span.count);
    row->points.count = (size_t)span.count;
    row->decimals = net->decimals.outer;
    for (int k = 0, index = span.first; k < span.count; k++, index += span.along)
        row->points.at[k] = (WrittenPoint){net_point(net, index), net->refs.at[index]};
}
