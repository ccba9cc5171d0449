#include "base/pattern.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "base/memory.h"

enum { MATCH_LIMIT = 100000 /* steps: a few milliseconds */, HEAP_LIMIT = 16384 /* kB */ };

struct Pattern {
    const char *what;
    pcre2_code *code;
    pcre2_match_data *match;
    pcre2_match_context *limits;
};

Pattern *pattern_compile(const char *what, const char *expression, Error *error) {
    int fault;
    PCRE2_SIZE offset;
    pcre2_code *code =
        pcre2_compile((PCRE2_SPTR)expression, PCRE2_ZERO_TERMINATED,
                      PCRE2_UTF | PCRE2_MATCH_INVALID_UTF | PCRE2_DOLLAR_ENDONLY, &fault, &offset, NULL);
    if (!code) {
        PCRE2_UCHAR cause[256];
        (void)pcre2_get_error_message(fault, cause, sizeof cause);
        error_set(error, STATUS_USAGE, "%s: %s, at offset %zu of '%.200s'", what, (const char *)cause, offset,
                  expression);
        return NULL;
    }
    Pattern *pattern = NEW(Pattern, 1);
    *pattern = (Pattern){what, code, pcre2_match_data_create_from_pattern(code, NULL),
                         pcre2_match_context_create(NULL)};
    if (!pattern->match || !pattern->limits) {
        pattern_free(pattern);
        error_set(error, STATUS_DATA, "%s: out of memory", what);
        return NULL;
    }
    (void)pcre2_set_match_limit(pattern->limits, MATCH_LIMIT);
    (void)pcre2_set_heap_limit(pattern->limits, HEAP_LIMIT);
    return pattern;
}

bool pattern_match(Pattern *pattern, const char *text, Error *error) {
    int result = pcre2_match(pattern->code, (PCRE2_SPTR)text, PCRE2_ZERO_TERMINATED, 0, 0, pattern->match,
                             pattern->limits);
    if (result < 0 && result != PCRE2_ERROR_NOMATCH)
        return FAIL_USAGE(error, "%s: matching '%.60s' takes more than the limit of %d steps", pattern->what,
                          text, MATCH_LIMIT);
    return result >= 0;
}

size_t pattern_group(const Pattern *pattern, int group, size_t *start) {
    const PCRE2_SIZE *span = pcre2_get_ovector_pointer(pattern->match) + 2 * (size_t)group;
    *start = span[0] == PCRE2_UNSET ? 0 : span[0];
    return span[0] == PCRE2_UNSET ? 0 : span[1] - span[0];
}

void pattern_free(Pattern *pattern) {
    if (!pattern)
        return;
    pcre2_match_context_free(pattern->limits);
    pcre2_match_data_free(pattern->match);
    pcre2_code_free(pattern->code);
    free(pattern);
}
