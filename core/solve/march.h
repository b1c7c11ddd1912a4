/* The substitution method: stepping through the levels in O(m) memory. */
#ifndef FDM_SOLVE_MARCH_H
#define FDM_SOLVE_MARCH_H

#include "fdmatrix/cost.h"
#include "solve/recorder.h"

/* Puts level nt in `final`, and gives levels 1 to nt to the recorder, which may be NULL. If `m0` is
 * not NULL, takes one more step and closes it. Overflow fails with the step's number. */
bool fdm_march(fdm_context *ctx, const fdm_problem *problem, fdm_recorder *recorder,
               fdm_right_side *m0, double *final, double *largest_datum);
fdm_cost fdm_march_cost(const fdm_problem *problem);

/* Level 1 of a three-level scheme. */
bool fdm_start_level(fdm_context *ctx, const fdm_problem *problem, double *level);

/* M0 for any final level, marching if that is what closes it. */
bool fdm_right_side_complete(fdm_context *ctx, const fdm_problem *problem, fdm_right_side *out);

#endif
