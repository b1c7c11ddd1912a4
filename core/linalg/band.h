/* Elementary operations on bands. All are O(1) or O(size), and none allocates. */
#ifndef FDM_LINALG_BAND_H
#define FDM_LINALG_BAND_H

#include "linalg/dense.h"

fdm_band fdm_band_uniform(size_t size, bool periodic, const double row[FDM_WIDTH]);
/* a + factor b, and a + shift I. */
fdm_band fdm_band_combine(const fdm_band *a, double factor, const fdm_band *b);
fdm_band fdm_band_shift(const fdm_band *a, double shift);
fdm_band fdm_band_divide(const fdm_band *a, double divisor);

/* The entry at `place` in row i; 0 where that lies outside the matrix. */
static inline double fdm_band_entry(const fdm_band *a, size_t i, size_t place) {
    if (!a->periodic && i == 0 && place == FDM_WEST)
        return 0;
    return (i + 1 == a->size ? a->last : i == 0 ? a->first : a->inner)[place];
}

/* The column of that entry. */
static inline size_t fdm_band_column(const fdm_band *a, size_t i, size_t place) {
    return i + place == 0 ? a->size - 1 : i + place > a->size ? 0 : i + place - 1;
}

/* Node i's position in the order 0, n-1, 1, n-2, ..., which puts the neighbours on a ring at most
 * two apart and so keeps a periodic matrix banded. */
static inline size_t fdm_folded(size_t n, size_t i) {
    return 2 * i < n ? 2 * i : 2 * (n - 1 - i) + 1;
}

/* The first or the last row times x, which holds the `count` entries nearest that end; all of them
 * if the band is periodic. */
static inline double fdm_band_end_row(const fdm_band *a, bool last, size_t count, const double *x) {
    const double *end = x + count - 1;
    if (last)
        return a->last[FDM_WEST] * end[-1] + a->last[FDM_CENTRE] * end[0] +
               (a->periodic ? a->last[FDM_EAST] * x[0] : 0);
    return a->first[FDM_EAST] * x[1] + a->first[FDM_CENTRE] * x[0] +
           (a->periodic ? a->first[FDM_WEST] * end[0] : 0);
}

/* y += op(a) x */
void fdm_band_apply(const fdm_band *a, fdm_side side, const double *x, double *y);
/* Fills a square matrix with op(a). */
void fdm_band_to_dense(const fdm_band *a, fdm_side side, fdm_matrix *out);

double fdm_band_largest(const fdm_context *ctx, const fdm_band *a);
double fdm_band_frobenius(const fdm_context *ctx, const fdm_band *a);
/* The largest sum of a row's magnitudes, which is within a factor of 2 of the 2-norm. */
double fdm_band_norm(const fdm_context *ctx, const fdm_band *a);
/* Whether the end rows are like the others. */
bool fdm_band_is_uniform(const fdm_band *a);
/* Whether it is uniform and normal, so that a sine or Fourier transform diagonalises it. */
bool fdm_band_has_transform(const fdm_band *a);
bool fdm_band_is_normal(const fdm_context *ctx, const fdm_band *a);

#endif
