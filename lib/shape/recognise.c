#include "shape/recognise.h"

#include <ctype.h>
#include <stdint.h>
#include <strings.h>

#include "stream/stream.h"

enum { IGES_SECTION_COLUMN = 72 };

#define MAGIC(offset, bytes, description)                                                                    \
    { offset, sizeof(bytes) - 1, bytes, description }
static const struct {
    size_t offset, size;
    const char *bytes, *description;
} MAGICS[] = {
    MAGIC(0, "\x89PNG", "a PNG picture"),
    MAGIC(0, "\xff\xd8\xff", "a JPEG picture"),
    MAGIC(0, "GIF8", "a GIF picture"),
    MAGIC(0, "II*\0", "a TIFF picture"),
    MAGIC(0, "MM\0*", "a TIFF picture"),
    MAGIC(8, "WEBP", "a WebP picture"),
    MAGIC(0, "%PDF", "a PDF document"),
    MAGIC(0, "glTF", "a glTF scene"),
    MAGIC(0, "Kaydara FBX", "an FBX scene"),
    MAGIC(0, "BLENDER", "a Blender file"),
    MAGIC(0, "3D Geometry File Format", "a Rhino file"),
    MAGIC(0, "V5_CFV2", "a CATIA file"),
    MAGIC(0, "#UGC:", "a Creo file"),
    MAGIC(0, "**ABCDEFGHIJKLMNOPQRSTUVWXYZ", "a Parasolid file"),
    MAGIC(0, "ACIS BinaryFile", "an ACIS file"),
    MAGIC(0, "AC10", "a DWG drawing"),
    MAGIC(0, "\xd0\xcf\x11\xe0", "a Windows compound file, such as a CAD system's own part"),
    MAGIC(0, "BZh", "compressed with bzip2"),
    MAGIC(0,
          "\xfd"
          "7zXZ",
          "compressed with xz"),
    MAGIC(0, "\x28\xb5\x2f\xfd", "compressed with zstd"),
    MAGIC(0, "\x1f\x8b\x08", "compressed twice"),
    MAGIC(0, "7z\xbc\xaf", "a 7-Zip archive"),
    MAGIC(0, "Rar!", "a RAR archive"),
    MAGIC(257, "ustar", "a tar archive"),
    MAGIC(0,
          "\x7f"
          "ELF",
          "a program"),
    MAGIC(0, "ply\n", "a PLY mesh"),
    MAGIC(0, "ply\r", "a PLY mesh"),
    MAGIC(0, "# vtk", "a VTK file"),
    MAGIC(0, "$MeshFormat", "a Gmsh mesh"),
    MAGIC(0, "\xff\xfe", "text in UTF-16"),
    MAGIC(0, "\xfe\xff", "text in UTF-16"),
};

/* Words that give a text away, wherever they stand near its start. */
static const struct {
    const char *word, *description;
} WORDS[] = {{"<html", "a web page"},
             {"<svg", "an SVG drawing"},
             {"<amf", "an AMF mesh"},
             {"iso_10303_28", "STEP in XML"},
             {"<?xml", "an XML file"},
             {"git-lfs", "a Git LFS pointer to a file that was not fetched"},
             {"CASCADE Topology", "an Open CASCADE BREP file"},
             {"#VRML", "a VRML scene"},
             {"\nSECTION", "a DXF drawing"},
             {" ACIS ", "an ACIS file"},
             {"\"asset\"", "a glTF scene"},
             {"mtllib ", "an OBJ mesh"},
             {"\nv ", "an OBJ mesh"}};

static bool starts_with(const unsigned char *bytes, size_t size, const char *word) {
    return size >= strlen(word) && strncasecmp((const char *)bytes, word, strlen(word)) == 0;
}

static bool contains(const unsigned char *bytes, size_t size, const char *word) {
    for (size_t k = 0; k < size; k++)
        if (starts_with(bytes + k, size - k, word))
            return true;
    return false;
}

/* The count of a binary STL file within the limits ends in a zero byte, which no text has there. */
static bool is_text(const unsigned char *bytes, size_t size) {
    while (size > STL_HEAD_BYTES && (!bytes[size - 1] || bytes[size - 1] == 0x1a))
        size--; /* padding, or the end mark of DOS */
    for (size_t k = 0; k < size; k++)
        if (bytes[k] < ' ' && !isspace(bytes[k]) && bytes[k] != 0x1a)
            return false;
    return true;
}

