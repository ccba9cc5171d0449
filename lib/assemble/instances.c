/* Opposite sides of the box are translates, so two bodies touch where they have the same border edge. */
#include "assemble/instances.h"

#include "base/sets.h"

/* In cells: above the error of a trimming curve, and far below the size of a body. */
#define SAME_POINT 1e-5

/* The ends of an edge where a wall meets the box. */
typedef struct {
    Vec3 ends[2];
    int shell;
} BorderEdge;

typedef struct {
    const Bodies *bodies;
    LIST(BorderEdge) edges;
} BoxBorder;

static bool add_edges(void *context, const PendingFace *face, Error *error) {
    (void)error;
    BoxBorder *border = context;
    for (const PendingCoedge *coedge = face->coedges; coedge < face->coedges + face->coedge_count; coedge++) {
        if (face->role != ROLE_WALL || coedge->shape_face < 0)
            continue;
        BorderEdge edge = {.shell = shell_of_face(border->bodies, face)->outer};
        for (int end = 0; end < 2; end++)
            edge.ends[end] = vec_add(curve_point(coedge->trim, end), coedge->shift);
        LIST_PUSH(border->edges, edge);
    }
    return true;
}

static bool is_translate(const BorderEdge *from, const BorderEdge *to, Vec3 step, double within) {
    for (int turned = 0; turned < 2; turned++)
        if (vec_distance(from->ends[0], vec_add(to->ends[turned], step)) <= within &&
            vec_distance(from->ends[1], vec_add(to->ends[!turned], step)) <= within)
            return true;
    return false;
}

static void add_contact(Contacts *contacts, BodyContact contact) {
    for (size_t k = 0; k < contacts->count; k++)
        if (!memcmp(&contacts->at[k], &contact, sizeof contact))
            return;
    LIST_PUSH(*contacts, contact);
}

bool contacts_find(Contacts *contacts, Assembly *assembly, const Bodies *bodies, Error *error) {
    const Model *model = &assembly->lattice->model;
    BoxBorder border = {.bodies = bodies};
    bool ok = assembly_visit(assembly, bodies->part, "joining", add_edges, &border, error);
    const BorderEdge *edges = border.edges.at;
    double within = SAME_POINT * model_scale(model);
    for (int axis = 0; axis < 3; axis++) {
        Vec3 step = {0};
        step.at[axis] = model->cell.at[axis];
        for (size_t i = 0; i < border.edges.count; i++)
            for (size_t j = 0; edges[i].ends[0].at[axis] > 0.99 * step.at[axis] && j < border.edges.count;
                 j++)
                if (is_translate(&edges[i], &edges[j], step, within))
                    add_contact(contacts, (BodyContact){axis, edges[i].shell, edges[j].shell});
    }
    LIST_FREE(border.edges);
    return ok;
}

RealList contacts_join(const Contacts *contacts, const Bodies *bodies, const int cells[3]) {
    int shells = (int)bodies->shells.count, strides[3] = {1, cells[0], cells[0] * cells[1]};
    int cell_count = strides[2] * cells[2], count = cell_count * shells, *parent = NEW(int, count);
    for (int k = 0; k < count; k++)
        parent[k] = k;
    for (int cell = 0; cell < cell_count; cell++)
        for (size_t k = 0; k < contacts->count; k++) {
            BodyContact contact = contacts->at[k];
            int stride = strides[contact.axis];
            if (cell / stride % cells[contact.axis] + 1 < cells[contact.axis])
                set_join(parent, cell * shells + contact.from, (cell + stride) * shells + contact.to);
        }
    RealList sizes = {0};
    int *component = NEW(int, count);
    for (int k = 0; k < count; k++) {
        const PartShell *shell = &bodies->shells.at[k % shells];
        int first = set_find(parent, k);
        if (shell->outer != k % shells)
            continue;
        if (first == k) {
            component[k] = (int)sizes.count;
            LIST_PUSH(sizes, 0);
        }
        sizes.at[component[first]] += shell->size;
    }
    free(parent);
    free(component);
    return sizes;
}
