#include "warp/partition.h"

#include "base/point_text.h"
#include "warp/pole.h"

/* In half circles: what a part is meant to turn through, which leaves its cuts room to move. */
#define AIMED_TURN 0.85
/* Of a part's length: how far a cut may move. */
#define LEEWAY 0.08

typedef struct {
    const Strain *strain;
    double tolerance;
    Partition *partition;
} PartitionPlanner;

/* Where to cut a range that turns through this many half circles, with about half of its parts on each side.
 */
static void cut_range(double low, double high, double turn, double range[2]) {
    double parts = ceil(turn / AIMED_TURN);
    for (int k = 0; k < 2; k++)
        range[k] = low + (high - low) * (floor(parts / 2) + (k ? LEEWAY : -LEEWAY)) / parts;
}

static bool reaches(const Domain *bounds, const FacePole *pole) {
    double low = bounds->low[pole->direction], high = bounds->high[pole->direction];
    return fmin(fabs(pole->value - low), fabs(pole->value - high)) < LEEWAY * (high - low);
}

/* Takes over the subface. Each cut shortens it, and a short one cannot turn far, so this ends. */
static bool divide_face(const PartitionPlanner *planner, const IsoCutter *cutter, Subface subface) {
    Domain bounds = isocut_bounds(cutter, &subface);
    int direction;
    double range[2], turn = turning_of_face(planner->strain, cutter->face, &bounds, &direction);
    if (turn == 0) {
        LIST_PUSH(planner->partition->subfaces, subface);
        return true;
    }
    FacePole poles[MOST_POLES];
    bool ok = true;
    for (int k = poles_find(cutter->face, poles) - 1; k >= 0; k--) /* a cut cannot end in a pole */
        ok = ok && (poles[k].direction == direction || !reaches(&bounds, &poles[k]));
    Subfaces parts = {0};
    cut_range(bounds.low[direction], bounds.high[direction], turn, range);
    ok = ok && isocut(cutter, &subface, direction, range, &parts);
    subface_free(&subface);
    for (size_t k = 0; k < parts.count; k++)
        if (ok)
            ok = divide_face(planner, cutter, parts.at[k]);
        else
            subface_free(&parts.at[k]);
    LIST_FREE(parts);
    return ok;
}

static void divide_edge(const PartitionPlanner *planner, const Edge *edge) {
    Splits *splits = &planner->partition->splits;
    for (int segment = 0; segment < splits_segment_count(splits, edge);) {
        SplitVertex ends[2];
        splits_segment(splits, edge, segment, ends);
        double range[2] = {ends[0].t, ends[1].t}, turn = turning_of_edge(planner->strain, edge, range);
        if (turn > 0) {
            cut_range(ends[0].t, ends[1].t, turn, range);
            splits_add(splits, edge, (range[0] + range[1]) / 2);
        } else {
            segment++;
        }
    }
}

/* An edge waits for its last face, since the cuts of its faces are often enough. */
static bool plan_face(void *context, const Face *face, Error *error) {
    const PartitionPlanner *planner = context;
    if (!turning_possible(planner->strain, face))
        return true;
    Partition *partition = planner->partition;
    size_t first_edge = partition->splits.edges.count;
    IsoCutter cutter = {&partition->splits, face, planner->tolerance};
    if (!divide_face(planner, &cutter, subface_make(face)))
        return FAIL(
            error, "the face at %s turns through more than half a circle, and its loops cannot be split",
            point_text(edge_evaluate(face->coedges[0].edge, 0, NULL), planner->strain->mapping->scale).text);
    if (first_edge == partition->splits.edges.count)
        subface_free(&partition->subfaces.at[--partition->subfaces.count]);
    for (size_t k = first_edge; k < partition->splits.edges.count; k++)
        divide_edge(planner, &partition->splits.edges.at[k]->edge);
    for (int k = 0; k < face->coedge_count; k++)
        if (face->coedges[k].last)
            divide_edge(planner, face->coedges[k].edge);
    return true;
}

bool partition_plan(StreamReader *reader, const Strain *strain, double tolerance, Partition *partition,
                    Error *error) {
    PartitionPlanner planner = {strain, tolerance, partition};
    BrepSummary summary;
    return turning_is_mild(strain) ||
           (stream_rewind(reader, error) &&
            brep_read(reader, &(BrepVisitor){&planner, .face = plan_face}, &summary, error));
}

void partition_free(Partition *partition) {
    splits_free(&partition->splits);
    for (size_t k = 0; k < partition->subfaces.count; k++)
        subface_free(&partition->subfaces.at[k]);
    LIST_FREE(partition->subfaces);
}
