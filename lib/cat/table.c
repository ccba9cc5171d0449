#include <stdio.h>

#include "base/chars.h"
#include "cat/cat.h"
#include "cat/faces.h"
#include "stream/samples.h"

const char *const TABLE_NAMES[] = {"samples", "nets", "seams", "faces", NULL};
const unsigned TABLE_STAGES[TABLE_COUNT] = {
    STAGE_BIT(STAGE_SAMPLES) | STAGE_BIT(STAGE_REFINED), STAGE_BIT(STAGE_NETS) | STAGE_BIT(STAGE_TILES),
    STAGE_BIT(STAGE_SAMPLES) | STAGE_BIT(STAGE_REFINED) | STAGE_BIT(STAGE_NETS), STAGE_BIT(STAGE_BREP)};

static const char *const HEADERS[TABLE_COUNT] = {
    "patch,i,j,u,v,x,y,z,wall", "patch,i,j,u,v,x,y,z,wall,degree_u,degree_v,bound",
    "seam,patch_a,side_a,patch_b,side_b,reversed,glue,gap,angle,curvature", FACES_HEADER};

enum { MAX_SEAMS = 4 * MAX_PATCHES };

/* A seam waits for the end of the stream, since its residual comes after the nets. */
typedef struct {
    const PatchEntry *patches[2]; /* NULL until the seam is declared */
    Seam seam;
    Residual residual;
} SeamRow;

/* The columns that samples and control points share. */
static void put_point(Sheet *sheet, const char *name, int wall, const int index[2], const double uv[2],
                      const double *point) {
    sheet_text(sheet, name);
    for (int k = 0; k < 2; k++)
        sheet_number(sheet, index[k]);
    for (int k = 0; k < 2; k++)
        sheet_number(sheet, uv[k]);
    for (int k = 0; k < 3; k++)
        sheet_number(sheet, point[k]);
    sheet_number(sheet, wall);
}

static bool put_grid(Sheet *sheet, const Record *record) {
    Grid grid;
    const PatchEntry *patch = record_decode(record, &GRID, &grid, sheet->error)
                                  ? patches_get(sheet->patches, grid.patch, sheet->error)
                                  : NULL;
    bool ok = patch != NULL;
    for (int k = 0; ok && patch->rank >= 0 && k < grid.rows * grid.columns; k++) {
        int i = k / grid.columns, j = k % grid.columns;
        double uv[2] = {(double)i / (grid.rows - 1), (double)j / (grid.columns - 1)};
        put_point(sheet, patch->name, patch->wall, (int[]){i, j}, uv, grid.points + 3 * k);
        ok = sheet_end_row(sheet);
    }
    return ok;
}

static bool put_surface(Sheet *sheet, const char *name, int wall, const Surface *surface, double bound) {
    bool ok = true;
    for (int k = 0; ok && k < surface->u.count * surface->v.count; k++) {
        int i = k / surface->v.count, j = k % surface->v.count;
        double uv[2] = {basis_greville(&surface->u, i), basis_greville(&surface->v, j)};
        put_point(sheet, name, wall, (int[]){i, j}, uv, surface->points + 3 * k);
        sheet_number(sheet, surface->u.degree);
        sheet_number(sheet, surface->v.degree);
        sheet_number(sheet, bound);
        ok = sheet_end_row(sheet);
    }
    return ok;
}

static bool put_net(Sheet *sheet, const Record *record) {
    Net net;
    const PatchEntry *patch = record_decode(record, &NET, &net, sheet->error)
                                  ? patches_get(sheet->patches, net.patch, sheet->error)
                                  : NULL;
    return patch &&
           (patch->rank < 0 || put_surface(sheet, patch->name, patch->wall, &net.surface, net.bound));
}

