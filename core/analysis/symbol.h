/* A stencil's action on the wave exp(i j phi): the polynomial A g^2 + B g + C in the amplification
 * factor g, with one coefficient for each level. */
#ifndef FDM_ANALYSIS_SYMBOL_H
#define FDM_ANALYSIS_SYMBOL_H

#include "fdmatrix/scheme.h"
#include "runtime/complex_numbers.h"
#include "runtime/sizes.h"

#include <math.h>

typedef struct {
    double complex value[FDM_LEVELS], slope[FDM_LEVELS]; /* the slopes are by phi */
} fdm_symbol;

static inline fdm_symbol fdm_symbol_at(const fdm_stencil *stencil, double phi) {
    fdm_symbol symbol;
    double cosine = cos(phi), sine = sin(phi);
    for (size_t k = 0; k < FDM_LEVELS; k++) {
        const double *a = stencil->at[k];
        double even = a[FDM_EAST] + a[FDM_WEST], odd = a[FDM_EAST] - a[FDM_WEST];
        symbol.value[k] = CMPLX(a[FDM_CENTRE] + even * cosine, odd * sine);
        symbol.slope[k] = CMPLX(-even * sine, odd * cosine);
    }
    return symbol;
}

static inline double complex fdm_discriminant(const fdm_symbol *symbol) {
    return symbol->value[FDM_NOW] * symbol->value[FDM_NOW] -
           4 * symbol->value[FDM_NEXT] * symbol->value[FDM_BEFORE];
}

/* The root g with 2 A g + B = w, where w is either square root of the discriminant, by whichever
 * of its two formulas does not cancel. */
static inline double complex fdm_root(const fdm_symbol *symbol, double complex w) {
    double complex b = symbol->value[FDM_NOW];
    return creal(w * conj(b)) <= 0 ? (w - b) / (2 * symbol->value[FDM_NEXT])
                                   : -2 * symbol->value[FDM_BEFORE] / (w + b);
}

/* One wave steps by u(n+1) = p u(n) + q u(n-1), that is by G = [p q; 1 0]. By the Cayley-Hamilton
 * theorem G^n = a G + b I, and so u(n) = a u(1) + b u(0). */
typedef struct {
    double complex a, b;
} fdm_step_power;

static inline fdm_step_power fdm_power_of_step(double complex p, double complex q, size_t n) {
    double complex a = 1, b = 0;
    for (size_t bit = fdm_highest_bit(n) / 2; bit > 0; bit /= 2) {
        double complex square_a = a * (a * p + 2 * b), square_b = q == 0 ? 0 : a * a * q + b * b;
        a = n & bit ? square_a * p + square_b : square_a;
        b = n & bit ? square_a * q : square_b;
    }
    return (fdm_step_power){a, b};
}

#endif
