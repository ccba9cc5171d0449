/* Which shell is a cavity follows from where it lies. The way that it faces in the file decides only where
 * shells meet. */
#include "base/sets.h"
#include "import/touches.h"

enum { NONE = -1 };
/* In tolerances: how far inside a shell its sample lies, which takes it clear of the shells that it touches.
 */
enum { SAMPLE_DEPTH = 4 };

static void label_shells(StlMesh *mesh) {
    int count = mesh_triangle_count(mesh), *sets = sets_make(count);
    for (int h = 0; h < 3 * count; h++)
        if (mesh->twins.at[h] > h)
            set_join(sets, h / 3, mesh->twins.at[h] / 3);
    mesh->shells.count = mesh->shell_of.count = 0;
    for (int t = 0; t < count; t++) {
        int first = set_find(sets, t),
            number = first == t ? (int)mesh->shells.count : mesh->shell_of.at[first];
        if (first == t)
            LIST_PUSH(mesh->shells, (StlShell){.largest = t});
        LIST_PUSH(mesh->shell_of, number);
        StlShell *shell = &mesh->shells.at[number];
        Vec3 area = mesh_area(mesh, t), most = mesh_area(mesh, shell->largest);
        shell->volume += vec_dot(vec_sub(mesh_corner(mesh, 3 * t), mesh_corner(mesh, 3 * first)), area) / 6;
        shell->largest = vec_dot(area, area) > vec_dot(most, most) ? t : shell->largest;
    }
    free(sets);
}

static void drop_flat_shells(StlMesh *mesh) {
    bool *thick = NEW(bool, mesh->shells.count);
    for (int h = 0; h < (int)mesh->corners.count; h++) {
        int shell = mesh->shell_of.at[h / 3], largest = mesh->shells.at[shell].largest;
        if (thick[shell])
            continue;
        Vec3 normal = mesh_area(mesh, largest),
             from = vec_sub(mesh_corner(mesh, h), mesh_corner(mesh, 3 * largest));
        thick[shell] = fabs(vec_dot(from, normal)) > SAMPLE_DEPTH * mesh->tolerance * vec_norm(normal);
    }
    size_t flat = 0;
    Vec3 place = {0};
    for (size_t s = 0; s < mesh->shells.count; s++)
        if (!thick[s] && !flat++)
            place = mesh_corner(mesh, 3 * mesh->shells.at[s].largest);
    if (flat && flat < mesh->shells.count)
        mesh_note(mesh, "%s: dropped %zu piece%s without thickness, near %s", mesh->name, flat,
                  plural((long)flat), mesh_place(mesh, place).text);
    for (int t = 0; flat && t < mesh_triangle_count(mesh); t++)
        if (!thick[mesh->shell_of.at[t]])
            mesh->corners.at[3 * t] = DROPPED;
    free(thick);
    if (flat) {
        mesh_compact(mesh);
        label_shells(mesh);
    }
}

/* The cavities, or else the shells that the file has inverted. */
static void reverse_shells(StlMesh *mesh, bool cavities) {
    bool *marked = NEW(bool, mesh_triangle_count(mesh)), any = false;
    for (int t = 0; t < mesh_triangle_count(mesh); t++) {
        const StlShell *shell = &mesh->shells.at[mesh->shell_of.at[t]];
        any |= marked[t] = cavities ? shell->is_cavity : shell->inverted;
    }
    if (any)
        mesh_reverse(mesh, marked);
    free(marked);
}

bool mesh_find_shells(StlMesh *mesh, Error *error) {
    label_shells(mesh);
    drop_flat_shells(mesh);
    for (size_t s = 0; s < mesh->shells.count; s++) {
        mesh->shells.at[s].inverted = mesh->shells.at[s].volume < 0;
        mesh->shells.at[s].volume = fabs(mesh->shells.at[s].volume);
    }
    reverse_shells(mesh, false);
    return mesh->shells.count ||
           FAIL(error, "%s is flat: it encloses no volume; give it a thickness", mesh->name);
}

typedef struct {
    double volume;
    int shell;
} SizedShell;

static int compare_sizes(const void *a, const void *b) {
    const SizedShell *p = a, *q = b;
    return p->volume != q->volume ? (p->volume < q->volume) - (p->volume > q->volume) : p->shell - q->shell;
}

typedef struct {
    StlMesh *mesh;
    Touches touches;
    bool *meets_another; /* by shell */
    IntList holders;
    long overlaps;
    Vec3 overlap; /* the first */
} Nesting;

static void add_overlap(Nesting *nesting, Vec3 place) {
    if (!nesting->overlaps++)
        nesting->overlap = place;
}

