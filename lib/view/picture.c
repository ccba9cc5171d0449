#include "view/picture.h"

#include <png.h>

#include "base/memory.h"

enum { LIGHT_STEPS = 8191 }; /* finer than a step of sRGB, even in the dark */

typedef struct {
    const Picture *picture;
    int channels;
    Output *output;
    Error *error;
    unsigned char *row;
    unsigned char encoded[LIGHT_STEPS + 1];
} PngWriter;

Vec3 colour_of(unsigned code) {
    Vec3 colour;
    for (int k = 0; k < 3; k++) {
        double value = (code >> (16 - 8 * k) & 0xff) / 255.0;
        colour.at[k] = value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4);
    }
    return colour;
}

Vec3 colour_mix(Vec3 a, Vec3 b, double share_of_b) {
    return vec_step(a, share_of_b, vec_sub(b, a));
}

void picture_blend(Picture *picture, int x, int y, Vec3 colour, double cover) {
    if (x < 0 || y < 0 || x >= picture->width || y >= picture->height)
        return;
    Pixel *pixel = &picture->pixels[(size_t)y * (size_t)picture->width + (size_t)x];
    for (int k = 0; k < 3; k++)
        pixel->light[k] += (float)(cover * (colour.at[k] - pixel->light[k]));
    pixel->cover += (float)(cover * (1 - pixel->cover));
}

static void encode_row(PngWriter *writer, int y) {
    const Pixel *pixel = writer->picture->pixels + (size_t)y * (size_t)writer->picture->width;
    unsigned char *byte = writer->row;
    for (int x = 0; x < writer->picture->width; x++, pixel++) {
        for (int k = 0; k < 3; k++) {
            double light = writer->channels == 4 && pixel->cover > 0 ? pixel->light[k] / pixel->cover
                                                                     : pixel->light[k] + 1 - pixel->cover;
            *byte++ = writer->encoded[light > 0 ? (int)(fmin(light, 1) * LIGHT_STEPS + 0.5) : 0];
        }
        if (writer->channels == 4)
            *byte++ = (unsigned char)lround(255 * clamp(pixel->cover, 0, 1));
    }
}

static void on_error(png_structp png, png_const_charp message) {
    error_set(((PngWriter *)png_get_error_ptr(png))->error, STATUS_DATA, "cannot make the PNG: %s", message);
    png_longjmp(png, 1);
}

static void on_bytes(png_structp png, png_bytep bytes, size_t size) {
    PngWriter *writer = png_get_io_ptr(png);
    if (!output_write(writer->output, bytes, size, writer->error))
        png_longjmp(png, 1);
}

/* libpng's own would take the output for a FILE. */
static void on_flush(png_structp png) {
    (void)png;
}

static bool write_chunks(png_structp png, png_infop info, PngWriter *writer, const char *description) {
    if (setjmp(png_jmpbuf(png))) /* NOLINT(cert-err52-cpp): this is how libpng fails */
        return false;
    const Picture *picture = writer->picture;
    png_set_write_fn(png, writer, on_bytes, on_flush);
    png_set_IHDR(png, info, (png_uint_32)picture->width, (png_uint_32)picture->height, 8,
                 writer->channels == 4 ? PNG_COLOR_TYPE_RGB_ALPHA : PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_sRGB(png, info, PNG_sRGB_INTENT_PERCEPTUAL);
    png_text text = {
        .compression = PNG_TEXT_COMPRESSION_NONE, .key = (char *)"Description", .text = (char *)description};
    png_set_text(png, info, &text, *description != '\0');
    png_write_info(png, info);
    for (int y = picture->height - 1; y >= 0; y--) {
        encode_row(writer, y);
        png_write_row(png, writer->row);
    }
    png_write_end(png, NULL);
    return true;
}

bool picture_write(const Picture *picture, bool transparent, const char *description, Output *output,
                   Error *error) {
    PngWriter writer = {
        .picture = picture, .channels = transparent ? 4 : 3, .output = output, .error = error};
    writer.row = NEW(unsigned char, 4 * (size_t)picture->width);
    for (int k = 0; k <= LIGHT_STEPS; k++) {
        double light = (double)k / LIGHT_STEPS;
        writer.encoded[k] = (unsigned char)lround(
            255 * (light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055));
    }
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, &writer, on_error, NULL);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    bool ok = info ? write_chunks(png, info, &writer, description) : FAIL(error, "cannot start libpng");
    png_destroy_write_struct(&png, &info);
    free(writer.row);
    return ok;
}
