/* On a periodic grid each wave keeps to itself, so the final error of any weights follows from the
 * data's Fourier coefficients in O(m log nt) time, where stepping takes O(m nt). */
#ifndef CORE_OPTIMIZE_WAVES_H
#define CORE_OPTIMIZE_WAVES_H

#include "fdmatrix/cost.h"
#include "fdmatrix/problem.h"
#include "runtime/complex_numbers.h"

typedef struct {
    double complex shift; /* exp(i phi) */
    double weight;        /* of its squared error in the square of the l2 norm */
    double complex last;  /* the exact level nt */
    double complex start[FDM_MAX_LEVELS - 1];
} fdm_wave;

typedef struct {
    size_t count; /* 0 where this does not apply */
    size_t nt;
    const fdm_wave *wave;
} fdm_waves;

bool fdm_waves_apply(const fdm_problem *problem);
/* For a search among stable weights on at most this many levels. */
bool fdm_waves_create(fdm_context *ctx, const fdm_problem *problem, size_t levels, fdm_waves *out);
fdm_cost fdm_waves_cost(const fdm_problem *problem);
/* The l2 error at the final time; infinite if the new level is ill-conditioned. */
double fdm_waves_error(const fdm_waves *waves, const fdm_stencil *stencil);

#endif
