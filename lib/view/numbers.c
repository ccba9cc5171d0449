#include "view/numbers.h"

#include <stdio.h>

#include "base/map.h"
#include "base/memory.h"
#include "view/lettering.h"

enum { INK = 0x11161d, PAPER = 0xffffff };
enum { STRAIGHT = 5, DIAGONAL = 7 }; /* the lengths of the two steps between pixels */
enum { RINGS = 5, DIRECTIONS = 12 }; /* in which a tag looks for room */
#define DIGIT_SHARE 0.014            /* of the picture's shorter side */
#define LEAST_DIGIT 7.0              /* pixels */
#define MOST_DIGIT 16.0              /* so that a large picture has room for more numbers */
#define MARGIN 0.3                   /* round the digits, in their heights */

/* The pixel of a face that is farthest from all others. */
typedef struct {
    int number, x, y, depth;
} Spot;

typedef LIST(Spot) Spots;

typedef struct {
    Picture *picture;
    double digit; /* its height in pixels */
    bool *taken;  /* by pixel */
} Tagger;

/* By pixel: the number at its middle, or 0. */
static int *read_numbers(const Canvas *canvas, const Picture *picture) {
    int *numbers = NEW(int, picture->width * picture->height), side = canvas->per_pixel;
    for (int y = 0; y < picture->height; y++)
        for (int x = 0; x < picture->width; x++) {
            const CanvasSample *sample = canvas_at(canvas, x * side + side / 2, y * side + side / 2);
            numbers[y * picture->width + x] = sample && sample->value > 0 ? (int)sample->value : 0;
        }
    return numbers;
}

/* One of the two passes of a chamfer distance transform, upward (1) or downward (-1). */
static void spread_depths(const Picture *picture, const int *numbers, int *depths, int way) {
    static const int BEFORE[4][3] = {
        {-1, 0, STRAIGHT}, {0, -1, STRAIGHT}, {-1, -1, DIAGONAL}, {1, -1, DIAGONAL}};
    int width = picture->width, count = width * picture->height;
    for (int at = way > 0 ? 0 : count - 1; at >= 0 && at < count; at += way)
        for (int k = 0; numbers[at] && k < COUNT_OF(BEFORE); k++) {
            int x = at % width + way * BEFORE[k][0], y = at / width + way * BEFORE[k][1];
            bool same =
                x >= 0 && x < width && y >= 0 && y < picture->height && numbers[y * width + x] == numbers[at];
            int depth = BEFORE[k][2] + (same ? depths[y * width + x] : 0);
            if (!depths[at] || depth < depths[at])
                depths[at] = depth;
        }
}

static int compare_spots(const void *first, const void *second) {
    const Spot *a = first, *b = second;
    return a->depth != b->depth ? b->depth - a->depth : a->number - b->number;
}

/* The widest faces come first. */
static Spots find_spots(const Canvas *canvas, const Picture *picture) {
    int *numbers = read_numbers(canvas, picture), *depths = NEW(int, picture->width * picture->height);
    spread_depths(picture, numbers, depths, 1);
    spread_depths(picture, numbers, depths, -1);
    Spots spots = {0};
    Map spot_of = {0};
    for (int at = 0; at < picture->width * picture->height; at++) {
        if (!numbers[at])
            continue;
        Spot spot = {numbers[at], at % picture->width, at / picture->width, depths[at]};
        int *index = map_at(&spot_of, (uint64_t)spot.number);
        if (*index < 0 || !spots.at) {
            *index = (int)spots.count;
            LIST_PUSH(spots, spot);
        } else if (spot.depth > spots.at[*index].depth) {
            spots.at[*index] = spot;
        }
    }
    if (spots.count)
        qsort(spots.at, spots.count, sizeof *spots.at, compare_spots);
    map_free(&spot_of);
    free(numbers);
    free(depths);
    return spots;
}

