/* The triangles of an STL file on their way to solids. The steps below run in their order. Each notes what
 * it repairs, and names the cause and the place when it fails. */
#ifndef IMPORT_MESH_H
#define IMPORT_MESH_H

#include "base/chars.h"
#include "base/input.h"
#include "base/point_text.h"
#include "shape/zones.h"

enum { NO_HALF = -1, DROPPED = -1 };

typedef struct {
    int largest; /* of its triangles */
    double volume;
    bool inverted; /* whether the file has it facing inward */
    bool is_cavity;
    int solid;
} StlShell;

/* Triangle t has the half-edges 3 t to 3 t + 2, anticlockwise. Empty when zeroed. */
typedef struct {
    const char *name;       /* for messages */
    double size;            /* the diagonal of its box */
    double tolerance;       /* in millimetres: what the rounding of the file's numbers may account for */
    bool ends_early;        /* the file may have lost triangles */
    bool keeps_inner_walls; /* between bodies, where triangles lie back to back; else the bodies become one */
    bool lost_inner_walls;  /* whether any were dropped */
    CharList notes;         /* lines, each ended by a NUL */
    LIST(Vec3) points;
    IntList corners;  /* by half-edge: the point where it starts; DROPPED for a triangle that is to go */
    IntList twins;    /* by half-edge, from mesh_connect on */
    IntList shell_of; /* by triangle, from mesh_find_shells on */
    LIST(StlShell) shells;
    int solid_count;
} StlMesh;

/* Reads binary or text STL, whose unit is this many millimetres, and joins equal points. */
bool mesh_read(Input *input, bool binary, double unit, StlMesh *mesh, Error *error);
/* Drops repeated triangles, and closes cracks and tiny holes, until an even number meet at each edge. */
bool mesh_stitch(StlMesh *mesh, Error *error);
/* Makes it an oriented manifold, by turning triangles over and parting bodies that touch. */
bool mesh_connect(StlMesh *mesh, Error *error);
/* Removes edges shorter, and triangles lower, than the tolerance, where it stays a manifold. */
void mesh_remove_slivers(StlMesh *mesh);
/* Drops flat shells, and turns the others to face outward. */
bool mesh_find_shells(StlMesh *mesh, Error *error);
/* Sorts the shells into solids and their cavities, which it turns to face inward. */
bool mesh_nest(StlMesh *mesh, Error *error);
/* Appends a solid of one zone for each of the mesh's, with coplanar neighbours as one face. */
bool mesh_make_solids(const StlMesh *mesh, ZoneComplexes *solids, Error *error);

/* All of these steps. Reports the notes if it succeeds. The caller frees the mesh and the solids, also after
 * a failure. */
bool mesh_import(Input *input, bool binary, double unit, StlMesh *mesh, ZoneComplexes *solids, Error *error);
void mesh_free(StlMesh *mesh);

static inline int next_half(int half) {
    return half % 3 == 2 ? half - 2 : half + 1;
}
static inline int previous_half(int half) {
    return half % 3 ? half - 1 : half + 2;
}
/* The next half-edge that starts at the same point. */
static inline int mesh_turn(const StlMesh *mesh, int half) {
    return mesh->twins.at[previous_half(half)];
}
static inline void mesh_make_twins(StlMesh *mesh, int a, int b) {
    mesh->twins.at[a] = b;
    mesh->twins.at[b] = a;
}
static inline int mesh_triangle_count(const StlMesh *mesh) {
    return (int)(mesh->corners.count / 3);
}
static inline Vec3 mesh_corner(const StlMesh *mesh, int half) {
    return mesh->points.at[mesh->corners.at[half]];
}
static inline Vec3 mesh_area(const StlMesh *mesh, int t) {
    return triangle_area(mesh_corner(mesh, 3 * t), mesh_corner(mesh, 3 * t + 1),
                         mesh_corner(mesh, 3 * t + 2));
}
static inline PointText mesh_place(const StlMesh *mesh, Vec3 p) {
    return point_text(p, mesh->size);
}
static inline const char *plural(long count) {
    return count == 1 ? "" : "s";
}

void mesh_note(StlMesh *mesh, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* The altitude over its longest side. */
double triangle_height(Vec3 a, Vec3 b, Vec3 c);
void mesh_add_triangle(StlMesh *mesh, int a, int b, int c);
/* Reverses the triangles that are marked. */
void mesh_reverse(StlMesh *mesh, const bool *marked);
/* Removes the triangles that were dropped, or have a corner twice. */
void mesh_compact(StlMesh *mesh);

/* A half-edge under the points of its edge, and the third point of its triangle. */
typedef struct {
    int low, high, apex, half;
} SortedHalf;

/* All half-edges, in the order of those fields. The caller frees them. */
SortedHalf *mesh_sort_halves(const StlMesh *mesh);
/* How many of `count` halves, from the first on, lie on one edge. */
int halves_on_edge(const SortedHalf *halves, size_t count);

#endif
