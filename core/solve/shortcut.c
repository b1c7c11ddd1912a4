/* When M2 has only its lower diagonal, the last column of the equation is M1 u = M0[:, nt]. */
#include "linalg/band_lu.h"
#include "linalg/condition.h"
#include "solve/methods.h"

#include <math.h>

static const char *obstacle(const fdm_problem *problem) {
    if (problem->stencil.at[FDM_BEFORE][FDM_CENTRE] != 0)
        return "gamma is not 0";
    if (!fdm_problem_is_sylvester(problem))
        return "L is not 0";
    return problem->spec.final_level == FDM_FINAL_EXTRAPOLATED ? "the final level is extrapolated"
                                                               : NULL;
}

bool fdm_shortcut(fdm_context *ctx, const fdm_problem *problem, const fdm_right_side *m0,
                  double **level) {
    *level = NULL;
    if (obstacle(problem)) {
        fdm_warn(
            ctx, FDM_WARN_NOT_APPLICABLE,
            "There is no shortcut to the final level here, because %s. Include \"final\" instead.",
            obstacle(problem));
        return true;
    }
    double *column = fdm_doubles(ctx, problem->m), condition = 0;
    const fdm_block *mark = fdm_mark(ctx);
    fdm_band_lu lu;
    if (!column || !fdm_band_factor(ctx, &problem->level[FDM_NOW], &lu, &condition))
        return false;
    if (condition <= FDM_CONDITION_WARN) {
        fdm_right_side_column(m0, problem->grid.nt - 1, column);
        fdm_band_solve(&lu, FDM_PLAIN, column);
        *level = column;
    } else if (isfinite(condition)) {
        fdm_warn(ctx, FDM_WARN_ILL_CONDITIONED,
                 "The shortcut would be noise: M1 has a condition number of about %.1e, above 1e8. "
                 "Include \"final\" instead.",
                 condition);
    } else {
        fdm_warn(ctx, FDM_WARN_ILL_CONDITIONED,
                 "The shortcut would be noise: M1 is singular in double precision. Include "
                 "\"final\" instead.");
    }
    fdm_rewind(ctx, mark);
    return true;
}
