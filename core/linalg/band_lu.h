/* LU factors of a band, with partial pivoting: real, or with a complex shift. */
#ifndef FDM_LINALG_BAND_LU_H
#define FDM_LINALG_BAND_LU_H

#include "linalg/band.h"
#include "runtime/complex_numbers.h"

/* Doubles of memory for each row of real factors, with their condition estimate. */
enum { FDM_BAND_LU_DOUBLES = 10 };

typedef struct {
    size_t size;
    bool periodic;
    void *factors, *folded; /* doubles or complex numbers */
    int *pivots;
} fdm_band_lu;

/* Factors `a` and estimates its condition number. If that is infinite, do not solve. */
bool fdm_band_factor(fdm_context *ctx, const fdm_band *a, fdm_band_lu *lu, double *condition);
/* In place. One thread at a time. */
void fdm_band_solve(const fdm_band_lu *lu, fdm_side side, double *x);

/* Room for fdm_shifted_solve. */
bool fdm_shifted_create(fdm_context *ctx, const fdm_band *a, fdm_band_lu *room);
/* Solves op(a + shift I) x = x, without conjugation. False on a zero pivot. */
bool fdm_shifted_solve(const fdm_band_lu *room, const fdm_band *a, double complex shift,
                       fdm_side side, double complex *x);

#endif
