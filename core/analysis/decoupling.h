/* The pair (E1, E2) of least norm with M1 E1 + E2 M2 + L(E2) = -F. (E, E) is such a pair too, so
 * this one bounds the error from below. */
#ifndef FDM_ANALYSIS_DECOUPLING_H
#define FDM_ANALYSIS_DECOUPLING_H

#include "fdmatrix/error_equation.h"

/* M = u diag(values) v', in descending order. */
typedef struct {
    fdm_matrix u, v;
    double *values;
} fdm_band_svd;

/* Of M1 and of M2. */
bool fdm_problem_svd(fdm_context *ctx, const fdm_problem *problem, fdm_band_svd out[2]);
fdm_cost fdm_problem_svd_cost(const fdm_problem *problem);

/* Each reads F from the report and sets the norms e1 and e2; and E1 and E2 if they are wanted. */
/* For L = 0, by the paper's SVD. Also sets f11. */
bool fdm_decouple_by_svd(fdm_context *ctx, const fdm_band_svd svd[2], const bool *wants,
                         fdm_error_report *report);
fdm_cost fdm_decouple_by_svd_cost(const fdm_problem *problem);
/* For any L. Warns if it stops early, when the pair is smaller than it should be. */
bool fdm_decouple_by_lsqr(fdm_context *ctx, const fdm_problem *problem, fdm_error_report *report);
fdm_cost fdm_decouple_by_lsqr_cost(const fdm_problem *problem);

#endif
