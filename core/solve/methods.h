/* The methods that treat the equation as a whole. */
#ifndef FDM_SOLVE_METHODS_H
#define FDM_SOLVE_METHODS_H

#include "fdmatrix/cost.h"
#include "solve/equation.h"

/* Each replaces the right side in `x` by the solution, and estimates the operator's condition
 * number, which may be infinite. Schur and banded give only the estimate when `x` is NULL, and do
 * not touch `x` when the estimate is above FDM_CONDITION_REFUSE. */
bool fdm_solve_schur(fdm_context *ctx, const fdm_problem *problem, fdm_matrix *x,
                     double *condition);
bool fdm_solve_banded(fdm_context *ctx, const fdm_problem *problem, fdm_matrix *x,
                      double *condition);
bool fdm_solve_least_squares(fdm_context *ctx, const fdm_problem *problem, fdm_matrix *x,
                             double *condition, size_t *rank);
fdm_cost fdm_schur_cost(const fdm_problem *problem);
fdm_cost fdm_banded_cost(const fdm_problem *problem);

/* The faster of Schur and banded that applies, and the same call for either. */
fdm_method fdm_direct_method(const fdm_problem *problem);
bool fdm_solve_direct(fdm_context *ctx, const fdm_problem *problem, fdm_method method,
                      fdm_matrix *x, double *condition);

/* What the problem's `method` comes to. */
fdm_method fdm_chosen_method(const fdm_problem *problem);
fdm_cost fdm_method_cost(const fdm_problem *problem, fdm_method method);
/* Solves by any of the three, and warns or refuses by the condition, explaining the cause. */
bool fdm_solve_whole(fdm_context *ctx, const fdm_problem *problem, fdm_method method, fdm_matrix *x,
                     double *condition, size_t *rank);

/* Level nt from M1 alone, as M2 is nilpotent. Where that does not apply or would be noise, sets
 * *level to NULL and warns. */
bool fdm_shortcut(fdm_context *ctx, const fdm_problem *problem, const fdm_right_side *m0,
                  double **level);

#endif
