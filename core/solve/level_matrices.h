/* The matrices A_k of a method of lines, which a run never forms. */
#ifndef FDM_SOLVE_LEVEL_MATRICES_H
#define FDM_SOLVE_LEVEL_MATRICES_H

#include "fdmatrix/cost.h"
#include "fdmatrix/problem.h"

/* By age. `centre` has each one's multiple of the identity. With `outline`, a dense one gets only
 * its shape. */
bool fdm_level_matrices(fdm_context *ctx, const fdm_problem *problem, bool outline,
                        const double *centre, fdm_band *out);
fdm_cost fdm_level_matrices_cost(const fdm_problem *problem);

#endif
