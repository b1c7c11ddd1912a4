#include "analysis/matrix_facts.h"

#include "linalg/spectrum.h"

#include <math.h>
#include <stdlib.h>

/* hypot is slow, and most eigenvalues here lie on an axis. */
static double modulus(double re, double im) {
    return im == 0 ? fabs(re) : re == 0 ? fabs(im) : hypot(re, im);
}

bool fdm_matrix_facts_of(fdm_context *ctx, const fdm_band *a, bool eigenvalues,
                         fdm_matrix_facts *out) {
    *out = (fdm_matrix_facts){.size = a->size,
                              .spectral_radius = NAN,
                              .frobenius_norm = fdm_band_frobenius(ctx, a),
                              .log10_condition = NAN,
                              .normal = fdm_band_is_normal(ctx, a)};
    fdm_band_determinant(ctx, a, &out->determinant.sign, &out->determinant.log10);
    if (!eigenvalues)
        return true;
    out->re = fdm_doubles(ctx, a->size);
    out->im = fdm_doubles(ctx, a->size);
    if (!out->re || !out->im || !fdm_band_eigenvalues(ctx, a, out->re, out->im))
        return false;
    double least = INFINITY, most = 0, zero = FDM_RANK_TOLERANCE * fdm_band_largest(ctx, a);
    for (size_t k = 0; k < a->size; k++) {
        double size = modulus(out->re[k], out->im[k]);
        least = size < least ? size : least;
        most = size > most ? size : most;
    }
    out->spectral_radius = most;
    out->invertible = least > zero ? FDM_YES : FDM_NO;
    out->nilpotent = most <= zero ? FDM_YES : FDM_NO;
    if (out->invertible == FDM_NO)
        out->determinant = (fdm_determinant){0, -INFINITY};
    return true;
}

bool fdm_add_singular_values(fdm_context *ctx, const fdm_band *a, fdm_matrix_facts *facts) {
    double log10_smallest = 0;
    facts->singular_values = fdm_doubles(ctx, a->size);
    if (!facts->singular_values ||
        !fdm_band_singular_values(ctx, a, facts->singular_values, &log10_smallest))
        return false;
    if (facts->invertible != FDM_NO)
        facts->log10_condition = log10(facts->singular_values[0]) - log10_smallest;
    return true;
}

/* An eigenvalue, by its coordinates along and across the longer side of its spectrum's box. */
typedef struct {
    double along, across;
} point;

static int by_place_along(const void *a, const void *b) {
    double x = ((const point *)a)->along, y = ((const point *)b)->along;
    return (x > y) - (x < y);
}

static void extent(size_t n, const double *x, double *low, double *high) {
    *low = *high = x[0];
    for (size_t i = 1; i < n; i++) {
        *low = fmin(*low, x[i]);
        *high = fmax(*high, x[i]);
    }
}

/* Lowers *best to the distance from `from` to the nearest of the sorted points, none of which is
 * nearer than `offset` across. M2's eigenvalues lie on or near a line, so few are looked at. */
static void approach(const point *points, size_t n, point from, double offset, double *best) {
    size_t low = 0, high = n;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (points[middle].along < from.along)
            low = middle + 1;
        else
            high = middle;
    }
    for (size_t k = low; k < n && modulus(points[k].along - from.along, offset) < *best; k++)
        *best = fmin(*best, modulus(points[k].along - from.along, points[k].across - from.across));
    for (size_t k = low; k-- > 0 && modulus(points[k].along - from.along, offset) < *best;)
        *best = fmin(*best, modulus(points[k].along - from.along, points[k].across - from.across));
}

bool fdm_eigenvalue_gap(fdm_context *ctx, const fdm_matrix_facts *a, const fdm_matrix_facts *b,
                        double *gap) {
    const fdm_block *mark = fdm_mark(ctx);
    point *points = fdm_new(ctx, b->size, sizeof *points);
    if (!points)
        return false;
    double low[2], high[2];
    extent(b->size, b->re, &low[0], &high[0]);
    extent(b->size, b->im, &low[1], &high[1]);
    bool flat = high[0] - low[0] >= high[1] - low[1];
    for (size_t k = 0; k < b->size; k++)
        points[k] = flat ? (point){b->re[k], b->im[k]} : (point){b->im[k], b->re[k]};
    qsort(points, b->size, sizeof *points, by_place_along);
    *gap = INFINITY;
    for (size_t k = 0; k < a->size; k++) {
        point from = flat ? (point){-a->re[k], -a->im[k]} : (point){-a->im[k], -a->re[k]};
        double offset = from.across < low[flat]    ? low[flat] - from.across
                        : from.across > high[flat] ? from.across - high[flat]
                                                   : 0;
        if (offset < *gap)
            approach(points, b->size, from, offset, gap);
        if (k % 65536 == 0 && !fdm_proceed(ctx))
            return false;
    }
    fdm_rewind(ctx, mark);
    return true;
}

bool fdm_problem_singular_values(fdm_context *ctx, const fdm_problem *problem,
                                 fdm_singular_values *out) {
    fdm_band time = fdm_problem_time_band(problem);
    *out = (fdm_singular_values){fdm_doubles(ctx, problem->m), fdm_doubles(ctx, time.size)};
    return out->m1 && out->m2 &&
           fdm_band_singular_values(ctx, &problem->level[FDM_NOW], out->m1, NULL) &&
           fdm_band_singular_values(ctx, &time, out->m2, NULL);
}

fdm_cost fdm_problem_singular_values_cost(const fdm_problem *problem) {
    fdm_band time = fdm_problem_time_band(problem);
    return fdm_cost_add(fdm_band_singular_values_cost(&problem->level[FDM_NOW]),
                        fdm_band_singular_values_cost(&time));
}
