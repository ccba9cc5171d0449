/* A facet grows from the largest triangle that is left, over neighbours whose corners lie within the mesh's
 * tolerance of its plane. The plane is fitted anew as it grows, since one triangle fixes it only nearby. */
#include "import/mesh.h"
#include "shape/polyhedron.h"

enum { NONE = -1, MOST_FITS = 16, AREA_CLASSES = 128 };
/* The cosine of the angle by which a small triangle may tilt against its facet. */
#define LEAST_COSINE 0.9

typedef struct {
    Vec3 origin, normal;
    int face; /* in its solid, or NONE */
} Facet;

typedef struct {
    const StlMesh *mesh;
    LIST(Facet) facets;
    int *facet_of; /* by triangle */
    int *marks;    /* by point: the latest facet that has it */
    IntList members;
} FacetGrower;

static bool lies_in(const StlMesh *mesh, const Facet *facet, int half) {
    return fabs(vec_dot(vec_sub(mesh_corner(mesh, half), facet->origin), facet->normal)) <= mesh->tolerance;
}

/* `half` is the triangle's side towards the facet. A disc takes no triangle that would close a ring. */
static bool may_join(const FacetGrower *grower, int half, bool disc) {
    const StlMesh *mesh = grower->mesh;
    int number = (int)grower->facets.count - 1, apex = previous_half(half);
    const Facet *facet = &grower->facets.at[number];
    if (grower->facet_of[half / 3] != NONE || !lies_in(mesh, facet, apex))
        return false;
    if (disc && grower->marks[mesh->corners.at[apex]] == number &&
        grower->facet_of[mesh->twins.at[apex] / 3] != number &&
        grower->facet_of[mesh->twins.at[next_half(half)] / 3] != number)
        return false;
    Vec3 area = mesh_area(mesh, half / 3);
    return vec_dot(area, facet->normal) >= LEAST_COSINE * vec_norm(area) ||
           triangle_height(mesh_corner(mesh, half), mesh_corner(mesh, next_half(half)),
                           mesh_corner(mesh, apex)) < mesh->tolerance;
}

static void add_member(FacetGrower *grower, int t) {
    LIST_PUSH(grower->members, t);
    grower->facet_of[t] = (int)grower->facets.count - 1;
    for (int h = 3 * t; h < 3 * t + 3; h++)
        grower->marks[grower->mesh->corners.at[h]] = grower->facet_of[t];
}

/* Takes the mean normal and the middle height. Returns whether all members lie in that plane. */
static bool fit_plane(FacetGrower *grower) {
    const StlMesh *mesh = grower->mesh;
    Facet *facet = &grower->facets.at[grower->facets.count - 1];
    Vec3 normal = {0};
    for (size_t k = 0; k < grower->members.count; k++)
        normal = vec_add(normal, mesh_area(mesh, grower->members.at[k]));
    normal = vec_unit(normal);
    double low = INFINITY, high = -INFINITY;
    for (size_t k = 0; k < 3 * grower->members.count; k++) {
        Vec3 p = mesh_corner(mesh, 3 * grower->members.at[k / 3] + (int)(k % 3));
        double height = vec_dot(vec_sub(p, facet->origin), normal);
        low = height < low ? height : low;
        high = height > high ? height : high;
    }
    if (!(fabs(high - low) <= 2 * mesh->tolerance))
        return false;
    facet->origin = vec_step(facet->origin, (low + high) / 2, normal);
    facet->normal = normal;
    return true;
}

static void grow(FacetGrower *grower, int seed, bool disc) {
    const StlMesh *mesh = grower->mesh;
    LIST_PUSH(grower->facets, (Facet){mesh_corner(mesh, 3 * seed), vec_unit(mesh_area(mesh, seed)), NONE});
    grower->members.count = 0;
    add_member(grower, seed);
    for (int fit = 0; fit < MOST_FITS; fit++) {
        size_t before = grower->members.count;
        for (size_t k = 0; k < 3 * grower->members.count; k++) {
            int twin = mesh->twins.at[3 * grower->members.at[k / 3] + (int)(k % 3)];
            if (may_join(grower, twin, disc))
                add_member(grower, twin / 3);
        }
        if (grower->members.count == before || !fit_plane(grower))
            break;
    }
}

/* Whether the latest facet's boundary passes through a point twice. Spoils the marks. */
static bool is_pinched(FacetGrower *grower) {
    const StlMesh *mesh = grower->mesh;
    for (size_t k = 0; k < 3 * grower->members.count; k++) {
        int half = 3 * grower->members.at[k / 3] + (int)(k % 3),
            *mark = &grower->marks[mesh->corners.at[half]];
        if (grower->facet_of[mesh->twins.at[half] / 3] == grower->facet_of[half / 3])
            continue;
        if (*mark == NONE)
            return true;
        *mark = NONE;
    }
    return false;
}

/* Rises by one as the area falls to a quarter. */
static int area_class(const StlMesh *mesh, int t) {
    double share = vec_norm(mesh_area(mesh, t)) / (mesh->size * mesh->size);
    return share > 0 ? (int)clamp(-ilogb(share) / 2.0, 0, AREA_CLASSES - 2) : AREA_CLASSES - 1;
}