/* Tiles of one patch differ, so the name gains the place and the cell. */
static bool put_tile(Sheet *sheet, const Record *record) {
    Tile tile;
    const PatchEntry *patch = record_decode(record, &TILE, &tile, sheet->error)
                                  ? patches_of_tile(sheet->patches, &tile, sheet->error)
                                  : NULL;
    if (!patch || patch->rank < 0)
        return patch != NULL;
    char suffix[64];
    (void)snprintf(suffix, sizeof suffix, ":%d:%d:%d:%d", tile.place, tile.cell[0], tile.cell[1],
                   tile.cell[2]);
    CharList name = {0};
    chars_add(&name, patch->name);
    chars_add(&name, suffix);
    bool ok = put_surface(sheet, name.at, tile.wall, &tile.surface, tile.bound);
    free(name.at);
    return ok;
}

static bool take_seam(const Sheet *sheet, SeamRow *rows, const Record *record) {
    Seam seam;
    if (!record_decode(record, &SEAM, &seam, sheet->error))
        return false;
    if (rows[seam.id].patches[0])
        return FAIL(sheet->error, "bad seam record: seam %d is declared twice", seam.id);
    rows[seam.id] = (SeamRow){{patches_get(sheet->patches, seam.patch[0], sheet->error),
                               patches_get(sheet->patches, seam.patch[1], sheet->error)},
                              seam,
                              {seam.id, NAN, NAN, NAN}};
    return !sheet->error->status;
}

static bool take_residual(const Sheet *sheet, SeamRow *rows, const Record *record) {
    Residual residual;
    if (!record_decode(record, &RESIDUAL, &residual, sheet->error))
        return false;
    rows[residual.seam].residual = residual;
    return rows[residual.seam].patches[0] ||
           FAIL(sheet->error, "bad residual record: no earlier record declares seam %d", residual.seam);
}

static bool put_seam(Sheet *sheet, const SeamRow *row) {
    if (!row->patches[0] || (row->patches[0]->rank < 0 && row->patches[1]->rank < 0))
        return true;
    sheet_number(sheet, row->seam.id);
    for (int k = 0; k < 2; k++) {
        sheet_text(sheet, row->patches[k]->name);
        sheet_number(sheet, row->seam.side[k]);
    }
    sheet_number(sheet, row->seam.reversed);
    sheet_text(sheet, GLUE_NAMES[row->seam.glue]);
    sheet_number(sheet, row->residual.gap);
    sheet_number(sheet, row->residual.angle);
    sheet_number(sheet, row->residual.curvature);
    return sheet_end_row(sheet);
}

static bool take_record(Sheet *sheet, int table, SeamRow *seams, const Record *record) {
    if (table == TABLE_SAMPLES && record_is(record, &GRID))
        return put_grid(sheet, record);
    if (table == TABLE_NETS && record_is(record, &NET))
        return put_net(sheet, record);
    if (table == TABLE_NETS && record_is(record, &TILE))
        return put_tile(sheet, record);
    if (table == TABLE_SEAMS && record_is(record, &SEAM))
        return take_seam(sheet, seams, record);
    if (table == TABLE_SEAMS && record_is(record, &RESIDUAL))
        return take_residual(sheet, seams, record);
    return patches_read(sheet->patches, record, sheet->error);
}

static bool write_patches(StreamReader *reader, int table, Sheet *sheet) {
    SeamRow *seams = NEW(SeamRow, MAX_SEAMS);
    bool ok = true;
    for (const Record *record; ok && (record = stream_next(reader, sheet->error));)
        ok = take_record(sheet, table, seams, record);
    ok = ok && !sheet->error->status;
    for (int k = 0; ok && table == TABLE_SEAMS && k < MAX_SEAMS; k++)
        ok = put_seam(sheet, &seams[k]);
    free(seams);
    return ok;
}

bool cat_table(StreamReader *reader, int table, Pattern *select, Output *output, Error *error) {
    Sheet sheet = {.patches = patches_make(select), .output = output, .error = error};
    bool ok = output_printf(output, error, "%s\n", HEADERS[table]) &&
              (table == TABLE_FACES ? write_faces(reader, &sheet) : write_patches(reader, table, &sheet)) &&
              patches_check_selection(sheet.patches, error);
    patches_free(sheet.patches);
    return ok;
}
