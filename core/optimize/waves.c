#include "optimize/waves.h"

#include "analysis/symbol.h"
#include "linalg/condition.h"
#include "linalg/dense.h"
#include "problem/exact.h"
#include "solve/march.h"

/* Up to here the plain Fourier sums below take under a second. */
enum { MAX_NODES = 20000 };

static bool sample_levels(fdm_context *ctx, const fdm_problem *problem, double *levels) {
    size_t m = problem->m;
    return fdm_exact_level(ctx, problem, 0, fdm_select(m, 0), levels) &&
           fdm_start_level(ctx, problem, levels + m) &&
           fdm_exact_level(ctx, problem, problem->grid.nt, fdm_select(m, 0), levels + 2 * m);
}

bool fdm_waves_create(fdm_context *ctx, const fdm_problem *problem, size_t evaluations,
                      fdm_waves *out) {
    size_t m = problem->m, count = m / 2 + 1;
    *out = (fdm_waves){0};
    if (!problem->spec.periodic || problem->spec.final_level != FDM_FINAL_MARCHED ||
        problem->spec.method > FDM_SUBSTITUTION || m > MAX_NODES ||
        4 * m > evaluations * problem->grid.nt)
        return true;
    fdm_wave *waves = fdm_new(ctx, count, sizeof *waves);
    const fdm_block *mark = fdm_mark(ctx);
    double *levels = fdm_doubles(ctx, 3 * m);
    double complex *roots = fdm_new(ctx, m, sizeof *roots);
    if (!waves || !levels || !roots)
        return false;
    /* Stepping is left to report data that cannot be sampled, or whose squares leave the range. */
    if (!sample_levels(ctx, problem, levels))
        return !fdm_must_stop(ctx->error.status) && fdm_recover(ctx, ctx->error.status);
    if (!(fabs(log10(fdm_largest(ctx, 3 * m, levels))) < 100))
        return true;

    for (size_t i = 0; i < m; i++)
        roots[i] = cexp(CMPLX(0, -2 * M_PI * (double)i / (double)m));
    for (size_t k = 0; k < count; k++) {
        fdm_wave sum = {.shift = conj(roots[k])};
        for (size_t i = 0, phase = 0; i < m;
             i++, phase = phase + k < m ? phase + k : phase + k - m) {
            sum.first += levels[i] * roots[phase];
            sum.second += levels[m + i] * roots[phase];
            sum.last += levels[2 * m + i] * roots[phase];
        }
        waves[k] = sum;
        if (k % 256 == 0 && !fdm_proceed(ctx))
            return false;
    }
    fdm_rewind(ctx, mark);
    *out = (fdm_waves){count, waves};
    return true;
}

static double square(double complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

static double complex symbol(const double *row, double complex shift) {
    return row[FDM_CENTRE] + row[FDM_EAST] * shift + row[FDM_WEST] * conj(shift);
}

double fdm_waves_error(const fdm_waves *waves, const fdm_problem *problem) {
    fdm_stencil unit = fdm_stencil_normalized(&problem->stencil);
    bool three_levels = fdm_stencil_levels(&unit) == 3;
    size_t m = problem->m, nt = problem->grid.nt;
    double sum = 0, least = INFINITY, most = 0;
    for (size_t k = 0; k < waves->count; k++) {
        const fdm_wave *wave = &waves->wave[k];
        double complex next = symbol(unit.at[FDM_NEXT], wave->shift),
                       inverse = -conj(next) / square(next);
        double complex p = symbol(unit.at[FDM_NOW], wave->shift) * inverse,
                       q = symbol(unit.at[FDM_BEFORE], wave->shift) * inverse;
        fdm_step_power power = fdm_power_of_step(p, q, nt);
        double complex value =
            power.a * (three_levels ? wave->second : p * wave->first) + power.b * wave->first;
        sum += (k == 0 || 2 * k == m ? 1 : 2) * square(value - wave->last);
        least = square(next) < least ? square(next) : least;
        most = square(next) > most ? square(next) : most;
    }
    /* A margin, as stepping judges by an estimate. */
    bool sound = sqrt(most / least) <= FDM_CONDITION_WARN / 10 && isfinite(sum);
    return sound ? sqrt(problem->grid.h * sum / (double)m) : INFINITY;
}
