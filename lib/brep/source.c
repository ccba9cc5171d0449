#include "brep/source.h"

#include "brep/solids.h"
#include "shape/records.h"

#define SHAPE_TOLERANCE 1e-6 /* of a shape's size: about that of the splines that t2s-shape makes */

static Model model_of(const ZoneComplexes *solids) {
    Box box = shape_box(solids);
    double longest = vec_largest(box_size(&box));
    return (Model){.surface = "shape",
                   .form = FORM_TABLE,
                   .wall_count = 1,
                   .part_count = 1,
                   .parts = {PART_SHEET},
                   .cell = vec3(longest, longest, longest),
                   .tolerance = SHAPE_TOLERANCE * longest};
}

bool brep_source_open(BrepSource *source, StreamReader *reader, bool repeatedly, Error *error) {
    const Header *header = stream_header(reader);
    *source = (BrepSource){.reader = reader, .model = header->model};
    if (header->stage != STAGE_SHAPE)
        return !repeatedly || stream_keep(reader, error);
    if (!shape_read(reader, &source->solids, error))
        return false;
    source->model = model_of(&source->solids);
    return true;
}

bool brep_source_visit(BrepSource *source, const BrepVisitor *visitor, BrepSummary *summary, Error *error) {
    if (source->solids.count)
        return shape_visit(&source->solids, visitor, summary, error);
    bool ok = !source->was_read || stream_rewind(source->reader, error);
    source->was_read = true;
    return ok && brep_read(source->reader, visitor, summary, error);
}

void brep_source_close(BrepSource *source) {
    zone_complexes_free(&source->solids);
}
