#include "info/shape.h"

#include <stdio.h>

#include "base/map.h"
#include "brep/measure.h"
#include "brep/solids.h"
#include "brep/zones.h"
#include "info/fields.h"
#include "shape/records.h"
#include "shape/skin.h"

enum { TEXT_ROWS = 1000 }; /* of faces; a mesh has far more than anyone reads */

/* The sum of the pieces that have one number. */
typedef struct {
    const FaceLabel *label;
    const char *side;
    int solid, type;
    double area;
    Vec3 moment;
} NumberedFace;

typedef struct {
    long faces, shells;
    double area, volume;
    double *zone_volumes;
} SolidInfo;

typedef struct {
    SolidInfo *solids;
    LIST(NumberedFace) faces;
    Map face_of_number;
} ShapeSurvey;

static bool on_shell(void *context, const Shell *shell, Error *error) {
    (void)error;
    ((ShapeSurvey *)context)->solids[shell->body].shells++;
    return true;
}

/* A built-in shape's round faces are named after their sides. */
static const char *side_of(const Face *face) {
    const char *name = face->label->name;
    if (face->surface->type == SURFACE_PLANE)
        return skin_plane_side(vec_scale(face->surface->frame.z, face->same_sense ? 1 : -1));
    return name && (strcmp(name, "side") == 0 || strcmp(name, "bore") == 0) ? name : NULL;
}

static bool on_face(void *context, const Face *face, Error *error) {
    (void)error;
    ShapeSurvey *survey = context;
    int *index = map_at(&survey->face_of_number, (uint64_t)face->label->number);
    if (*index < 0 || !survey->faces.at) {
        *index = (int)survey->faces.count;
        LIST_PUSH(survey->faces,
                  (NumberedFace){face->label, side_of(face), face->body, .type = face->surface->type});
        survey->solids[face->body].faces++;
    }
    FaceMeasure measure = face_measure(face);
    NumberedFace *numbered = &survey->faces.at[*index];
    numbered->area += measure.area;
    numbered->moment = vec_add(numbered->moment, measure.moment);
    survey->solids[face->body].area += measure.area;
    return true;
}

static int compare_faces(const void *first, const void *second) {
    return ((const NumberedFace *)first)->label->number - ((const NumberedFace *)second)->label->number;
}

static void write_whole(Fields *fields, const ShapeSurvey *survey, const ZoneComplexes *solids) {
    double volume = 0, area = 0, gap = 0;
    long zones = 0;
    for (size_t k = 0; k < solids->count; k++) {
        volume += survey->solids[k].volume;
        area += survey->solids[k].area;
        gap = fmax(gap, solids->at[k].gap);
        zones += (long)solids->at[k].fills.count - 1;
    }
    Box box = shape_box(solids);
    Vec3 size = box_size(&box);
    field_numbers(fields, "corner", box.low.at, 3, "mm");
    field_numbers(fields, "size", size.at, 3, "mm");
    field_count(fields, "solids", (long)solids->count);
    field_count(fields, "zones", zones);
    field_count(fields, "faces", (long)survey->faces.count);
    field_number(fields, "volume", volume, "mm^3");
    field_number(fields, "area", area, "mm^2");
    field_number(fields, "edge_gap", gap, "mm");
}

static void write_solids(Fields *fields, const ShapeSurvey *survey, const ZoneComplexes *solids) {
    fields_open_list(fields, "solid_list");
    for (size_t k = 0; k < solids->count; k++) {
        const SolidInfo *solid = &survey->solids[k];
        fields_open_row(fields, NULL);
        field_count(fields, "solid", (long)k + 1);
        field_count(fields, "faces", solid->faces);
        field_count(fields, "cavities", fields->json || solid->shells > 1 ? solid->shells - 1 : -1);
        field_number(fields, "volume", solid->volume, "mm^3");
        field_number(fields, "area", solid->area, "mm^2");
        field_number(fields, "edge_gap", solids->at[k].gap, "mm");
        fields_close_row(fields);
    }
    fields_close_list(fields);
}

