/* The dense Sylvester equation A X + X B = C. */
#ifndef FDMATRIX_SYLVESTER_H
#define FDMATRIX_SYLVESTER_H

#include "fdmatrix/cost.h"
#include "fdmatrix/matrix.h"

typedef struct {
    fdm_matrix x;
    double residual;
    double condition; /* an estimate of (|A| + |B|) |operator^-1| in 2-norms; possibly infinite */
    size_t rank;      /* set by least squares */
} fdm_sylvester_solution;

/* A is m x m, B is n x n and C is m x n, all finite; they are rescaled in place. Without
 * `least_squares`, an equation too close to singular fails as FDM_SINGULAR. */
bool fdm_sylvester(fdm_context *ctx, fdm_matrix *a, fdm_matrix *b, fdm_matrix *c,
                   bool least_squares, fdm_sylvester_solution *out);
fdm_cost fdm_sylvester_cost(size_t m, size_t n, bool least_squares);

#endif
