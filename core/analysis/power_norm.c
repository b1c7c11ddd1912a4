/* Powers are taken by squaring, and rescaled as they go, so only the result can overflow. */
#include "analysis/power_norm.h"

#include "analysis/symbol.h"
#include "kernels/kernels.h"
#include "linalg/lapack_calls.h"
#include "solve/stepper.h"

#include <string.h>

/* Scales to a largest entry near 1, and returns the power of two taken out. */
static double normalize(const fdm_context *ctx, size_t n, double *x) {
    int exponent = fdm_unit_exponent(fdm_largest(ctx, n, x));
    fdm_scale_by_power(ctx, n, exponent, x);
    return -exponent;
}

/* On a periodic grid each wave keeps to itself, under a 2 x 2 matrix. */
static double wave_norm(const fdm_stencil *stencil, double phi, size_t nt) {
    fdm_symbol symbol = fdm_symbol_at(stencil, phi);
    double complex p = -symbol.value[FDM_NOW] / symbol.value[FDM_NEXT],
                   q = -symbol.value[FDM_BEFORE] / symbol.value[FDM_NEXT];
    if (fdm_stencil_levels(stencil) == 2)
        return pow(cabs(p), (double)nt);
    fdm_step_power power = fdm_power_of_step(p, q, nt);
    double complex a = power.a, b = power.b;
    double size = hypot(hypot(cabs(a * p + b), cabs(a * q)), hypot(cabs(a), cabs(b)));
    if (!(size > 0 && size < INFINITY))
        return size == 0 ? 0 : INFINITY;
    a /= size;
    b /= size;
    double determinant = cabs((a * p + b) * b - a * a * q);
    return size * (sqrt(1 + 2 * determinant) + sqrt(fmax(0, 1 - 2 * determinant))) / 2;
}

/* Column j of G is one step from the j-th unit vector. */
static bool build_step_matrix(fdm_context *ctx, const fdm_stepper *stepper, size_t m,
                              fdm_matrix *g) {
    fdm_window window;
    if (!fdm_window_create(ctx, stepper, m, &window))
        return false;
    for (size_t j = 0; j < g->columns; j++) {
        memset(window.now, 0, m * sizeof(double));
        if (window.before)
            memset(window.before, 0, m * sizeof(double));
        if (j < m)
            window.now[j] = 1;
        else if (window.before)
            window.before[j - m] = 1;
        fdm_step(stepper, &window, (double[FDM_ENDS]){0}, 0);
        memcpy(fdm_column(g, j), window.now, m * sizeof(double));
        if (window.before)
            memcpy(fdm_column(g, j) + m, window.before, m * sizeof(double));
    }
    return true;
}

/* power = power * factor. Entries far below the largest are dropped: they cannot affect the norm,
 * and their products would be subnormal, which is slow. */
static bool multiply_into(fdm_context *ctx, fdm_matrix *power, const fdm_matrix *factor,
                          fdm_matrix *spare, double *exponent) {
    if (!fdm_multiply(ctx, power, FDM_PLAIN, factor, FDM_PLAIN, spare))
        return false;
    *exponent += normalize(ctx, fdm_entries(spare), spare->data);
    for (size_t i = 0; i < fdm_entries(spare); i++)
        power->data[i] = fabs(spare->data[i]) < 1e-150 ? 0 : spare->data[i];
    return true;
}

static bool dense_norm(fdm_context *ctx, const fdm_problem *problem, const fdm_stepper *stepper,
                       double *norm) {
    size_t n = problem->m * (stepper->three_levels ? 2 : 1), nt = problem->grid.nt;
    fdm_matrix g, power, spare;
    double *values = fdm_doubles(ctx, n);
    if (!values || !fdm_matrix_create(ctx, n, n, &g) ||
        !build_step_matrix(ctx, stepper, problem->m, &g))
        return false;
    double g_exponent = normalize(ctx, n * n, g.data), exponent = g_exponent;
    if (!fdm_matrix_copy(ctx, &g, &power) || !fdm_matrix_create(ctx, n, n, &spare))
        return false;
    for (size_t bit = fdm_highest_bit(nt) / 2; bit > 0; bit /= 2) {
        exponent = 2 * exponent + (nt & bit ? g_exponent : 0);
        double taken = 0;
        if (!multiply_into(ctx, &power, &power, &spare, &taken) ||
            (nt & bit && !multiply_into(ctx, &power, &g, &spare, &taken)))
            return false;
        exponent += taken;
    }
    if (!fdm_svd(ctx, &power, values, NULL, NULL))
        return false;
    *norm = values[0] == 0 ? 0 : values[0] * exp2(exponent);
    return true;
}

bool fdm_power_norm(fdm_context *ctx, const fdm_problem *problem, double *norm) {
    const fdm_block *mark = fdm_mark(ctx);
    fdm_stepper stepper;
    bool ok = fdm_stepper_create(ctx, problem, &stepper);
    if (ok && problem->spec.periodic) {
        fdm_stencil unit = fdm_stencil_normalized(&problem->stencil);
        *norm = 0;
        for (size_t k = 0; ok && 2 * k <= problem->m; k++) {
            *norm = fmax(*norm, wave_norm(&unit, 2 * M_PI * (double)k / (double)problem->m,
                                          problem->grid.nt));
            ok = k % 4096 != 0 || fdm_proceed(ctx);
        }
    } else if (ok) {
        ok = dense_norm(ctx, problem, &stepper, norm);
    }
    fdm_rewind(ctx, mark);
    return ok;
}

fdm_cost fdm_power_norm_cost(const fdm_problem *problem) {
    double m = (double)problem->m;
    fdm_cost stepping = fdm_cost_loop(400e-9 * m, (FDM_BAND_LU_DOUBLES + 4) * m + 128);
    if (problem->spec.periodic)
        return stepping;
    size_t n = problem->m * (fdm_stencil_levels(&problem->stencil) - 1);
    double entries = (double)n * (double)n, products = 1.5 * log2((double)problem->grid.nt);
    return fdm_cost_add(fdm_cost_add(stepping, fdm_svd_cost(n, false)),
                        fdm_cost_dense(2 * products * entries * (double)n, 3 * entries));
}
