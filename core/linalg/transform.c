/* The sine and Fourier bases that diagonalise a uniform normal band, in real arithmetic: a pair of
 * conjugate eigenvectors is stored as its real and imaginary parts. */
#include "linalg/transform.h"

#include <math.h>

/* Every entry of a basis is a sine of a multiple of one angle, so a table replaces n^2 calls. */
typedef struct {
    double *sines;
    size_t period;
} table;

static bool tabulate(fdm_context *ctx, size_t half_period, table *t) {
    *t = (table){fdm_doubles(ctx, 2 * half_period), 2 * half_period};
    for (size_t i = 0; t->sines && i < t->period; i++)
        t->sines[i] = fdm_sin_pi(i, half_period);
    return t->sines != NULL;
}

/* out[j] = factor[j mod 4] * sines[phase + j stride] */
static void fill(const table *t, size_t phase, size_t stride, const double factor[4], size_t n,
                 double *out) {
    for (size_t j = 0; j < n; j++) {
        out[j] = factor[j % 4] * t->sines[phase];
        phase += stride;
        if (phase >= t->period)
            phase -= t->period;
    }
}

/* Eigenvectors exp(2 pi i j k / n). The eigenvalues come in the order of k, and are moved to their
 * columns from the last, which overwrites none that is still needed. */
static void fourier_basis(size_t n, const table *t, fdm_matrix *q, double *re, double *im) {
    for (size_t column = n; column-- > 0;) {
        size_t k = (column + 1) / 2;
        bool single = k == 0 || 2 * k == n, sine = column > 0 && column % 2 == 0;
        double s = sqrt((single ? 1 : 2) / (double)n), factor[] = {s, s, s, s};
        re[column] = re[k];
        im[column] = sine ? 0 : im[k];
        fill(t, sine ? 0 : n, 4 * k, factor, n, fdm_column(q, column));
    }
}

/* Eigenvectors sin(j k pi / (n + 1)) for j from 1, times i^j if the band is skew. */
static void sine_basis(const fdm_band *a, const table *t, fdm_matrix *q, double *re, double *im) {
    size_t n = a->size;
    fdm_three_points first = fdm_tridiagonal_row(a, 0);
    bool skew = fdm_tridiagonal_row(a, n - 1).west != first.east;
    double centre = first.centre, s = sqrt(2 / (double)(n + 1)), r = s * M_SQRT2;
    for (size_t k = 1, column = 0; column < n; k++) {
        double spread = 2 * first.east * fdm_cos_pi(k, n + 1);
        re[column] = skew ? centre : centre + spread;
        im[column] = skew ? spread : 0;
        if (!skew) {
            fill(t, k, k, (double[]){s, s, s, s}, n, fdm_column(q, column++));
        } else if (2 * k == n + 1) {
            fill(t, k, k, (double[]){s, 0, -s, 0}, n, fdm_column(q, column++));
        } else {
            fill(t, k, k, (double[]){0, -r, 0, r}, n, fdm_column(q, column++));
            re[column] = centre;
            im[column] = 0;
            fill(t, k, k, (double[]){r, 0, -r, 0}, n, fdm_column(q, column++));
        }
    }
}

bool fdm_band_transform(fdm_context *ctx, const fdm_band *a, fdm_matrix *q, double *re,
                        double *im) {
    const fdm_block *mark = fdm_mark(ctx);
    table t;
    if ((a->periodic && !fdm_closed_spectrum(ctx, a, re, im)) ||
        !tabulate(ctx, a->periodic ? 2 * a->size : a->size + 1, &t))
        return false;
    if (a->periodic)
        fourier_basis(a->size, &t, q, re, im);
    else
        sine_basis(a, &t, q, re, im);
    fdm_rewind(ctx, mark);
    return true;
}
