/* Suggestions for mistyped names. */
#ifndef BASE_SPELLING_H
#define BASE_SPELLING_H

/* The best name so far for a typed word. Start with {word}, offer each name, then read `name`. */
typedef struct {
    const char *typed;
    const char *name; /* NULL while none is close */
    int distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *name);

#endif
