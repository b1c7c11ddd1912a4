/* The most that nt steps can magnify any data, boundaries included. */
#ifndef FDM_ANALYSIS_POWER_NORM_H
#define FDM_ANALYSIS_POWER_NORM_H

#include "fdmatrix/cost.h"
#include "fdmatrix/problem.h"

/* |G^nt| in the 2-norm, where G takes one step. Fails as FDM_SINGULAR when there is no G. */
bool fdm_power_norm(fdm_context *ctx, const fdm_problem *problem, double *norm);
fdm_cost fdm_power_norm_cost(const fdm_problem *problem);

#endif
