#include "warp/material.h"

#include "base/segment.h"
#include "mesh/tessellate.h"

/* In cells. */
#define CHORD 2e-3
#define REACH 0.2
/* Of the chord: triangles that differ less in their distance share the nearest point. */
#define SAME_DISTANCE 1e-6
enum { MOST_BODIES = 8 /* near one point */ };

typedef struct {
    Material *material;
    BoxTree wanted;
    IntList found;
} MaterialReading;

static bool take_face(void *context, const Face *face, const FaceMesh *mesh, Error *error) {
    (void)error;
    MaterialReading *reading = context;
    for (int k = 0; k < mesh->triangle_count; k++) {
        MaterialTriangle triangle = {box_empty(), .body = face->body};
        for (int c = 0; c < 3; c++) {
            triangle.corners[c] = vec_add(mesh->points[mesh->triangles[3 * k + c]].p, face->shift);
            box_add(&triangle.box, triangle.corners[c]);
        }
        Box near = triangle.box;
        box_pad(&near, reading->material->reach);
        reading->found.count = 0;
        box_tree_find(&reading->wanted, &near, &reading->found);
        if (reading->found.count)
            LIST_PUSH(reading->material->triangles, triangle);
    }
    return true;
}

bool material_read(Material *material, StreamReader *reader, const Box *boxes, size_t count, Error *error) {
    double cell = model_scale(&stream_header(reader)->model);
    *material = (Material){.chord = CHORD * cell, .reach = REACH * cell};
    MaterialReading reading = {material, box_tree_make(boxes, sizeof *boxes, count), {0}};
    BrepSource source = {reader, stream_header(reader)->model, .was_read = true};
    bool ok =
        tessellate(&source, &(Tessellation){material->chord, .context = &reading, .face = take_face}, error);
    material->tree = box_tree_make((const Box *)material->triangles.at, sizeof(MaterialTriangle),
                                   material->triangles.count);
    box_tree_free(&reading.wanted);
    LIST_FREE(reading.found);
    return ok;
}

/* Bodies touch, so each is judged by its own triangles. */
typedef struct {
    const Material *material;
    Vec3 from;
    struct NearBody {
        int body;
        double distance, height; /* over the plane of the nearest triangle */
    } bodies[MOST_BODIES];
    int count;
} MaterialSearch;

/* Of the triangles that meet in the nearest point, the one that faces `from` most squarely tells the side. */
static void search_triangle(void *context, int item) {
    MaterialSearch *search = context;
    const MaterialTriangle *triangle = &search->material->triangles.at[item];
    const Vec3 *corners = triangle->corners, p = search->from;
    Vec3 normal = vec_unit(triangle_area(corners[0], corners[1], corners[2]));
    double height = vec_dot(vec_sub(p, corners[0]), normal), distance = INFINITY;
    for (int k = 0; k < 3; k++)
        if (vec_dot(triangle_area(corners[k], corners[(k + 1) % 3], p), normal) < 0)
            distance = fmin(distance, segment_distance(p, corners[k], corners[(k + 1) % 3]));
    distance = distance < INFINITY ? distance : fabs(height);
    struct NearBody *near = search->bodies;
    while (near < search->bodies + search->count && near->body != triangle->body)
        near++;
    if (!(distance <= search->material->reach) || near == search->bodies + MOST_BODIES)
        return;
    double same = SAME_DISTANCE * search->material->chord;
    bool first = near == search->bodies + search->count;
    search->count += first;
    if (first || distance < near->distance - same ||
        (distance < near->distance + same && fabs(height) > fabs(near->height)))
        *near = (struct NearBody){triangle->body, distance, height};
}

double material_height(const Material *material, Vec3 p) {
    MaterialSearch search = {material, .from = p};
    box_tree_nearest(&material->tree, p, &material->reach, search_triangle, &search);
    double least = INFINITY;
    for (int k = 0; k < search.count; k++)
        least = fmin(least, copysign(search.bodies[k].distance, search.bodies[k].height));
    return least;
}

void material_free(Material *material) {
    LIST_FREE(material->triangles);
    box_tree_free(&material->tree);
}
