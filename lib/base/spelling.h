/* Suggestions for mistyped names. */
#ifndef BASE_SPELLING_H
#define BASE_SPELLING_H

/* The best name so far for a typed word. Start with {word}, offer each name, then read `name`. */
typedef struct {
    const char *typed;
    const char *name; /* NULL while none is close */
    int distance;
    const char *other; /* a second name, if the word is the start of both; else NULL */
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *name);

#endif
