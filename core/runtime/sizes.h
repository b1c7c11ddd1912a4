/* Arithmetic on sizes. */
#ifndef FDM_RUNTIME_SIZES_H
#define FDM_RUNTIME_SIZES_H

#include <stddef.h>

static inline size_t fdm_min(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t fdm_max(size_t a, size_t b) {
    return a > b ? a : b;
}

/* How many pieces of this size cover n. */
static inline size_t fdm_pieces(size_t n, size_t piece) {
    return (n + piece - 1) / piece;
}

static inline size_t fdm_round_up(size_t n, size_t multiple) {
    return fdm_pieces(n, multiple) * multiple;
}

/* The largest power of two up to n, for n > 0. */
static inline size_t fdm_highest_bit(size_t n) {
    return (size_t)1 << (63 - __builtin_clzll(n));
}

#endif
