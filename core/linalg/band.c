#include "linalg/band.h"

#include "kernels/kernels.h"
#include "runtime/sizes.h"

#include <math.h>
#include <string.h>

fdm_band fdm_band_uniform(size_t size, bool periodic, const double row[FDM_WIDTH]) {
    fdm_band a = {.size = size, .periodic = periodic};
    for (size_t place = 0; place < FDM_WIDTH; place++)
        a.first[place] = a.inner[place] = a.last[place] = row[place];
    if (!periodic)
        a.first[FDM_WEST] = a.last[FDM_EAST] = 0;
    return a;
}

fdm_band fdm_band_combine(const fdm_band *a, double factor, const fdm_band *b) {
    fdm_band sum = *a;
    for (size_t place = 0; place < FDM_WIDTH; place++) {
        sum.first[place] += factor * b->first[place];
        sum.inner[place] += factor * b->inner[place];
        sum.last[place] += factor * b->last[place];
    }
    return sum;
}

fdm_band fdm_band_shift(const fdm_band *a, double shift) {
    fdm_band identity = fdm_band_uniform(a->size, a->periodic, (double[]){0, 1, 0});
    return fdm_band_combine(a, shift, &identity);
}

fdm_band fdm_band_divide(const fdm_band *a, double divisor) {
    fdm_band result = *a;
    for (size_t place = 0; place < FDM_WIDTH; place++) {
        result.first[place] /= divisor;
        result.inner[place] /= divisor;
        result.last[place] /= divisor;
    }
    return result;
}

static void apply_edge(const fdm_band *a, fdm_side side, size_t i, const double *x, double *y) {
    for (size_t place = 0; place < FDM_WIDTH; place++) {
        size_t other = fdm_band_column(a, i, place);
        double entry = side == FDM_PLAIN ? fdm_band_entry(a, i, place)
                                         : fdm_band_entry(a, other, FDM_EAST - place);
        y[i] += entry * x[other];
    }
}

void fdm_band_apply(const fdm_band *a, fdm_side side, const double *x, double *y) {
    const size_t edge = 2; /* the end rows reach this many columns */
    size_t n = a->size;
    for (size_t i = 0; i < fdm_min(edge, n); i++)
        apply_edge(a, side, i, x, y);
    for (size_t i = fdm_max(n, 2 * edge) - edge; i < n; i++)
        apply_edge(a, side, i, x, y);
    const double *row = a->inner, mirrored[] = {row[FDM_EAST], row[FDM_CENTRE], row[FDM_WEST]};
    if (n > 2 * edge && (row[FDM_WEST] != 0 || row[FDM_CENTRE] != 0 || row[FDM_EAST] != 0))
        fdm_best_kernels()->add_stencil(n - 2 * edge, side == FDM_PLAIN ? row : mirrored,
                                        x + edge - 1, y + edge);
}

void fdm_band_to_dense(const fdm_band *a, fdm_side side, fdm_matrix *out) {
    memset(out->data, 0, fdm_entries(out) * sizeof(double));
    for (size_t i = 0; i < a->size; i++) {
        for (size_t place = 0; place < FDM_WIDTH; place++) {
            size_t j = fdm_band_column(a, i, place);
            *(side == FDM_PLAIN ? fdm_column(out, j) + i : fdm_column(out, i) + j) +=
                fdm_band_entry(a, i, place);
        }
    }
}

/* Applies `measure` to the first, an inner and the last row; a kind of row that is absent gives 0.
 */
static void measure_rows(const fdm_context *ctx, const fdm_band *a,
                         double (*measure)(const fdm_context *, size_t, const double *),
                         double out[3]) {
    const size_t rows[] = {0, 1, a->size - 1};
    const bool present[] = {true, a->size > 2, a->size > 1};
    for (size_t kind = 0; kind < 3; kind++) {
        double row[FDM_WIDTH];
        for (size_t place = 0; place < FDM_WIDTH; place++)
            row[place] = present[kind] ? fdm_band_entry(a, rows[kind], place) : 0;
        out[kind] = measure(ctx, FDM_WIDTH, row);
    }
}

static double sum_of_magnitudes(const fdm_context *ctx, size_t n, const double *x) {
    (void)ctx;
    double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += fabs(x[i]);
    return sum;
}

double fdm_band_largest(const fdm_context *ctx, const fdm_band *a) {
    double rows[3];
    measure_rows(ctx, a, fdm_largest, rows);
    return fdm_largest(ctx, 3, rows);
}

double fdm_band_norm(const fdm_context *ctx, const fdm_band *a) {
    double rows[3];
    measure_rows(ctx, a, sum_of_magnitudes, rows);
    return fdm_largest(ctx, 3, rows);
}

double fdm_band_frobenius(const fdm_context *ctx, const fdm_band *a) {
    double rows[3];
    measure_rows(ctx, a, fdm_norm, rows);
    rows[1] *= sqrt((double)(fdm_max(a->size, 2) - 2));
    return fdm_norm(ctx, 3, rows);
}

bool fdm_band_is_uniform(const fdm_band *a) {
    fdm_band uniform = fdm_band_uniform(a->size, a->periodic, a->inner);
    for (size_t place = 0; place < FDM_WIDTH; place++)
        if (a->first[place] != uniform.first[place] || a->last[place] != uniform.last[place])
            return false;
    return true;
}

bool fdm_band_has_transform(const fdm_band *a) {
    return fdm_band_is_uniform(a) &&
           (a->periodic || a->size == 1 || fabs(a->inner[FDM_WEST]) == fabs(a->inner[FDM_EAST]));
}

bool fdm_band_is_normal(const fdm_context *ctx, const fdm_band *a) {
    enum { SAMPLE = 8 }; /* a longer band only repeats the inner rows of the commutator */
    double largest = fdm_band_largest(ctx, a), entries[SAMPLE * SAMPLE];
    fdm_band small = *a;
    size_t n = small.size = fdm_min(a->size, SAMPLE);
    fdm_band_to_dense(&small, FDM_PLAIN, &(fdm_matrix){n, n, entries});
    fdm_scale_by_power(ctx, n * n, fdm_unit_exponent(largest), entries);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < n; j++) {
            double commutator = 0;
            for (size_t k = 0; k < n; k++)
                commutator += entries[k * n + i] * entries[k * n + j] -
                              entries[i * n + k] * entries[j * n + k];
            if (fabs(commutator) > 1e-12)
                return false;
        }
    }
    return true;
}
