#include "base/spelling.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

enum { MAX_WORD = 40, LEAST_PREFIX = 3 };

static int least(int a, int b) {
    return a < b ? a : b;
}

static int same(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* The optimal string alignment distance: the fewest insertions, deletions, changes and swaps of neighbours
 * that turn a into b. cost[i][j] is that number for the first i letters of a and the first j of b. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length) {
    int cost[MAX_WORD + 1][MAX_WORD + 1] = {{0}};
    for (int i = 0; i <= a_length; i++)
        for (int j = 0; j <= b_length; j++) {
            int best = i + j;
            if (i && j)
                best = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                             cost[i - 1][j - 1] + !same(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1]))
                best = least(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    return cost[a_length][b_length];
}

void suggestion_offer(Suggestion *suggestion, const char *name) {
    size_t typed = strlen(suggestion->typed), length = strlen(name);
    if (!length || typed > MAX_WORD || length > MAX_WORD)
        return;
    int distance = edit_distance(suggestion->typed, (int)typed, name, (int)length);
    int shorter = least((int)typed, (int)length);
    int prefix = shorter >= LEAST_PREFIX && strncasecmp(suggestion->typed, name, (size_t)shorter) == 0;
    if (!prefix && 3 * distance > (int)typed)
        return;
    const char *before = suggestion->name;
    bool both_start = before && strncasecmp(suggestion->typed, name, typed) == 0 &&
                      strncasecmp(suggestion->typed, before, typed) == 0;
    if (!before || distance < suggestion->distance)
        *suggestion = (Suggestion){suggestion->typed, name, distance, both_start ? before : NULL};
    else if (both_start && !suggestion->other)
        suggestion->other = name;
}
