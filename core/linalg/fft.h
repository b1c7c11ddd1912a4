/* The discrete Fourier transform of real values, for any length, in O(n log n) time. */
#ifndef FDM_LINALG_FFT_H
#define FDM_LINALG_FFT_H

#include "fdmatrix/context.h"
#include "fdmatrix/cost.h"
#include "runtime/complex_numbers.h"

/* Read-only once made, so threads may share it. */
typedef struct fdm_fft fdm_fft;

const fdm_fft *fdm_fft_create(fdm_context *ctx, size_t n);
/* spectrum[k] = sum of values[i] exp(-2 pi I i k/n), for k from 0 to n/2. */
bool fdm_fft_forward(fdm_context *ctx, const fdm_fft *fft, const double *values,
                     double complex *spectrum);
/* Its inverse. The imaginary parts at k = 0 and 2k = n are ignored. */
bool fdm_fft_inverse(fdm_context *ctx, const fdm_fft *fft, const double complex *spectrum,
                     double *values);
/* Of the plan and that many transforms, one at a time. */
fdm_cost fdm_fft_cost(size_t n, double transforms);

#endif
