/* Von Neumann stability. */
#ifndef FDM_ANALYSIS_STABILITY_H
#define FDM_ANALYSIS_STABILITY_H

#include "fdmatrix/analysis.h"

/* How far the Schur-Cohn conditions are missed, in units of the allowance for rounding. */
double fdm_instability(const fdm_stencil *stencil);

static inline bool fdm_is_stable(const fdm_stencil *stencil) {
    return fdm_instability(stencil) <= 1;
}

/* For a stable scheme: whether it has a double root on the unit circle, to within a tolerance or to
 * within rounding. */
bool fdm_near_double_root(const fdm_stencil *stencil, double tolerance);
bool fdm_is_marginal(const fdm_stencil *stencil);
/* max |g| over all angles and both roots; infinite where the new level's symbol vanishes. */
double fdm_max_amplification(const fdm_stencil *stencil);

/* The problem's weights when tau is changed to give this cfl. */
bool fdm_stencil_at_cfl(fdm_context *ctx, const fdm_problem *problem, double cfl, fdm_stencil *out);
/* The stable parts of [low, high]. Every end reported is itself stable. */
bool fdm_stable_parts(fdm_context *ctx, const fdm_problem *problem, double low, double high,
                      fdm_cfl_ranges *out);
/* Those of 0.01 to 100, unless the weights are tied to one cfl. */
bool fdm_stable_ranges(fdm_context *ctx, const fdm_problem *problem, fdm_cfl_ranges *out);

#endif
