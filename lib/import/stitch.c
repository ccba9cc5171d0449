#include "import/stitch.h"

bool mesh_stitch(StlMesh *mesh, Error *error) {
    Stitcher stitcher = {.mesh = mesh};
    stitch_find_border(&stitcher);
    stitch_close_cracks(&stitcher);
    long repeated = stitcher.repeated, cancelled = stitcher.cancelled;
    mesh->lost_inner_walls = cancelled > 0;
    bool ok = !stitcher.border.count || stitch_close_holes(&stitcher, error);
    if (ok && repeated)
        mesh_note(mesh, "%s: dropped %ld repeated triangle%s", mesh->name, repeated, plural(repeated));
    if (ok && cancelled)
        mesh_note(mesh, "%s: dropped %ld pair%s of triangles that lie back to back", mesh->name, cancelled,
                  plural(cancelled));
    if (ok && stitcher.welded + stitcher.split)
        mesh_note(mesh,
                  "%s: closed cracks of up to %.2g mm, by joining %ld point%s to others and %ld to edges",
                  mesh->name, stitcher.widest, stitcher.welded, plural(stitcher.welded), stitcher.split);
    LIST_FREE(stitcher.border);
    return ok;
}