/* Binary STL has no signature, but most of its numbers are zero or of an everyday size. */
static bool has_triangles(const unsigned char *bytes, size_t size) {
    if (size < STL_HEAD_BYTES)
        return false;
    size_t numbers = 0, odd = 0, zeros = 0;
    for (size_t at = STL_HEAD_BYTES; at + STL_TRIANGLE_BYTES <= size; at += STL_TRIANGLE_BYTES)
        for (size_t k = 3; k < 12; k++, numbers++) {
            const unsigned char *number = bytes + at + 4 * k;
            int exponent = (number[3] & 0x7f) << 1 | number[2] >> 7;
            zeros += !exponent;
            odd += exponent && (exponent < 127 - 70 || exponent > 127 + 40);
        }
    if (!numbers)
        return !bytes[STL_HEAD_BYTES - 1];
    return 4 * odd <= numbers && zeros < numbers;
}

static Recognition recognise_text(const unsigned char *bytes, size_t size) {
    if (size > IGES_SECTION_COLUMN + 7 && bytes[IGES_SECTION_COLUMN] == 'S' &&
        bytes[IGES_SECTION_COLUMN + 7] == '1' && !memchr(bytes, '\n', IGES_SECTION_COLUMN))
        return (Recognition){SHAPE_OTHER, "an IGES file"};
    size_t skip = starts_with(bytes, size, "\xef\xbb\xbf") ? 3 : 0;
    while (skip < size && isspace(bytes[skip]))
        skip++;
    const unsigned char *start = bytes + skip;
    size -= skip;
    if (!size)
        return (Recognition){SHAPE_OTHER, "blank"};
    if (starts_with(start, size, "solid") || starts_with(start, size, "facet") ||
        (contains(start, size, "outer loop") && contains(start, size, "endfacet")))
        return (Recognition){SHAPE_STL_TEXT, "an STL file"};
    if (contains(start, size, "ISO-10303-21"))
        return (Recognition){SHAPE_STEP, "a STEP file"};
    for (int k = 0; k < COUNT_OF(WORDS); k++)
        if (contains(start, size, WORDS[k].word))
            return (Recognition){SHAPE_OTHER, WORDS[k].description};
    return (Recognition){SHAPE_OTHER, starts_with(start, size, "v ")    ? "an OBJ mesh"
                                      : starts_with(start, size, "OFF") ? "an OFF mesh"
                                                                        : "text of another kind"};
}

/* Whether the count of a binary STL file is that of the triangles in these bytes, or could be that of a
 * longer file. */
static bool count_fits(const unsigned char *bytes, size_t size) {
    const unsigned char *count = bytes + STL_HEAD_BYTES - 4;
    size_t stated = STL_HEAD_BYTES + STL_TRIANGLE_BYTES * (size_t)(count[0] | count[1] << 8 | count[2] << 16);
    return !count[3] && (size < RECOGNITION_BYTES ? stated == size : stated >= size);
}

Recognition shape_recognise_bytes(const unsigned char *bytes, size_t size) {
    size = size < RECOGNITION_BYTES ? size : RECOGNITION_BYTES;
    if (!size)
        return (Recognition){SHAPE_OTHER, "empty"};
    if (size >= 4 && (memcmp(bytes, "PK\3\4", 4) == 0 || memcmp(bytes, "PK\5\6", 4) == 0))
        return (Recognition){SHAPE_ZIP, "a ZIP archive"};
    bool text = is_text(bytes, size), triangles = !text && has_triangles(bytes, size);
    if (triangles && count_fits(bytes, size)) /* its title may be anything */
        return (Recognition){SHAPE_STL_BINARY, "an STL file"};
    for (int k = 0; k < COUNT_OF(MAGICS); k++)
        if (size >= MAGICS[k].offset + MAGICS[k].size &&
            memcmp(bytes + MAGICS[k].offset, MAGICS[k].bytes, MAGICS[k].size) == 0)
            return (Recognition){SHAPE_OTHER, MAGICS[k].description};
    Recognition found = recognise_text(bytes, size);
    if (text || found.format == SHAPE_STEP ||
        (found.format == SHAPE_STL_TEXT && contains(bytes, size, "endloop")))
        return found;
    return triangles ? (Recognition){SHAPE_STL_BINARY, "an STL file"}
                     : (Recognition){SHAPE_OTHER, "binary data of an unknown kind"};
}

bool shape_recognise(Input *input, Recognition *found, Error *error) {
    const unsigned char *bytes;
    size_t size;
    bool is_stream = false;
    if (!input_peek(input, RECOGNITION_BYTES, &bytes, &size, error))
        return false;
    *found = shape_recognise_bytes(bytes, size);
    if (size && !stream_recognise(input, &is_stream, error))
        return false;
    if (is_stream)
        *found = (Recognition){SHAPE_STREAM, "a t2s stream"};
    return true;
}
