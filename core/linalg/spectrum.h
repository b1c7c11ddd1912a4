/* Eigenvalues, determinants and singular values of bands. Most of these matrices are far from
 * normal, where a dense solver returns noise; each routine here works from the structure. */
#ifndef FDM_LINALG_SPECTRUM_H
#define FDM_LINALG_SPECTRUM_H

#include "fdmatrix/cost.h"
#include "linalg/band.h"

/* cos(pi k / n) and sin(pi k / n), with exact zeros and full relative accuracy near them. */
double fdm_cos_pi(size_t k, size_t n);
double fdm_sin_pi(size_t k, size_t n);

/* Eigenvalue k, from 0, of a uniform band. */
void fdm_uniform_eigenvalue(const fdm_band *a, size_t k, double *re, double *im);
bool fdm_band_eigenvalues(fdm_context *ctx, const fdm_band *a, double *re, double *im);
fdm_cost fdm_band_eigenvalues_cost(const fdm_band *a);

/* The sign is -1, 0 or 1; the logarithm is minus infinity for 0. */
void fdm_band_determinant(const fdm_context *ctx, const fdm_band *a, int *sign,
                          double *log10_magnitude);

/* Descending. An exponentially small last value is recovered from the determinant; as it may
 * underflow, its logarithm is given too. `log10_smallest` may be NULL. */
bool fdm_band_singular_values(fdm_context *ctx, const fdm_band *a, double *values,
                              double *log10_smallest);
fdm_cost fdm_band_singular_values_cost(const fdm_band *a);

/* For a band with a transform: a = q t q', with q orthogonal and t block diagonal. Column j of t
 * has re[j] on the diagonal; where im[j] is not 0, columns j and j + 1 form the block [re im; -im
 * re] and im[j + 1] is 0. */
bool fdm_band_transform(fdm_context *ctx, const fdm_band *a, fdm_matrix *q, double *re, double *im);

#endif
