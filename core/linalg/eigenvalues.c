/* Eigenvalues and determinants of bands. */
#include "linalg/lapack_calls.h"
#include "linalg/spectrum.h"

#include <math.h>

double fdm_sin_pi(size_t k, size_t n) {
    k %= 2 * n;
    double sign = k > n ? -1 : 1;
    if (k > n)
        k -= n;
    return sign * sin(M_PI * (double)(2 * k > n ? n - k : k) / (double)n);
}

double fdm_cos_pi(size_t k, size_t n) {
    return fdm_sin_pi(2 * k + n, 2 * n);
}

/* sqrt(|ab|) with the sign of ab, free of overflow. */
static double signed_mean(double a, double b) {
    double mean = fabs(a) == fabs(b) ? fabs(a) : sqrt(fabs(a)) * sqrt(fabs(b));
    return (a < 0) != (b < 0) ? -mean : mean;
}

void fdm_uniform_eigenvalue(const fdm_band *a, size_t k, double *re, double *im) {
    double west = a->inner[FDM_WEST], centre = a->inner[FDM_CENTRE], east = a->inner[FDM_EAST];
    if (a->periodic) {
        *re = centre + (east + west) * fdm_cos_pi(2 * k, a->size);
        *im = (east - west) * fdm_sin_pi(2 * k, a->size) + 0.0;
        return;
    }
    double mean = signed_mean(west, east);
    double spread = mean == 0 ? 0 : 2 * fabs(mean) * fdm_cos_pi(k + 1, a->size + 1);
    *re = mean < 0 ? centre : centre + spread;
    *im = mean < 0 ? spread : 0;
}

/* The coupling of rows i and i + 1, once a diagonal similarity has made its two entries equal in
 * modulus. That balancing is what makes an eigensolver accurate here. */
static double coupling(const fdm_band *a, size_t i) {
    return signed_mean(fdm_band_entry(a, i, FDM_EAST), fdm_band_entry(a, i + 1, FDM_WEST));
}

/* Rows first to first + n - 1, which no zero coupling splits. re holds their diagonal. */
static bool block_eigenvalues(fdm_context *ctx, const fdm_band *a, size_t first, size_t n,
                              double *re, double *im) {
    bool symmetric = true;
    for (size_t i = 0; i + 1 < n; i++) {
        im[i] = coupling(a, first + i);
        symmetric = symmetric && im[i] > 0;
    }
    if (symmetric) {
        lapack_int info = LAPACKE_dsterf_work((lapack_int)n, re, im);
        for (size_t i = 0; i < n; i++)
            im[i] = 0;
        return fdm_lapack_ok(ctx, "dsterf", info);
    }
    const fdm_block *mark = fdm_mark(ctx);
    fdm_matrix h;
    size_t work_size = 11 * n + 4096;
    double *work = fdm_doubles(ctx, work_size);
    if (!work || !fdm_matrix_zeros(ctx, n, n, &h))
        return false;
    for (size_t i = 0; i < n; i++) {
        fdm_column(&h, i)[i] = re[i];
        if (i + 1 < n) {
            fdm_column(&h, i)[i + 1] = im[i];
            fdm_column(&h, i + 1)[i] = fabs(im[i]);
        }
    }
    int exponent = fdm_unit_exponent(fdm_band_largest(ctx, a));
    fdm_scale_by_power(ctx, n * n, exponent, h.data);
    lapack_int size = (lapack_int)n;
    lapack_int info = LAPACKE_dhseqr_work(LAPACK_COL_MAJOR, 'E', 'N', size, 1, size, h.data, size,
                                          re, im, NULL, 1, work, (lapack_int)work_size);
    fdm_scale_by_power(ctx, n, -exponent, re);
    fdm_scale_by_power(ctx, n, -exponent, im);
    fdm_rewind(ctx, mark);
    return fdm_lapack_ok(ctx, "dhseqr", info);
}

bool fdm_band_eigenvalues(fdm_context *ctx, const fdm_band *a, double *re, double *im) {
    if (!fdm_proceed(ctx))
        return false;
    if (fdm_band_is_uniform(a)) {
        for (size_t k = 0; k < a->size; k++)
            fdm_uniform_eigenvalue(a, k, re + k, im + k);
        return true;
    }
    for (size_t first = 0, i = 0; i < a->size; i++) {
        re[i] = fdm_band_entry(a, i, FDM_CENTRE);
        im[i] = 0;
        if (i + 1 < a->size && coupling(a, i) != 0)
            continue;
        if (i > first && !block_eigenvalues(ctx, a, first, i + 1 - first, re + first, im + first))
            return false;
        first = i + 1;
    }
    return true;
}

fdm_cost fdm_band_eigenvalues_cost(const fdm_band *a) {
    double n = (double)a->size;
    fdm_cost linear = fdm_cost_loop(60e-9 * n, 2 * n + 8192);
    if (fdm_band_is_uniform(a) || a->size < 4 || coupling(a, 1) == 0)
        return linear;
    bool symmetric = coupling(a, 0) >= 0 && coupling(a, 1) > 0 && coupling(a, a->size - 2) >= 0;
    return fdm_cost_add(linear, symmetric ? fdm_cost_dense(600 * n * n, 0)
                                          : fdm_cost_dense((10 * n + 8000) * n * n, (n + 11) * n));
}

/* The running value is value * 2^exponent, kept in range by moving powers of two across. */
static bool out_of_range(long double magnitude) {
    return magnitude > 0x1p300L || (magnitude < 0x1p-300L && magnitude > 0);
}

void fdm_band_determinant(const fdm_context *ctx, const fdm_band *a, int *sign,
                          double *log10_magnitude) {
    int unit = fdm_unit_exponent(fdm_band_largest(ctx, a));
    long double factor = ldexpl(1, unit), before = 0, value = 1;
    double exponent = -(double)unit * (double)a->size;
    for (size_t i = 0; i < a->size; i++) {
        long double next = 0;
        if (a->periodic) {
            /* Complex eigenvalues come in pairs, which add no sign. */
            double re = 0, im = 0;
            fdm_uniform_eigenvalue(a, i, &re, &im);
            next = value * factor * (im == 0 ? re : hypot(re, im));
        } else {
            long double link = i == 0 ? 0
                                      : factor * fdm_band_entry(a, i, FDM_WEST) *
                                            (factor * fdm_band_entry(a, i - 1, FDM_EAST));
            next = factor * fdm_band_entry(a, i, FDM_CENTRE) * value - link * before;
        }
        before = value;
        value = next;
        long double magnitude = fabsl(value) + fabsl(before);
        if (out_of_range(magnitude)) {
            int shift = ilogbl(magnitude);
            value = ldexpl(value, -shift);
            before = ldexpl(before, -shift);
            exponent += shift;
        }
    }
    *sign = (value > 0) - (value < 0);
    *log10_magnitude = (double)(log10l(fabsl(value)) + exponent * log10l(2));
}
