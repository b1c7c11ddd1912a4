/* A repeatable stream of numbers (a 64-bit linear congruential generator), for start vectors and
 * search seeds: the same request must give the same answer. */
#ifndef FDM_RUNTIME_RANDOM_H
#define FDM_RUNTIME_RANDOM_H

#include <stdint.h>

/* Uniform in [-1, 1). */
static inline double fdm_random(uint64_t *state) {
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (double)(int64_t)(*state >> 11) * 0x1p-52 - 1;
}

#endif
