/* A seeded generator, the same on every machine. */
#ifndef BASE_RANDOM_H
#define BASE_RANDOM_H

#include <stdint.h>

/* Uniform in [0, 1). */
static inline double random_unit(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(*seed >> 11) * 0x1p-53;
}

/* Uniform in 0 .. count - 1. */
static inline int random_below(uint64_t *seed, int count) {
    return (int)(random_unit(seed) * count);
}

#endif
