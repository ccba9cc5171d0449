/* Finds the body that each cavity belongs to. Its outer shell is larger than the cavity, which rules out
 * bodies inside the cavity. The way from a cavity to any other body leads through that shell, so among the
 * larger ones it is the nearest. */
#include "assemble/bodies.h"

/* A cavity that several shells may enclose. */
typedef struct {
    int shell;
    double distance; /* to the nearest of them so far */
} DoubtfulCavity;

typedef struct {
    Bodies *bodies;
    LIST(DoubtfulCavity) cavities;
} CavitySearch;

static bool may_enclose(const PartShell *shell, const PartShell *cavity) {
    return shell->size > -cavity->size && shell->solid == cavity->solid &&
           box_holds(&shell->box, cavity->point);
}

static bool search_face(void *context, const PendingFace *face, Error *error) {
    (void)error;
    CavitySearch *search = context;
    PartShell *shells = search->bodies->shells.at;
    const PartShell *shell = shell_of_face(search->bodies, face);
    Box box = pending_face_box(face);
    for (DoubtfulCavity *at = search->cavities.at; at < search->cavities.at + search->cavities.count; at++) {
        PartShell *cavity = &shells[at->shell];
        Vec3 p = vec_sub(cavity->point, face->shift);
        if (!may_enclose(shell, cavity) || vec_distance(p, box_nearest(&box, p)) >= at->distance)
            continue;
        double distance = pending_face_distance(face, cavity->point);
        if (distance < at->distance)
            at->distance = distance, cavity->outer = (int)(shell - shells);
    }
    return true;
}

bool cavities_place(Bodies *bodies, Assembly *assembly, Error *error) {
    CavitySearch search = {.bodies = bodies};
    PartShell *shells = bodies->shells.at;
    int count = (int)bodies->shells.count;
    bool ok = true;
    for (int k = 0; ok && k < count; k++) {
        if (shells[k].reaches_out || shells[k].size >= 0)
            continue;
        int candidates = 0;
        for (int other = 0; other < count; other++)
            if (may_enclose(&shells[other], &shells[k]) && !candidates++)
                shells[k].outer = other;
        if (candidates > 1)
            LIST_PUSH(search.cavities, (DoubtfulCavity){k, INFINITY});
        ok = candidates ||
             FAIL(error,
                  "a closed wall of %s is inside out: its nets' normals must point to the positive side",
                  PART_NAMES[bodies->part]);
    }
    ok = ok && (!search.cavities.count ||
                assembly_visit(assembly, bodies->part, "searching", search_face, &search, error));
    LIST_FREE(search.cavities);
    return ok;
}
