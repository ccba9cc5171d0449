#include "assemble/bodies.h"

void bodies_measure(Bodies *bodies, const PendingFace *face) {
    const int *slot = face->slot ? face->coedges[0].pcurve_slot : NULL;
    int *index = slot ? map_at(&bodies->measure_of, (uintptr_t)slot) : NULL;
    bool known = index && *index >= 0;
    FaceExtent extent = known ? bodies->measures.at[*index]
                              : (FaceExtent){pending_face_measure(face), pending_face_box(face)};
    if (index && !known) {
        *index = (int)bodies->measures.count;
        LIST_PUSH(bodies->measures, extent);
    }
    PartShell *shell = shell_of_face(bodies, face);
    if (!shell->measured) {
        EdgeCurve curve = coedge_curve(face, face->coedges);
        shell->point = vec_add(edge_curve_point(&curve, 0, NULL), face->coedges->shift);
        shell->box = box_empty();
        edge_curve_free(&curve);
    }
    /* About a point of the shell, so that a small shell far from the origin keeps its sign. */
    shell->size += bodies->part == PART_SURFACE
                       ? extent.measure.area
                       : face_volume(&extent.measure, vec_sub(face->shift, shell->point));
    box_add(&shell->box, vec_add(extent.box.low, face->shift));
    box_add(&shell->box, vec_add(extent.box.high, face->shift));
    bodies->measured = shell->measured = true;
}

static bool measure_face(void *context, const PendingFace *face, Error *error) {
    (void)error;
    bodies_measure(context, face);
    return true;
}

int bodies_largest(const Bodies *bodies, int solid) {
    int largest = -1;
    for (int k = 0; k < (int)bodies->shells.count; k++) {
        const PartShell *shell = &bodies->shells.at[k];
        if (shell->solid == solid && shell->outer == k &&
            (largest < 0 || shell->size > bodies->shells.at[largest].size))
            largest = k;
    }
    return largest;
}

/* The shells of a solid follow one another. */
static void keep_largest(Bodies *bodies) {
    PartShell *shells = bodies->shells.at;
    for (int k = 0, largest = -1; k < (int)bodies->shells.count; k++) {
        if (!k || shells[k].solid != shells[k - 1].solid)
            largest = bodies_largest(bodies, shells[k].solid);
        shells[k].dropped = shells[k].outer != largest;
    }
}

static int compare_keys(const void *a, const void *b) {
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

static void list_bodies(Bodies *bodies) {
    LIST(uint64_t) keys = {0};
    for (size_t k = 0; k < bodies->shells.count; k++) {
        const PartShell *shell = &bodies->shells.at[k];
        if (shell->outer == (int)k && !shell->dropped)
            LIST_PUSH(keys, (uint64_t)(INT32_MAX - shell->face_count) << 32 | k);
    }
    if (keys.at)
        qsort(keys.at, keys.count, sizeof *keys.at, compare_keys);
    for (size_t k = 0; k < keys.count; k++)
        LIST_PUSH(bodies->outer_shells, (int)(keys.at[k] & UINT32_MAX));
    LIST_FREE(keys);
}

bool bodies_find(Bodies *bodies, Assembly *assembly, int part, bool largest, Error *error) {
    *bodies = (Bodies){.part = part};
    if (!shells_find(bodies, assembly, error))
        return false;
    largest &= bodies->shells.count > 1;
    bool enclosed = false;
    for (size_t k = 0; k < bodies->shells.count; k++)
        enclosed |=
            !bodies->shells.at[k].reaches_out && (bodies->shells.count > 1 || !assembly->filling.lattice);
    if ((largest || enclosed) && !(assembly_visit(assembly, part, "measuring", measure_face, bodies, error) &&
                                   cavities_place(bodies, assembly, error)))
        return false;
    for (size_t k = 0; k < bodies->shells.count; k++)
        if (bodies->shells.at[k].outer != (int)k)
            bodies->shells.at[bodies->shells.at[k].outer].size += bodies->shells.at[k].size;
    if (largest)
        keep_largest(bodies);
    list_bodies(bodies);
    return true;
}

void bodies_free(Bodies *bodies) {
    free(bodies->shell_of);
    map_free(&bodies->measure_of);
    LIST_FREE(bodies->measures);
    LIST_FREE(bodies->shells);
    LIST_FREE(bodies->outer_shells);
}
