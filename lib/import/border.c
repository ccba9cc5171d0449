/* Copies of a triangle go first, since they would hide a border or feign one. */
#include "import/stitch.h"

static bool runs_up(const StlMesh *mesh, const SortedHalf *half) {
    return mesh->corners.at[half->half] == half->low;
}

/* How many halves of an edge belong to copies of the first one's triangle, and whether those face both ways.
 */
static int count_copies(const StlMesh *mesh, const SortedHalf *halves, int count, bool *both_ways) {
    int copies = 1;
    for (*both_ways = false; copies < count && halves[copies].apex == halves->apex; copies++)
        *both_ways |= runs_up(mesh, &halves[copies]) != runs_up(mesh, halves);
    return copies;
}

enum { KEEP, REPEATED, CANCELLED };

/* Copies that face both ways are a wall between two bodies, or a fin, and go; unless the edge needs one. */
static void judge_copies(const StlMesh *mesh, const SortedHalf *halves, int count, char *fates) {
    int one_way = 0;
    bool both_ways;
    for (int k = 0; k < count; one_way += !both_ways)
        k += count_copies(mesh, halves + k, count - k, &both_ways);
    for (int k = 0, copies; k < count; k += copies) {
        copies = count_copies(mesh, halves + k, count - k, &both_ways);
        if (halves[k].apex < halves[k].high) /* each triangle is judged at one edge */
            continue;
        bool is_wall = both_ways && one_way % 2 == 0, wants_back = is_wall && mesh->keeps_inner_walls;
        fates[halves[k].half / 3] = is_wall && !mesh->keeps_inner_walls ? CANCELLED : KEEP;
        for (int copy = 1; copy < copies; copy++) {
            bool is_back = wants_back && runs_up(mesh, &halves[k + copy]) != runs_up(mesh, &halves[k]);
            fates[halves[k + copy].half / 3] = is_back ? KEEP : REPEATED;
            wants_back &= !is_back;
        }
    }
}

static bool drop_copies(Stitcher *stitcher, const SortedHalf *halves) {
    StlMesh *mesh = stitcher->mesh;
    int count = mesh_triangle_count(mesh);
    char *fates = NEW(char, count);
    for (size_t k = 0, run; k < mesh->corners.count; k += run) {
        run = (size_t)halves_on_edge(halves + k, mesh->corners.count - k);
        judge_copies(mesh, halves + k, (int)run, fates);
    }
    bool two_sided = !memchr(fates, KEEP, (size_t)count); /* the whole mesh is there once each way */
    for (int t = 0; t < count; t++)
        if (fates[t] == REPEATED || (fates[t] == CANCELLED && !two_sided)) {
            mesh->corners.at[3 * t] = DROPPED;
            stitcher->repeated += fates[t] == REPEATED ? 1 : -1;
            stitcher->cancelled += fates[t] == CANCELLED;
        }
    free(fates);
    mesh_compact(mesh);
    return mesh_triangle_count(mesh) < count;
}

void stitch_find_border(Stitcher *stitcher) {
    StlMesh *mesh = stitcher->mesh;
    mesh_compact(mesh);
    SortedHalf *halves = mesh_sort_halves(mesh);
    if (drop_copies(stitcher, halves)) {
        free(halves);
        halves = mesh_sort_halves(mesh);
    }
    stitcher->border.count = 0;
    for (size_t k = 0, run; k < mesh->corners.count; k += run) {
        run = (size_t)halves_on_edge(halves + k, mesh->corners.count - k);
        int half = halves[k].half;
        if (run % 2)
            LIST_PUSH(stitcher->border,
                      (OddEdge){{mesh->corners.at[half], mesh->corners.at[next_half(half)]}, half, (int)run});
    }
    free(halves);
}
