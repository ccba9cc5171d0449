#include "shape/skin.h"

#include <ctype.h>
#include <stdio.h>

#include "base/spelling.h"

/* The sine of the angle by which a plane may miss an axis: enough for a mesh in single precision, and far
 * below any draft. */
#define AXIS_TOLERANCE 1e-5

static const char *const SIDES[] = {"x-", "x+", "y-", "y+", "z-", "z+", "x", "y", "z", "side", "bore"};
static const struct {
    const char *word, *side;
} SYNONYMS[] = {{"-x", "x-"},        {"+x", "x+"},      {"-y", "y-"},     {"+y", "y+"},
                {"-z", "z-"},        {"+z", "z+"},      {"top", "z+"},    {"bottom", "z-"},
                {"xy", "x,y"},       {"xz", "x,z"},     {"yz", "y,z"},    {"xyz", "x,y,z"},
                {"outside", "side"}, {"outer", "side"}, {"hole", "bore"}, {"inner", "bore"}};

enum { WORD_SIZE = 41, MOST_DIGITS = 9 };

const char *skin_plane_side(Vec3 normal) {
    for (int k = 0; k < 3; k++)
        if (hypot(normal.at[(k + 1) % 3], normal.at[(k + 2) % 3]) <= AXIS_TOLERANCE)
            return SIDES[2 * k + (normal.at[k] > 0)];
    return NULL;
}

/* Copies the next word of a list in lower case, and returns the rest, or NULL if there is no word. */
static const char *next_word(const char *list, char word[WORD_SIZE]) {
    static const char SEPARATORS[] = ",; \t\r\n";
    list += strspn(list, SEPARATORS);
    size_t length = strcspn(list, SEPARATORS), kept = 0;
    for (; kept < length && kept + 1 < WORD_SIZE; kept++)
        word[kept] = (char)tolower((unsigned char)list[kept]);
    word[kept] = '\0';
    return length ? list + length : NULL;
}

/* 0 if the word is no face's number. */
static int face_number(const char *word) {
    size_t digits = strspn(word, "0123456789");
    return word[digits] || digits > MOST_DIGITS ? 0 : (int)strtol(word, NULL, 10);
}

static bool check_word(const char *option, const char *word, Error *error) {
    Suggestion suggestion = {.typed = word};
    if (face_number(word))
        return true;
    for (int k = 0; k < COUNT_OF(SIDES); k++) {
        if (strcmp(word, SIDES[k]) == 0)
            return true;
        suggestion_offer(&suggestion, SIDES[k]);
    }
    for (int k = 0; k < COUNT_OF(SYNONYMS); k++)
        if (strcmp(word, SYNONYMS[k].word) == 0)
            suggestion.name = SYNONYMS[k].side;
    if (suggestion.name)
        return FAIL_USAGE(error, "--%s: '%s' is not a side; did you mean %s?", option, word, suggestion.name);
    return FAIL_USAGE(error,
                      "--%s: '%s' is not a side; use x-, x+, y-, y+, z-, z+, x, y, z, side, bore or a face's "
                      "number from 1",
                      option, word);
}

bool skin_check(const Skin *skin, Error *error) {
    char word[WORD_SIZE];
    for (int opening = 0; opening < OPENING_COUNT; opening++) {
        const char *rest = skin->sides[opening];
        if (rest && !next_word(rest, word))
            return FAIL_USAGE(error, "--%s names no side; give a list such as x,z+", OPENING_NAMES[opening]);
        while (rest && (rest = next_word(rest, word)))
            if (!check_word(OPENING_NAMES[opening], word, error))
                return false;
    }
    return true;
}

static bool names_face(const char *word, int number, const SkinFace *face) {
    if (number)
        return number == face->number;
    return face->side && (word[1] ? strcmp(word, face->side) == 0 : word[0] == face->side[0]);
}

static bool refuse_absent(const char *option, const char *word, const SkinFace *faces, int count,
                          Error *error) {
    char sides[64] = "";
    int last = 0;
    size_t length = 0;
    for (int f = 0; f < count; f++)
        last = faces[f].number > last ? faces[f].number : last;
    for (int k = 0; k < COUNT_OF(SIDES); k++)
        for (int f = 0; f < count; f++)
            if (faces[f].side && strcmp(faces[f].side, SIDES[k]) == 0) {
                length += (size_t)snprintf(sides + length, sizeof sides - length, "%s, ", SIDES[k]);
                break;
            }
    return FAIL_USAGE(error, "--%s: the shape has no %s '%s'; name %s%sa face from 1 to %d", option,
                      face_number(word) ? "face" : "side", word, sides, length ? "or " : "", last);
}

bool skin_resolve(const Skin *skin, SkinFace *faces, int count, Error *error) {
    static const int LEFT_OPEN[OPENING_COUNT] = {FILL_SOLID, 1 << PART_NETWORK_A, 1 << PART_NETWORK_B};
    if (!skin_check(skin, error))
        return false;
    for (int f = 0; f < count; f++)
        faces[f].fill = skin->thickness > 0 ? FILL_SOLID : FILL_LATTICE;
    char word[WORD_SIZE];
    for (int opening = 0; opening < OPENING_COUNT; opening++)
        for (const char *rest = skin->sides[opening]; rest && (rest = next_word(rest, word));) {
            bool found = false;
            int number = face_number(word);
            for (int f = 0; f < count; f++)
                if (names_face(word, number, &faces[f])) {
                    faces[f].fill &= ~LEFT_OPEN[opening];
                    found = true;
                }
            if (!found)
                return refuse_absent(OPENING_NAMES[opening], word, faces, count, error);
        }
    for (int f = 0; f < count; f++)
        if (faces[f].fill == 1 << PART_SHEET) /* open to both networks, so there is nothing to seal */
            faces[f].fill = FILL_LATTICE;
    return true;
}
