/* <complex.h>, with the CMPLX that glibc defines only for gcc. */
#ifndef CORE_RUNTIME_COMPLEX_NUMBERS_H
#define CORE_RUNTIME_COMPLEX_NUMBERS_H

#include <complex.h>

#ifndef CMPLX
#define CMPLX(re, im) __builtin_complex((double)(re), (double)(im))
#endif

#endif
