#include "optimize/waves.h"

#include "linalg/fft.h"
#include "problem/exact.h"
#include "runtime/sizes.h"
#include "runtime/tolerances.h"
#include "solve/start.h"

#include <math.h>

/* A wave with less than this share of the mean energy holds only rounding error, which stable
 * weights do not amplify. Smooth data have few others, however fine the grid. */
#define NEGLIGIBLE_ENERGY 1e-28
/* So many waves are kept all the same, to watch the new level's condition number. */
enum { WATCHED_WAVES = 64 };

/* C's own product checks for infinities, at several times the cost. */
static inline double complex times(double complex a, double complex b) {
    return CMPLX(creal(a) * creal(b) - cimag(a) * cimag(b),
                 creal(a) * cimag(b) + cimag(a) * creal(b));
}

static double square(double complex z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

bool fdm_waves_apply(const fdm_problem *problem) {
    return problem->spec.periodic && problem->spec.final_level == FDM_FINAL_MARCHED &&
           problem->spec.method <= FDM_SUBSTITUTION;
}

fdm_cost fdm_waves_cost(const fdm_problem *problem) {
    if (!fdm_waves_apply(problem))
        return (fdm_cost){0};
    double levels = (double)problem->levels, m = (double)problem->m + 2;
    fdm_cost cost = {.bytes = m * (sizeof(fdm_wave) / 2.0 + 2 * levels * sizeof(double))};
    cost = fdm_cost_add(cost, fdm_fft_cost(problem->m, levels));
    return fdm_cost_add(cost, fdm_cost_add(fdm_start_cost(problem), fdm_exact_cost(problem, 1)));
}

/* The spectra of the starting levels and of the exact last one. `sampled` stays false for data that
 * cannot be sampled, which stepping is left to report. */
static bool transform_levels(fdm_context *ctx, const fdm_problem *problem, size_t levels,
                             double complex *spectra, bool *sampled) {
    size_t m = problem->m;
    fdm_exact exact;
    double *values = fdm_doubles(ctx, levels * m);
    const fdm_fft *fft = fdm_fft_create(ctx, m);
    if (!values || !fft)
        return false;
    if (!fdm_start_levels(ctx, problem, levels - 1, values) ||
        !fdm_exact_create(ctx, problem, &exact) ||
        !fdm_exact_level(ctx, &exact, problem->grid.nt, fdm_select(m, 0),
                         values + (levels - 1) * m))
        return !fdm_must_stop(ctx->error.status) && fdm_recover(ctx, ctx->error.status);
    for (size_t l = 0; l < levels; l++)
        if (!fdm_fft_forward(ctx, fft, values + l * m, spectra + l * (m / 2 + 1)))
            return false;
    *sampled = true;
    return true;
}

static size_t keep_waves(const fdm_problem *problem, size_t levels, const double complex *spectra,
                         fdm_wave *waves) {
    size_t m = problem->m, count = m / 2 + 1, kept = 0, stride = fdm_pieces(count, WATCHED_WAVES);
    double total = 0;
    for (size_t i = 0; i < levels * count; i++)
        total += square(spectra[i]);
    if (!(fabs(log10(total)) < 200))
        return 0; /* squares of the errors would leave the range */
    for (size_t k = 0; k < count; k++) {
        fdm_wave *wave = &waves[kept];
        double energy = 0;
        for (size_t l = 0; l < levels; l++) {
            *(l + 1 < levels ? &wave->start[l] : &wave->last) = spectra[l * count + k];
            energy += square(spectra[l * count + k]);
        }
        if (energy <= NEGLIGIBLE_ENERGY * total / (double)count && k % stride != 0 && k + 1 < count)
            continue;
        wave->shift = cexp(CMPLX(0, 2 * M_PI * (double)k / (double)m));
        wave->weight = (k == 0 || 2 * k == m ? 1 : 2) * problem->grid.h / (double)m;
        kept++;
    }
    return kept;
}

bool fdm_waves_create(fdm_context *ctx, const fdm_problem *problem, size_t levels, fdm_waves *out) {
    size_t count = problem->m / 2 + 1;
    *out = (fdm_waves){.nt = problem->grid.nt};
    if (!fdm_waves_apply(problem))
        return true;
    fdm_wave *waves = fdm_new(ctx, count, sizeof *waves);
    const fdm_block *mark = fdm_mark(ctx);
    double complex *spectra = fdm_new(ctx, levels * count, sizeof *spectra);
    bool sampled = false;
    if (!waves || !spectra || !transform_levels(ctx, problem, levels, spectra, &sampled))
        return false;
    out->wave = waves;
    out->count = sampled ? keep_waves(problem, levels, spectra, waves) : 0;
    fdm_rewind(ctx, mark);
    return true;
}

/* A wave obeys u(n + d) = sum of step[l] u(n + l) over l < d. So u(nt) is the sum of r[l] u(l),
 * where r is the remainder of x^nt by x^d - sum step[l] x^l, which repeated squaring gives. */
static inline __attribute__((always_inline)) double complex final_value(size_t d,
                                                                        const double complex *step,
                                                                        const double complex *start,
                                                                        size_t nt) {
    double complex r[FDM_MAX_LEVELS] = {1}, value = 0;
    for (size_t bit = fdm_highest_bit(nt); bit > 0; bit /= 2) {
        double complex product[2 * FDM_MAX_LEVELS];
        for (size_t i = 0; i < 2 * d; i++)
            product[i] = 0;
        for (size_t i = 0; i < d; i++)
            for (size_t l = i; l < d; l++)
                product[i + l] += (l == i ? 1 : 2) * times(r[i], r[l]);
        for (size_t top = 2 * d - 2; top >= d; top--)
            for (size_t l = 0; l < d; l++)
                product[top - d + l] += times(product[top], step[l]);
        for (size_t l = 0; l < d; l++)
            r[l] = nt & bit ? times(product[d - 1], step[l]) + (l > 0 ? product[l - 1] : 0)
                            : product[l];
    }
    for (size_t l = 0; l < d; l++)
        value += times(r[l], start[l]);
    return value;
}

double fdm_waves_error(const fdm_waves *waves, const fdm_stencil *stencil) {
    size_t d = fdm_stencil_levels(stencil) - 1;
    size_t reach = fdm_max(fdm_stencil_reach(stencil, -1), fdm_stencil_reach(stencil, 1));
    double sum = 0, least = INFINITY, most = 0;
    for (const fdm_wave *wave = waves->wave; wave < waves->wave + waves->count; wave++) {
        double complex powers[FDM_MAX_WIDTH], *power = powers + FDM_MAX_REACH;
        double complex symbol[FDM_MAX_LEVELS] = {0}; /* the oldest level first */
        power[0] = 1;
        for (size_t j = 1; j <= reach; j++) {
            power[j] = times(power[j - 1], wave->shift);
            *(power - j) = conj(power[j]);
        }
        for (const fdm_point *p = stencil->points; p < stencil->points + stencil->count; p++)
            symbol[(int)d - 1 + p->k] += p->weight * power[p->j];
        double size = square(symbol[d]);
        double complex inverse = -conj(symbol[d]) / size;
        for (size_t l = 0; l < d; l++)
            symbol[l] = times(symbol[l], inverse);
        /* The usual depths are constants, so that their loops unroll. */
        double complex value = d == 1   ? final_value(1, symbol, wave->start, waves->nt)
                               : d == 2 ? final_value(2, symbol, wave->start, waves->nt)
                                        : final_value(d, symbol, wave->start, waves->nt);
        sum += wave->weight * square(value - wave->last);
        least = size < least ? size : least;
        most = size > most ? size : most;
    }
    /* A margin, as stepping judges by an estimate. */
    return sqrt(most / least) <= FDM_CONDITION_WARN / 10 && isfinite(sum) ? sqrt(sum) : INFINITY;
}
