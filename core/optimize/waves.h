/* On a periodic grid each wave keeps to itself, so the final error of any weights follows from the
 * data's Fourier coefficients in O(m log nt) time, where stepping takes O(m nt). */
#ifndef CORE_OPTIMIZE_WAVES_H
#define CORE_OPTIMIZE_WAVES_H

#include "fdmatrix/problem.h"
#include "runtime/complex_numbers.h"

typedef struct {
    double complex shift;               /* exp(i phi) */
    double complex first, second, last; /* the data at levels 0 and 1, and the exact level nt */
} fdm_wave;

typedef struct {
    size_t count; /* 0 where this does not apply or does not pay */
    const fdm_wave *wave;
} fdm_waves;

/* For a search that will try about this many weights on the problem's grid and data. */
bool fdm_waves_create(fdm_context *ctx, const fdm_problem *problem, size_t evaluations,
                      fdm_waves *out);
/* The l2 error at the final time; infinite if A+ is ill-conditioned. */
double fdm_waves_error(const fdm_waves *waves, const fdm_problem *problem);

#endif
