/* Elementary operations on bands. */
#ifndef FDM_LINALG_BAND_H
#define FDM_LINALG_BAND_H

#include "linalg/dense.h"

/* The identity, which needs no memory. */
fdm_band fdm_band_identity(size_t size, bool periodic);
/* Whether the inner row has nothing off the diagonal; the edges may. */
static inline bool fdm_band_has_diagonal_inner_rows(const fdm_band *a) {
    return a->below == 0 && a->above == 0;
}

/* These allocate their result, which may replace an operand. Zeros at the ends of the inner row,
 * and edge rows that equal it, are left out. */
/* x a + y b */
bool fdm_band_add(fdm_context *ctx, double x, const fdm_band *a, double y, const fdm_band *b,
                  fdm_band *out);
/* x a + shift I */
bool fdm_band_shift(fdm_context *ctx, double x, const fdm_band *a, double shift, fdm_band *out);
/* a b. On a long grid its cost does not grow with the size, unless a factor is dense. */
bool fdm_band_multiply(fdm_context *ctx, const fdm_band *a, const fdm_band *b, fdm_band *out);

/* y += factor op(a) x */
void fdm_band_apply(const fdm_context *ctx, const fdm_band *a, fdm_side side, double factor,
                    const double *x, double *y);
/* Fills a square matrix with op(a). */
void fdm_band_to_dense(const fdm_band *a, fdm_side side, fdm_matrix *out);

double fdm_band_largest(const fdm_band *a);
double fdm_band_frobenius(const fdm_band *a);
/* The largest sum of a row's magnitudes. */
double fdm_band_norm(const fdm_band *a);

#endif