static const char *fill_name(int fill) {
    switch (fill) {
    case FILL_LATTICE:
        return "lattice";
    case FILL_SOLID:
        return "solid";
    case FILL_SOLID & ~(1 << PART_NETWORK_A):
        return "open-a";
    case FILL_SOLID & ~(1 << PART_NETWORK_B):
        return "open-b";
    default:
        return "other";
    }
}

static void write_zones(Fields *fields, const ShapeSurvey *survey, const ZoneComplexes *solids) {
    fields_open_list(fields, "zone_list");
    for (size_t k = 0; k < solids->count; k++)
        for (size_t zone = 1; zone < solids->at[k].fills.count; zone++) {
            fields_open_row(fields, NULL);
            field_text(fields, "fill", fill_name(solids->at[k].fills.at[zone]));
            field_count(fields, "solid", fields->json || solids->count > 1 ? (long)k + 1 : -1);
            field_number(fields, "volume", survey->solids[k].zone_volumes[zone], "mm^3");
            fields_close_row(fields);
        }
    fields_close_list(fields);
}

static void write_faces(Fields *fields, const ShapeSurvey *survey, bool several_solids) {
    size_t count = fields->json || survey->faces.count < TEXT_ROWS ? survey->faces.count : TEXT_ROWS;
    fields_open_list(fields, "face_list");
    for (size_t k = 0; k < count; k++) {
        const NumberedFace *face = &survey->faces.at[k];
        const char *name = face->label->name;
        Vec3 centroid = vec_scale(face->moment, 1 / face->area);
        char colour[16];
        (void)snprintf(colour, sizeof colour, "#%06x", (unsigned)face->label->colour);
        fields_open_row(fields, NULL);
        field_count(fields, "number", face->label->number);
        field_count(fields, "solid", fields->json || several_solids ? face->solid + 1 : -1);
        field_text(fields, "surface", SURFACE_TYPE_NAMES[face->type]);
        field_text(fields, "side", face->side);
        field_number(fields, "area", face->area, "mm^2");
        field_text(fields, "name",
                   !fields->json && name && face->side && !strcmp(name, face->side) ? NULL : name);
        if (fields->json) {
            field_numbers(fields, "centroid", isfinite(vec_norm(centroid)) ? centroid.at : NULL, 3, "mm");
            field_text(fields, "colour", face->label->colour == NO_COLOUR ? NULL : colour);
        }
        fields_close_row(fields);
    }
    if (count < survey->faces.count)
        field_text(fields, NULL, "and more, which --json lists");
    fields_close_list(fields);
}

bool info_write_shape(const Header *header, const ZoneComplexes *solids, bool json, Output *output,
                      Error *error) {
    ShapeSurvey survey = {.solids = NEW(SolidInfo, solids->count)};
    for (size_t k = 0; k < solids->count; k++) {
        survey.solids[k].zone_volumes = NEW(double, solids->at[k].fills.count);
        double *areas = NEW(double, solids->at[k].faces.count);
        zone_complex_measure(&solids->at[k], survey.solids[k].zone_volumes, areas);
        survey.solids[k].volume = -survey.solids[k].zone_volumes[0];
        free(areas);
    }
    BrepVisitor visitor = {.context = &survey, .shell = on_shell, .face = on_face};
    bool ok = shape_visit(solids, &visitor, &(BrepSummary){0}, error);
    if (survey.faces.count)
        qsort(survey.faces.at, survey.faces.count, sizeof *survey.faces.at, compare_faces);

    Fields fields = {.output = output, .error = error, .json = json};
    fields_begin(&fields);
    field_text(&fields, "stage", STAGE_NAMES[header->stage]);
    field_texts(&fields, "history", header->history, header->history_count);
    write_whole(&fields, &survey, solids);
    write_solids(&fields, &survey, solids);
    write_zones(&fields, &survey, solids);
    write_faces(&fields, &survey, solids->count > 1);
    for (size_t k = 0; k < solids->count; k++)
        free(survey.solids[k].zone_volumes);
    free(survey.solids);
    LIST_FREE(survey.faces);
    map_free(&survey.face_of_number);
    return fields_end(&fields) && ok;
}
