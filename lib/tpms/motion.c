#include "tpms/motion.h"

#include <assert.h>

#include "base/map.h"
#include "base/memory.h"

/* First b, then a, with the shift reduced to one cell. */
static Motion compose(const Motion *a, const Motion *b) {
    Motion c = {.side = a->side * b->side};
    for (int i = 0; i < 3; i++) {
        int from = abs(a->axis[i]) - 1, sign = a->axis[i] > 0 ? 1 : -1;
        c.axis[i] = sign * b->axis[from];
        c.shift[i] = (sign * b->shift[from] + a->shift[i] + MOTION_SHIFTS) % MOTION_SHIFTS;
    }
    return c;
}

static uint64_t key_of(const Motion *motion) {
    int key = 0;
    for (int i = 0; i < 3; i++) {
        assert(abs(motion->axis[i]) <= 3 && motion->shift[i] >= 0 && motion->shift[i] < MOTION_SHIFTS);
        key = (key * 7 + motion->axis[i] + 3) * MOTION_SHIFTS + motion->shift[i];
    }
    return (uint64_t)key;
}

static Symmetry symmetry_of(const Motion *motion) {
    Symmetry symmetry = {.side = motion->side};
    for (int i = 0; i < 3; i++) {
        symmetry.map.row[i].at[abs(motion->axis[i]) - 1] = motion->axis[i] > 0 ? 1 : -1;
        symmetry.map.shift.at[i] = (double)motion->shift[i] / MOTION_SHIFTS;
    }
    return symmetry;
}

Symmetry *motion_group(const Motion *generators, int generator_count, int *count) {
    const Motion identity = {{1, 2, 3}, {0, 0, 0}, 1};
    LIST(Motion) group = {0};
    Map known = {0};
    LIST_PUSH(group, identity);
    *map_at(&known, key_of(&identity)) = 0;
    for (size_t done = 0; done < group.count; done++)
        for (int g = 0; g < generator_count; g++) {
            Motion product = compose(&generators[g], &group.at[done]);
            int *index = map_at(&known, key_of(&product));
            if (*index < 0) {
                *index = (int)group.count;
                LIST_PUSH(group, product);
            }
        }
    Symmetry *symmetries = NEW(Symmetry, group.count);
    for (size_t i = 0; i < group.count; i++)
        symmetries[i] = symmetry_of(&group.at[i]);
    *count = (int)group.count;
    map_free(&known);
    LIST_FREE(group);
    return symmetries;
}
