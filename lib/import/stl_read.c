/* Both forms of STL. The normals in a file are ignored, since the order of the corners says the same and is
 * more often right. */
#include <float.h>

#include "base/map.h"
#include "base/number.h"
#include "import/mesh.h"
#include "shape/recognise.h"

/* A mesh's tolerance is this many times the rounding of one coordinate, but at most that share of its size.
 */
#define ROUNDINGS 3
#define LARGEST_TOLERANCE 4e-6

/* A text whose numbers all have fewer digits is taken to be exact. */
enum { LEAST_ROUNDED_DIGITS = 6, WORD_SIZE = 400 };

typedef struct {
    StlMesh *mesh;
    double unit;
    Map points;
    long count; /* of the file's triangles */
    Error *error;
} MeshBuilder;

static int point_number(MeshBuilder *builder, Vec3 p) {
    StlMesh *mesh = builder->mesh;
    uint64_t key = 0, bits;
    for (int k = 0; k < 3; k++) {
        memcpy(&bits, &p.at[k], sizeof bits);
        key = (key ^ bits ^ bits >> 29) * 0xff51afd7ed558ccdU;
        key ^= key >> 32;
    }
    for (key >>= 1;; key++) {
        int *number = map_at(&builder->points, key);
        if (*number < 0) {
            *number = (int)mesh->points.count;
            LIST_PUSH(mesh->points, p);
        }
        if (vec_equal(mesh->points.at[*number], p))
            return *number;
    }
}

static bool add_triangle(MeshBuilder *builder, Vec3 corners[3]) {
    const char *name = builder->mesh->name;
    if (++builder->count > MAX_SHAPE_FACES)
        return FAIL(builder->error, "%s has more than the limit of %d triangles; export it more coarsely",
                    name, MAX_SHAPE_FACES);
    for (int k = 0; k < 9; k++) {
        double *x = &corners[k / 3].at[k % 3];
        *x = *x * builder->unit + 0.0; /* -0 becomes 0 */
        if (!isfinite(*x))
            return FAIL(builder->error, "%s is corrupt: a corner of triangle %ld is not a finite number",
                        name, builder->count);
        if (fabs(*x) > MAX_COORDINATE)
            return FAIL(builder->error,
                        "%s: triangle %ld reaches %.10g mm from the origin; the limit is %g mm", name,
                        builder->count, fabs(*x), MAX_COORDINATE);
    }
    if (vec_equal(corners[0], corners[1]) || vec_equal(corners[1], corners[2]) ||
        vec_equal(corners[2], corners[0]))
        return true;
    for (int k = 0; k < 3; k++) {
        int point = point_number(builder, corners[k]);
        LIST_PUSH(builder->mesh->corners, point);
    }
    return true;
}