/* Large triangles first, and those of about one size in the file's order. */
static int *order_seeds(const StlMesh *mesh) {
    int count = mesh_triangle_count(mesh), *order = NEW(int, count), starts[AREA_CLASSES + 1] = {0};
    for (int t = 0; t < count; t++)
        starts[area_class(mesh, t) + 1]++;
    for (int k = 0; k < AREA_CLASSES; k++)
        starts[k + 1] += starts[k];
    for (int t = 0; t < count; t++)
        order[starts[area_class(mesh, t)]++] = t;
    return order;
}

static bool find_facets(FacetGrower *grower, Error *error) {
    const StlMesh *mesh = grower->mesh;
    int count = mesh_triangle_count(mesh), *order = order_seeds(mesh);
    bool *in_discs = NEW(bool, count), ok = true;
    for (int t = 0; t < count; t++)
        grower->facet_of[t] = NONE;
    for (size_t p = 0; p < mesh->points.count; p++)
        grower->marks[p] = NONE;
    for (int k = 0; ok && k < count; k++) {
        int seed = order[k];
        if (grower->facet_of[seed] != NONE)
            continue;
        ok = vec_norm(mesh_area(mesh, seed)) > 0 ||
             FAIL(error, "%s has triangles without area that cannot be removed, near %s", mesh->name,
                  mesh_place(mesh, mesh_corner(mesh, 3 * seed)).text);
        if (ok)
            grow(grower, seed, in_discs[seed]);
        if (!ok || in_discs[seed] || !is_pinched(grower))
            continue;
        for (size_t m = 0; m < grower->members.count; m++) {
            grower->facet_of[grower->members.at[m]] = NONE;
            in_discs[grower->members.at[m]] = true;
        }
        grow(grower, seed, true);
    }
    free(in_discs);
    free(order);
    return ok;
}

/* What a solid is made from. */
typedef struct {
    LIST(Vec3) points;
    PieceSides sides;
} SolidPieces;

static void add_face(ZoneComplex *solid, Facet *facet) {
    facet->face = (int)solid->faces.count;
    Frame frame = {facet->origin, facet->normal, vec_unit(vec_square_to(facet->normal))};
    LIST_PUSH(solid->faces, (ZoneFace){.surface = {.type = SURFACE_PLANE, .frame = frame},
                                       .same_sense = true,
                                       .zones = {1, 0},
                                       .group = facet->face,
                                       .label.colour = NO_COLOUR});
}

/* Solids share no point, so each point has one number in its own. */
static void gather_pieces(FacetGrower *grower, ZoneComplex *solids, SolidPieces *pieces) {
    const StlMesh *mesh = grower->mesh;
    int *numbers = grower->marks;
    for (size_t p = 0; p < mesh->points.count; p++)
        numbers[p] = NONE;
    for (int half = 0; half < (int)mesh->corners.count; half++) {
        int solid = mesh->shells.at[mesh->shell_of.at[half / 3]].solid;
        int ends[2] = {mesh->corners.at[half], mesh->corners.at[next_half(half)]};
        if (grower->facet_of[mesh->twins.at[half] / 3] == grower->facet_of[half / 3])
            continue;
        Facet *facet = &grower->facets.at[grower->facet_of[half / 3]];
        if (facet->face == NONE)
            add_face(&solids[solid], facet);
        for (int k = 0; k < 2; k++)
            if (numbers[ends[k]] == NONE) {
                numbers[ends[k]] = (int)pieces[solid].points.count;
                LIST_PUSH(pieces[solid].points, mesh->points.at[ends[k]]);
            }
        LIST_PUSH(pieces[solid].sides, (PieceSide){facet->face, numbers[ends[0]], numbers[ends[1]]});
    }
}

bool mesh_make_solids(const StlMesh *mesh, ZoneComplexes *solids, Error *error) {
    FacetGrower grower = {
        .mesh = mesh, .facet_of = NEW(int, mesh_triangle_count(mesh)), .marks = NEW(int, mesh->points.count)};
    SolidPieces *pieces = NEW(SolidPieces, mesh->solid_count);
    size_t first = solids->count;
    for (int s = 0; s < mesh->solid_count; s++)
        LIST_PUSH(*solids, (ZoneComplex){.fills = {NEW(int, 2), 2, 2}});
    LIST_RESERVE(grower.facets, 1);
    bool ok = find_facets(&grower, error);
    if (ok)
        gather_pieces(&grower, solids->at + first, pieces);
    free(grower.facet_of);
    free(grower.marks);
    LIST_FREE(grower.facets);
    LIST_FREE(grower.members);
    for (int s = 0, number = 0; s < mesh->solid_count; s++) {
        ZoneComplex *solid = &solids->at[first + (size_t)s];
        for (size_t f = 0; f < solid->faces.count; f++)
            solid->faces.at[f].label.number = ++number;
        polyhedron_close(solid, pieces[s].points.at, (int)pieces[s].points.count, &pieces[s].sides,
                         mesh->tolerance);
        LIST_FREE(pieces[s].points);
        LIST_FREE(pieces[s].sides);
    }
    free(pieces);
    return ok;
}