/* Sets the shell's `solid` to its outer shell. All larger shells have theirs. */
static void place_shell(Nesting *nesting, int number) {
    StlShell *shells = nesting->mesh->shells.at, *shell = &shells[number], *parent = NULL;
    touches_holders(&nesting->touches, shell->largest, SAMPLE_DEPTH * nesting->mesh->tolerance,
                    &nesting->holders);
    for (size_t k = 0; k < nesting->holders.count; k++) {
        StlShell *holder = &shells[nesting->holders.at[k]];
        const Touch *touch = touches_between(&nesting->touches, number, nesting->holders.at[k]);
        bool beside = touch && touch->crosses && holder->inverted == shell->inverted;
        if (holder->volume > shell->volume && !beside && (!parent || holder->volume < parent->volume))
            parent = holder;
    }
    bool in_material = parent && !parent->is_cavity;
    shell->is_cavity =
        in_material && (parent->inverted != shell->inverted || !nesting->meets_another[number]);
    shell->solid = shell->is_cavity ? parent->solid : number;
    if (in_material && !shell->is_cavity)
        add_overlap(nesting, mesh_corner(nesting->mesh, 3 * shell->largest));
}

static bool check_touch(Nesting *nesting, const Touch *touch, Error *error) {
    const StlMesh *mesh = nesting->mesh;
    const StlShell *a = &mesh->shells.at[touch->shells[0]], *b = &mesh->shells.at[touch->shells[1]];
    if (a->solid == b->solid)
        return FAIL(error, "%s: a cavity %s %s near %s", mesh->name, touch->crosses ? "reaches" : "touches",
                    a->is_cavity && b->is_cavity ? "another" : "the outside",
                    mesh_place(mesh, touch->place).text);
    if (!touch->crosses || a->is_cavity || b->is_cavity)
        return true;
    add_overlap(nesting, touch->place);
    return a->inverted == b->inverted ||
           FAIL(error, "%s: a shell that faces inward crosses another near %s; it may be a body or a cavity",
                mesh->name, mesh_place(mesh, touch->place).text);
}

static void number_solids(StlMesh *mesh) {
    int *numbers = NEW(int, mesh->shells.count), inside_out = 0, cavities = 0;
    for (size_t s = 0; s < mesh->shells.count; s++) {
        const StlShell *shell = &mesh->shells.at[s];
        numbers[s] = shell->is_cavity ? NONE : mesh->solid_count++;
        inside_out += !shell->is_cavity && shell->inverted;
        cavities += shell->is_cavity && shell->inverted == mesh->shells.at[shell->solid].inverted;
    }
    for (size_t s = 0; s < mesh->shells.count; s++)
        mesh->shells.at[s].solid = numbers[mesh->shells.at[s].solid];
    free(numbers);
    if (inside_out)
        mesh_note(mesh, "%s: turned %d solid%s that had been inside out", mesh->name, inside_out,
                  plural(inside_out));
    if (cavities)
        mesh_note(mesh, "%s: took %d shell%s within a solid as hollow, though facing outward", mesh->name,
                  cavities, plural(cavities));
}

static bool nest(Nesting *nesting, Error *error) {
    StlMesh *mesh = nesting->mesh;
    const Touch *touches = nesting->touches.list.at;
    size_t count = nesting->touches.list.count;
    for (size_t k = 0; k < count; k++) {
        if (touches[k].shells[0] == touches[k].shells[1])
            return FAIL(error, "%s %s itself near %s; mend it there in the program that made it", mesh->name,
                        touches[k].crosses ? "intersects" : "touches",
                        mesh_place(mesh, touches[k].place).text);
        nesting->meets_another[touches[k].shells[0]] = nesting->meets_another[touches[k].shells[1]] = true;
    }
    SizedShell *order = NEW(SizedShell, mesh->shells.count);
    for (size_t s = 0; s < mesh->shells.count; s++)
        order[s] = (SizedShell){mesh->shells.at[s].volume, (int)s};
    qsort(order, mesh->shells.count, sizeof *order, compare_sizes);
    for (size_t s = 0; s < mesh->shells.count; s++)
        place_shell(nesting, order[s].shell);
    free(order);
    for (size_t k = 0; k < count; k++)
        if (!check_touch(nesting, &touches[k], error))
            return false;
    number_solids(mesh);
    if (mesh->solid_count > MAX_SHAPE_SOLIDS)
        return FAIL(error, "%s has %d solids; the limit is %d", mesh->name, mesh->solid_count,
                    MAX_SHAPE_SOLIDS);
    if (nesting->overlaps)
        mesh_note(mesh, "%s: its solids overlap, first near %s; each is filled on its own", mesh->name,
                  mesh_place(mesh, nesting->overlap).text);
    reverse_shells(mesh, true);
    return true;
}

bool mesh_nest(StlMesh *mesh, Error *error) {
    Nesting nesting = {
        .mesh = mesh, .touches = touches_find(mesh), .meets_another = NEW(bool, mesh->shells.count)};
    bool ok = nest(&nesting, error);
    touches_free(&nesting.touches);
    free(nesting.meets_another);
    LIST_FREE(nesting.holders);
    return ok;
}
