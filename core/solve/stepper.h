/* One time step, on the whole grid or, for an explicit scheme, on a window of it. */
#ifndef FDM_SOLVE_STEPPER_H
#define FDM_SOLVE_STEPPER_H

#include "solve/level_solver.h"

typedef struct {
    const fdm_kernels *kernels;
    fdm_level_solver solver;
    fdm_band before, now; /* -A- and -A0, divided by the solver's scale */
    bool three_levels;
} fdm_stepper;

/* Consecutive rows of three levels, in padded arrays. A two-level scheme has no `before`. */
typedef struct {
    double *before, *now, *next;
    size_t count;
    bool has_end[FDM_ENDS]; /* whether its first and last rows are the grid's end rows */
} fdm_window;

/* Warns or fails when A+ is ill-conditioned. */
bool fdm_stepper_create(fdm_context *ctx, const fdm_problem *problem, fdm_stepper *out);
bool fdm_window_create(fdm_context *ctx, const fdm_stepper *stepper, size_t count, fdm_window *out);

/* Advances the window, so that `now` is the new level. `terms` is b at each end. On a side without
 * an end, one more row turns invalid with each step; `spent` says how many already have. */
void fdm_step(const fdm_stepper *stepper, fdm_window *window, const double terms[FDM_ENDS],
              size_t spent);

#endif
