#include "cat/faces.h"

#include "base/report.h"
#include "brep/measure.h"
#include "brep/reader.h"

static const char *const SURFACE_NAMES[] = {"spline", "plane", "cylinder", "sphere"};

typedef struct {
    Sheet *sheet;
    LIST(char *) bodies;
} Faces;

static bool take_body(void *context, const Body *body, Error *error) {
    Faces *faces = context;
    (void)error;
    LIST_PUSH(faces->bodies, text_copy(body->name));
    return true;
}

static bool take_other(void *context, const Record *record, Error *error) {
    const Faces *faces = context;
    return patches_read(faces->sheet->patches, record, error);
}

static bool take_face(void *context, const Face *face, Error *error) {
    const Faces *faces = context;
    Sheet *sheet = faces->sheet;
    (void)error;
    report_progress("face", face->id, 0);
    const PatchEntry *patch =
        face->patch >= 0 && sheet->patches->at[face->patch].name ? &sheet->patches->at[face->patch] : NULL;
    if (sheet->patches->select && (!patch || patch->rank < 0))
        return true;
    const Surface *spline = face->surface->type == SURFACE_SPLINE ? &face->surface->spline : NULL;
    sheet_number(sheet, face->id);
    sheet_text(sheet, faces->bodies.at[face->body]);
    sheet_number(sheet, face->shell);
    sheet_text(sheet, ROLE_NAMES[face->role]);
    sheet_text(sheet, patch ? patch->name : "");
    sheet_number(sheet, face->wall >= 0 ? (double)face->wall : NAN);
    sheet_text(sheet, SURFACE_NAMES[face->surface->type]);
    sheet_number(sheet, spline ? spline->u.degree : 0);
    sheet_number(sheet, spline ? spline->v.degree : 0);
    sheet_number(sheet, spline ? (double)spline->u.count * spline->v.count : 0);
    sheet_number(sheet, face->loop_count);
    sheet_number(sheet, face->coedge_count);
    sheet_number(sheet, face_measure(face).area);
    return sheet_end_row(sheet);
}

bool write_faces(StreamReader *reader, Sheet *sheet) {
    Faces faces = {.sheet = sheet};
    BrepVisitor visitor = {.context = &faces, .body = take_body, .face = take_face, .other = take_other};
    BrepSummary summary;
    bool ok = brep_read(reader, &visitor, &summary, sheet->error);
    for (size_t k = 0; k < faces.bodies.count; k++)
        free(faces.bodies.at[k]);
    free((void *)faces.bodies.at);
    return ok;
}
