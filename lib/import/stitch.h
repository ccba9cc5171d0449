/* The steps of mesh_stitch. An edge at which an odd number of triangles meet is part of the border, which a
 * solid must not have. */
#ifndef IMPORT_STITCH_H
#define IMPORT_STITCH_H

#include "import/mesh.h"

/* As a share of the mesh's size. */
#define WIDEST_CRACK 1e-4

typedef struct {
    int ends[2];     /* in the direction of `half` */
    int half, count; /* one of its half-edges, and how many it has */
} OddEdge;

typedef struct {
    StlMesh *mesh;
    LIST(OddEdge) border;
    long repeated, cancelled; /* triangles dropped as copies, and pairs dropped for lying back to back */
    long welded, split;       /* points joined to other points, and to edges */
    double widest;            /* of the cracks that were closed */
} Stitcher;

/* Drops repeated triangles, and lists the border anew. */
void stitch_find_border(Stitcher *stitcher);
/* Joins points of the border to points and edges of it nearby. */
void stitch_close_cracks(Stitcher *stitcher);
/* Fills the loops of the border with triangles. Fails if they are not tiny. */
bool stitch_close_holes(Stitcher *stitcher, Error *error);

#endif