/* Takes the pixels round the middle, with one to spare, if all are free. */
static bool claim_room(Tagger *tagger, Vec3 middle, Vec3 half) {
    int left = (int)(middle.x - half.x - 1), right = (int)(middle.x + half.x + 1);
    int bottom = (int)(middle.y - half.y - 1), top = (int)(middle.y + half.y + 1),
        width = tagger->picture->width;
    if (left < 0 || bottom < 0 || right >= width || top >= tagger->picture->height)
        return false;
    for (int claiming = 0; claiming < 2; claiming++)
        for (int y = bottom; y <= top; y++)
            for (int x = left; x <= right; x++) {
                if (tagger->taken[y * width + x])
                    return false;
                tagger->taken[y * width + x] = claiming;
            }
    return true;
}

/* A rectangle with round corners. */
static void draw_plate(Picture *picture, Vec3 middle, Vec3 half, double radius, int colour) {
    for (int y = (int)(middle.y - half.y - 1); y <= middle.y + half.y + 1; y++)
        for (int x = (int)(middle.x - half.x - 1); x <= middle.x + half.x + 1; x++) {
            double outside = hypot(fmax(fabs(x + 0.5 - middle.x) - half.x + radius, 0),
                                   fmax(fabs(y + 0.5 - middle.y) - half.y + radius, 0));
            picture_blend(picture, x, y, colour_of((unsigned)colour), clamp(radius + 0.5 - outside, 0, 1));
        }
}

/* A line with a dot at its start. */
static void draw_leader(const Tagger *tagger, Vec3 from, Vec3 to) {
    double pen = fmax(0.5, tagger->digit / 22);
    int steps = (int)vec_distance(from, to) + 1;
    for (int k = 0; k <= steps; k++) {
        double radius = k ? pen : 3.5 * pen;
        draw_plate(tagger->picture, vec_step(from, (double)k / steps, vec_sub(to, from)),
                   vec3(radius, radius, 0), radius, INK);
    }
}

typedef struct {
    char text[12];
    Vec3 middle, half;
} Tag;

/* On a face that holds at least the tag's height, it stands on the spot. */
static bool place_tag(Tagger *tagger, const Spot *spot, Tag *tag) {
    (void)snprintf(tag->text, sizeof tag->text, "%d", spot->number);
    double margin = MARGIN * tagger->digit;
    tag->half = vec3(lettering_width(tag->text, tagger->digit) / 2 + margin, tagger->digit / 2 + margin, 0);
    Vec3 at = tag->middle = vec3(spot->x + 0.5, spot->y + 0.5, 0);
    if (spot->depth >= STRAIGHT * tag->half.y && claim_room(tagger, at, tag->half))
        return true;
    if (tagger->taken[spot->y * tagger->picture->width + spot->x])
        return false;
    for (int k = 0; k < RINGS * DIRECTIONS; k++) {
        int ring = 1 + k / DIRECTIONS;
        double angle = 2 * PI * (k + 1.5) / DIRECTIONS, reach = ring * tagger->digit;
        tag->middle =
            vec_add(at, vec3((tag->half.x + reach) * cos(angle), (tag->half.y + reach) * sin(angle), 0));
        if (claim_room(tagger, tag->middle, tag->half)) {
            draw_leader(tagger, at, tag->middle);
            (void)claim_room(tagger, at, vec3(1, 1, 0));
            return true;
        }
    }
    return false;
}

void numbers_draw(const Canvas *canvas, Picture *picture) {
    Tagger tagger = {picture,
                     clamp(DIGIT_SHARE * fmin(picture->width, picture->height), LEAST_DIGIT, MOST_DIGIT),
                     NEW(bool, picture->width * picture->height)};
    Spots spots = find_spots(canvas, picture);
    LIST(Tag) tags = {0};
    for (size_t k = 0; k < spots.count; k++) {
        Tag tag;
        if (place_tag(&tagger, &spots.at[k], &tag))
            LIST_PUSH(tags, tag);
    }
    double margin = MARGIN * tagger.digit;
    for (const Tag *tag = tags.at; tags.count && tag < tags.at + tags.count; tag++) {
        draw_plate(picture, tag->middle, tag->half, margin, PAPER);
        lettering_draw(picture, tag->text, tag->middle.x - tag->half.x + margin,
                       tag->middle.y - tag->half.y + margin, tagger.digit, colour_of(INK));
    }
    LIST_FREE(tags);
    LIST_FREE(spots);
    free(tagger.taken);
}