static uint32_t little_endian(const unsigned char *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

/* Some programs leave the count at zero or get it wrong, so a whole number of triangles overrules it. */
static bool count_triangles(StlMesh *mesh, size_t stated, size_t bytes, size_t *count, Error *error) {
    *count = bytes / STL_TRIANGLE_BYTES;
    bool whole = bytes % STL_TRIANGLE_BYTES == 0;
    if (!whole && (stated > *count || !stated))
        return FAIL(error, "%s is truncated: it ends within triangle %zu, and its header counts %zu",
                    mesh->name, *count + 1, stated);
    if (!whole) {
        *count = stated;
        mesh_note(mesh, "%s: ignored %zu bytes after its last triangle", mesh->name,
                  bytes - stated * STL_TRIANGLE_BYTES);
    } else if (stated != *count && *count) {
        mesh_note(mesh, "%s has %zu triangles, though its header counts %zu", mesh->name, *count, stated);
    }
    mesh->ends_early = stated > *count;
    return true;
}

static bool read_binary(MeshBuilder *builder, Input *input) {
    const size_t most = STL_HEAD_BYTES + STL_TRIANGLE_BYTES * ((size_t)MAX_SHAPE_FACES + 1);
    const unsigned char *bytes;
    size_t size = 0, wanted, count;
    do {
        wanted = 2 * size + STL_HEAD_BYTES < most ? 2 * size + STL_HEAD_BYTES : most;
        if (!input_peek(input, wanted, &bytes, &size, builder->error))
            return false;
    } while (size >= wanted && size < most);
    if (size < STL_HEAD_BYTES)
        return FAIL(builder->error, "%s is truncated: it ends within its header", builder->mesh->name);
    if (size >= most) {
        builder->count = MAX_SHAPE_FACES;
        return add_triangle(builder, (Vec3[3]){0});
    }
    bool ok = count_triangles(builder->mesh, little_endian(bytes + STL_HEAD_BYTES - 4), size - STL_HEAD_BYTES,
                              &count, builder->error);
    for (size_t t = 0; ok && t < count; t++) {
        Vec3 corners[3];
        for (size_t k = 0; k < 9; k++) {
            uint32_t bits = little_endian(bytes + STL_HEAD_BYTES + STL_TRIANGLE_BYTES * t + 4 * (k + 3));
            float value;
            memcpy(&value, &bits, sizeof value);
            corners[k / 3].at[k % 3] = value;
        }
        ok = add_triangle(builder, corners);
    }
    return ok;
}

typedef struct {
    Input *input;
    const unsigned char *bytes;
    size_t at, size, total;
    long line;
    bool after_return;
    char word[WORD_SIZE]; /* in lower case; empty at the end */
    int digits;           /* the most that are significant in any number */
} WordReader;

static bool refill(WordReader *reader, Error *error) {
    input_skip(reader->input, reader->size);
    reader->at = 0;
    return input_peek(reader->input, 1, &reader->bytes, &reader->size, error) &&
           ((reader->total += reader->size) <= MAX_SHAPE_BYTES ||
            FAIL(error, "%s is larger than the limit of %d bytes", input_name(reader->input),
                 MAX_SHAPE_BYTES));
}

static bool read_word(WordReader *reader, Error *error) {
    size_t length = 0;
    for (;; reader->at++) {
        if (reader->at == reader->size && !refill(reader, error))
            return false;
        unsigned char c = reader->size ? reader->bytes[reader->at] : ' ';
        if (!reader->size || (c <= ' ' && length))
            break;
        reader->line += c == '\r' || (c == '\n' && !reader->after_return);
        reader->after_return = c == '\r';
        if (c > ' ' && length + 1 < WORD_SIZE)
            reader->word[length++] = (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
    }
    reader->word[length] = '\0';
    if (strncmp(reader->word, "\xef\xbb\xbf", 3) == 0)
        memmove(reader->word, length > 3 ? reader->word + 3 : "solid",
                length > 3 ? length - 2 : sizeof "solid");
    return true;
}

static bool at_word(const WordReader *reader, const char *word) {
    return reader->word[0] == word[0] && strcmp(reader->word, word) == 0;
}

/* A word that the file ends in may itself be cut short. */
static bool refuse_word(const WordReader *reader, const char *expected, Error *error) {
    const char *name = input_name(reader->input);
    if (!reader->size)
        return FAIL(error, "%s is truncated: it ends within a triangle, in line %ld", name, reader->line);
    return FAIL(error, "%s is corrupt: line %ld has '%.40s' in place of %s", name, reader->line, reader->word,
                expected);
}

static bool read_number(WordReader *reader, double *value, Error *error) {
    if (!read_word(reader, error))
        return false;
    char *comma = strchr(reader->word, ',');
    if (comma)
        *comma = comma[1] ? '.' : '\0';
    int digits = 0;
    for (const char *c = reader->word; *c && *c != 'e'; c++)
        digits += *c >= (digits ? '0' : '1') && *c <= '9';
    reader->digits = digits > reader->digits ? digits : reader->digits;
    return number_parse(reader->word, value) || refuse_word(reader, "a finite number", error);
}

/* From the word "facet" to the word "endfacet". */
static bool read_facet(MeshBuilder *builder, WordReader *reader) {
    Error *error = builder->error;
    Vec3 corners[3];
    while (!at_word(reader, "vertex")) {
        if (!read_word(reader, error))
            return false;
        if (!*reader->word || at_word(reader, "endfacet"))
            return refuse_word(reader, "'vertex'", error);
    }
    for (int k = 0; k < 3; k++)
        if (!(at_word(reader, "vertex") || refuse_word(reader, "'vertex'", error)) ||
            !read_number(reader, &corners[k].x, error) || !read_number(reader, &corners[k].y, error) ||
            !read_number(reader, &corners[k].z, error) || !read_word(reader, error))
            return false;
    while (at_word(reader, "endloop") || at_word(reader, "end") || at_word(reader, "loop"))
        if (!read_word(reader, error))
            return false;
    return (at_word(reader, "endfacet") || at_word(reader, "facet") ||
            refuse_word(reader, "the end of a triangle", error)) &&
           add_triangle(builder, corners);
}

/* A name fills the rest of its line, unless the whole file is one line. */
static bool read_text(MeshBuilder *builder, WordReader *reader) {
    long name_line = 0;
    bool ok = true, after_facet = false, closed = false;
    while (ok && (ok = read_word(reader, builder->error)) && *reader->word) {
        bool in_name = reader->line == name_line, is_facet = at_word(reader, "facet");
        if (in_name ? after_facet && at_word(reader, "normal") : is_facet) {
            ok = read_facet(builder, reader);
            name_line = 0;
            closed = false;
        } else if (!in_name) {
            closed |= strncmp(reader->word, "end", 3) == 0;
            name_line = reader->line;
            ok = closed || strncmp(reader->word, "solid", 5) == 0 || at_word(reader, "color") ||
                 strchr("#;", *reader->word) || refuse_word(reader, "'facet'", builder->error);
            closed &= strncmp(reader->word, "solid", 5) != 0;
        }
        after_facet = is_facet;
    }
    builder->mesh->ends_early = !closed;
    if (ok && !closed && builder->count)
        mesh_note(builder->mesh, "%s has no 'endsolid' at its end", builder->mesh->name);
    return ok;
}

static bool set_tolerance(StlMesh *mesh, double unit, int digits, Error *error) {
    Box box = box_empty();
    double reach = 0;
    for (size_t p = 0; p < mesh->points.count; p++)
        box_add(&box, mesh->points.at[p]);
    for (int k = 0; k < 3; k++)
        reach = fmax(reach, fmax(-box.low.at[k], box.high.at[k]));
    mesh->size = box_diagonal(&box);
    if (!(mesh->size >= MIN_SHAPE_SIZE))
        return FAIL(error, "%s is only %g mm across; the least is %g mm (see --shape-unit)", mesh->name,
                    mesh->size, MIN_SHAPE_SIZE);
    double rounding = reach * FLT_EPSILON / 2;
    if (digits >= LEAST_ROUNDED_DIGITS)
        rounding = fmax(rounding, unit * pow(10, ceil(log10(reach / unit)) - digits) / 2);
    mesh->tolerance = fmin(ROUNDINGS * rounding, LARGEST_TOLERANCE * mesh->size);
    return true;
}

bool mesh_read(Input *input, bool binary, double unit, StlMesh *mesh, Error *error) {
    MeshBuilder builder = {.mesh = mesh, .unit = unit, .error = error};
    WordReader reader = {.input = input, .line = 1};
    mesh->name = input_name(input);
    bool ok = binary ? read_binary(&builder, input) : read_text(&builder, &reader);
    map_free(&builder.points);
    if (ok && !mesh->corners.count)
        return FAIL(error, "%s %s no triangles%s", mesh->name,
                    mesh->ends_early ? "is truncated: it has" : "has",
                    builder.count ? " with three different corners" : "");
    return ok && set_tolerance(mesh, unit, reader.digits, error);
}
