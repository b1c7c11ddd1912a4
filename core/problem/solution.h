/* Holding the user's `solution` against the equation. */
#ifndef FDM_PROBLEM_SOLUTION_H
#define FDM_PROBLEM_SOLUTION_H

#include "fdmatrix/problem.h"

/* Warns if it is none. */
bool fdm_check_solution(fdm_context *ctx, const fdm_problem *problem);

#endif
