/* Solves with A+, the matrix of the new level, once for each step of an implicit scheme. */
#ifndef FDM_SOLVE_LEVEL_SOLVER_H
#define FDM_SOLVE_LEVEL_SOLVER_H

#include "fdmatrix/problem.h"
#include "linalg/band_lu.h"

typedef struct {
    enum { FDM_LEVEL_DIAGONAL, FDM_LEVEL_RECURRENCE, FDM_LEVEL_LU } kind;
    /* A+ divided by `scale`. The caller divides the right side by it, within the weights. */
    fdm_band band;
    double scale;
    double condition; /* an estimate for FDM_LEVEL_LU, and a modest bound for the others */

    double up, down;
    double *mode[FDM_ENDS]; /* up^i from the left end, and down^i from the right */
    size_t mode_length[FDM_ENDS];
    double mix[FDM_ENDS][FDM_ENDS];

    fdm_band_lu lu;
} fdm_level_solver;

/* Succeeds for a singular matrix too: check `condition` before solving. */
bool fdm_level_solver_create(fdm_context *ctx, const fdm_band *next, fdm_level_solver *out);
/* In place, on a padded array. Not for FDM_LEVEL_DIAGONAL, whose end rows the stepper solves. */
void fdm_level_solve(const fdm_level_solver *solver, const fdm_kernels *kernels, double *x);

#endif
