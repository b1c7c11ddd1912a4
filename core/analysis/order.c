/* Taylor expansion of a stencil: its order, and its modified equation. */
#include "analysis/accuracy.h"

#include <math.h>

static double time_offset(size_t point) {
    size_t level = point / FDM_WIDTH;
    return (double)level - FDM_NOW;
}

static double off_characteristic(size_t point, double sigma) {
    return (double)(point % FDM_WIDTH) - FDM_CENTRE - sigma * time_offset(point);
}

double fdm_point_distance(size_t point, double sigma) {
    return off_characteristic(point, sigma) / fmax(1, fabs(sigma));
}

int fdm_order(const fdm_stencil *stencil, double sigma) {
    if (fdm_stencil_time_weight(stencil) == 0)
        return 0;
    fdm_stencil terms = fdm_stencil_normalized(stencil);
    for (int q = 0; q <= FDM_ORDER_EXACT; q++) {
        double moment = 0, size = 0;
        for (size_t point = 0; point < FDM_POINTS; point++) {
            moment += terms.point[point];
            size += fabs(terms.point[point]);
            terms.point[point] *= fdm_point_distance(point, sigma);
        }
        if (!(fabs(moment) <= 1e-10 * size))
            return q == 0 ? 0 : q - 1;
    }
    return FDM_ORDER_EXACT;
}

enum { DEGREE = FDM_MODIFIED_TERMS + 1 };

/* The coefficient of z^degree in exp(f(z)), for a series f without a constant term. */
static double exponential_coefficient(const double *f, size_t degree) {
    double e[DEGREE + 1] = {1};
    for (size_t n = 1; n <= degree; n++)
        for (size_t k = 1; k <= n; k++)
            e[n] += (double)k * f[k] * e[n - k] / (double)n;
    return e[degree];
}

/* Solves sum a(j,k) exp(jz + k s(z)) = 0 a power at a time: s_p enters z^p only linearly, with the
 * factor sum a(j,k) k. */
void fdm_modified_equation(const fdm_stencil *stencil, const fdm_grid *grid,
                           double terms[FDM_MODIFIED_TERMS]) {
    fdm_stencil unit = fdm_stencil_normalized(stencil);
    size_t order = (size_t)fdm_order(stencil, grid->sigma);
    double s[DEGREE + 1] = {0};
    for (size_t p = 2; p <= DEGREE; p++) {
        double sum = 0, size = 0;
        for (size_t point = 0; p > order && point < FDM_POINTS; point++) {
            double exponent[DEGREE + 1] = {0, off_characteristic(point, grid->sigma)};
            for (size_t k = 2; k < p; k++)
                exponent[k] = time_offset(point) * s[k];
            double term = unit.point[point] * exponential_coefficient(exponent, p);
            sum += term;
            size += fabs(term);
        }
        /* A term that cancels, as by symmetry, is reported as 0 and not as its rounding error. */
        s[p] = fabs(sum) <= 1e-15 * size ? 0 : -sum / fdm_stencil_time_weight(&unit);
        terms[p - 2] = s[p] * pow(grid->h, (double)p) / grid->tau;
    }
}
