/* The roots of a polynomial, and the complex arithmetic that inner loops need. */
#ifndef FDM_LINALG_ROOTS_H
#define FDM_LINALG_ROOTS_H

#include "runtime/complex_numbers.h"

#include <stdbool.h>
#include <stddef.h>

/* C's own operators guard against overflow and infinities, at several times the cost. These are for
 * numbers whose squares are in range. */
static inline double fdm_abs2(double complex a) {
    return creal(a) * creal(a) + cimag(a) * cimag(a);
}

static inline double complex fdm_times(double complex a, double complex b) {
    return CMPLX(creal(a) * creal(b) - cimag(a) * cimag(b),
                 creal(a) * cimag(b) + cimag(a) * creal(b));
}

static inline double complex fdm_quotient(double complex a, double complex b) {
    return fdm_times(a, conj(b)) * (1 / fdm_abs2(b));
}

/* Coefficients are by rising powers, the largest is within about 1e50 of 1, and neither the first
 * nor the last is below 1e-60 of it. Each root is that of a polynomial within rounding of the given
 * one; the result is false if that was not reached. The degree is at most 64. */
bool fdm_find_roots(size_t degree, const double complex *coefficients, double complex *roots);
/* The same, but faster when `roots` holds those of a nearby polynomial. */
bool fdm_refine_roots(size_t degree, const double complex *coefficients, double complex *roots);

#endif
