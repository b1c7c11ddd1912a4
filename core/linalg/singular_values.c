/* Singular values of bands: in closed form where there is one, else by dqds on a bidiagonal form.
 */
#include "linalg/lapack_calls.h"
#include "linalg/spectrum.h"

#include <math.h>
#include <stdlib.h>

static int descending(const void *a, const void *b) {
    double x = *(const double *)a, y = *(const double *)b;
    return (x < y) - (x > y);
}

/* A multiple of the shift by one row, as M2 of a two-level scheme is. */
static bool is_shift(const fdm_band *a) {
    return fdm_band_is_uniform(a) && a->inner[FDM_CENTRE] == 0 &&
           (a->inner[FDM_WEST] == 0 || a->inner[FDM_EAST] == 0);
}

static void closed_form(const fdm_context *ctx, const fdm_band *a, double *values) {
    size_t n = a->size;
    if (fdm_band_has_transform(a)) {
        for (size_t k = 0; k < n; k++) {
            double re = 0, im = 0;
            fdm_uniform_eigenvalue(a, k, &re, &im);
            values[k] = hypot(re, im);
        }
        qsort(values, n, sizeof *values, descending);
        return;
    }
    for (size_t k = 0; k < n; k++)
        values[k] = k + 1 < n ? fdm_band_largest(ctx, a) : 0;
}

static bool by_reduction(fdm_context *ctx, const fdm_band *a, double *values) {
    const fdm_block *mark = fdm_mark(ctx);
    size_t size = a->size;
    double *band = fdm_new(ctx, FDM_WIDTH * size, sizeof *band), *above = fdm_doubles(ctx, size),
           *work = fdm_doubles(ctx, 4 * size);
    if (!band || !above || !work)
        return false;
    /* Rows of `a` are stored as columns: the transpose has the same singular values. */
    for (size_t i = 0; i < size; i++)
        for (size_t place = 0; place < FDM_WIDTH; place++)
            band[i * FDM_WIDTH + place] = fdm_band_entry(a, i, place);
    int exponent = fdm_unit_exponent(fdm_band_largest(ctx, a));
    fdm_scale_by_power(ctx, FDM_WIDTH * size, exponent, band);
    lapack_int n = (lapack_int)size;
    bool ok =
        fdm_lapack_ok(ctx, "dgbbrd",
                      LAPACKE_dgbbrd_work(LAPACK_COL_MAJOR, 'N', n, n, 0, 1, 1, band, FDM_WIDTH,
                                          values, above, NULL, 1, NULL, 1, NULL, 1, work)) &&
        fdm_proceed(ctx) &&
        fdm_lapack_ok(ctx, "dbdsqr",
                      LAPACKE_dbdsqr_work(LAPACK_COL_MAJOR, 'U', n, 0, 0, 0, values, above, NULL, 1,
                                          NULL, 1, NULL, 1, work));
    fdm_scale_by_power(ctx, size, -exponent, values);
    fdm_rewind(ctx, mark);
    return ok;
}

/* A backward-stable method leaves noise in place of a tiny singular value. The product of all of
 * them is |det|, which the recurrence gives to full relative accuracy. */
static double recover_smallest(fdm_context *ctx, const fdm_band *a, const double *values) {
    size_t n = a->size;
    int sign = 0;
    double log10_determinant = 0;
    fdm_band_determinant(ctx, a, &sign, &log10_determinant);
    if (sign == 0)
        return -INFINITY;
    if (values[n - 2] < 1e-10 * values[0]) {
        fdm_warn(ctx, FDM_WARN_ILL_CONDITIONED,
                 "More than one singular value is below 1e-10 of the largest. Those are right only "
                 "to within 1e-15 of the largest.");
        return log10(values[n - 1]);
    }
    long double others = 0;
    for (size_t i = 0; i + 1 < n; i++)
        others += log10(values[i]);
    return fmin((double)(log10_determinant - others), log10(values[n - 2]));
}

bool fdm_band_singular_values(fdm_context *ctx, const fdm_band *a, double *values,
                              double *log10_smallest) {
    bool closed = fdm_band_has_transform(a) || is_shift(a);
    if (!fdm_proceed(ctx))
        return false;
    if (closed)
        closed_form(ctx, a, values);
    else if (!by_reduction(ctx, a, values))
        return false;
    double *smallest = &values[a->size - 1], logarithm = log10(*smallest);
    if (!closed && *smallest < 1e-8 * values[0]) {
        logarithm = recover_smallest(ctx, a, values);
        *smallest = pow(10, logarithm);
    }
    if (log10_smallest)
        *log10_smallest = logarithm;
    return true;
}

fdm_cost fdm_band_singular_values_cost(const fdm_band *a) {
    double n = (double)a->size;
    if (fdm_band_has_transform(a) || is_shift(a))
        return fdm_cost_loop(200e-9 * n, 2 * n);
    return fdm_cost_dense(1000 * n * n, 9 * n);
}
