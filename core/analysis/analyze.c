/* An analysis from start to finish. */
#include "analysis/accuracy.h"
#include "analysis/affordable.h"
#include "analysis/matrix_facts.h"
#include "analysis/power_norm.h"
#include "analysis/published.h"
#include "analysis/stability.h"
#include "linalg/condition.h"
#include "linalg/spectrum.h"
#include "solve/methods.h"

#include <math.h>

/* The costly parts that will be done. */
typedef struct {
    fdm_band band[2];
    bool eigenvalues[2], singular_values[2], condition, power_norm;
} agenda;

static agenda choose_parts(const fdm_problem *problem, const bool *wants, fdm_spending *spending) {
    static const char *const spectra[] = {"M1's eigenvalues and what follows from them",
                                          "M2's eigenvalues and what follows from them"};
    static const char *const singular[] = {"M1's singular values and condition",
                                           "M2's singular values and condition"};
    agenda parts = {.band = {problem->level[FDM_NOW], fdm_problem_time_band(problem)}};
    for (size_t k = 0; k < 2; k++) {
        fdm_cost cost = fdm_band_singular_values_cost(&parts.band[k]);
        /* To check the printed singular values they are worth only a moment; there is a fallback.
         */
        bool wanted = wants[FDM_WITH_SINGULAR_VALUES] || wants[FDM_WITH_CONDITION] ||
                      (wants[FDM_WITH_PUBLISHED] && cost.seconds < 0.01);
        parts.eigenvalues[k] =
            fdm_afford(spending, spectra[k], fdm_band_eigenvalues_cost(&parts.band[k]));
        parts.singular_values[k] = wanted && fdm_afford(spending, singular[k], cost);
    }
    parts.condition = wants[FDM_WITH_CONDITION] &&
                      fdm_afford(spending, "the equation's condition",
                                 fdm_method_cost(problem, fdm_direct_method(problem)));
    parts.power_norm = wants[FDM_WITH_GROWTH] &&
                       fdm_afford(spending, "the power norm", fdm_power_norm_cost(problem));
    return parts;
}

fdm_cost fdm_analyze_cost(const fdm_problem *problem, const fdm_analysis_wants *wants) {
    double m = (double)problem->m, nt = (double)problem->grid.nt;
    fdm_spending spending = {NULL, wants->allowance,
                             fdm_cost_loop(1e-3 + 100e-9 * m + 300e-9 * nt, 4 * nt + 1024)};
    choose_parts(problem, wants->part, &spending);
    return spending.total;
}

static bool analyze_scheme(fdm_context *ctx, const fdm_problem *problem, bool dispersion,
                           fdm_analysis *out) {
    if (!fdm_judge(ctx, problem, &out->verdict) || !fdm_stable_ranges(ctx, problem, &out->ranges))
        return false;
    out->max_amplification = fdm_max_amplification(&problem->stencil);
    if (out->verdict.order == 0)
        return true;
    fdm_modified_equation(&problem->stencil, &problem->grid, out->modified);
    if (!dispersion)
        return true;
    out->dispersion = fdm_new(ctx, 1, sizeof *out->dispersion);
    if (out->dispersion)
        fdm_dispersion_curves(&problem->stencil, problem->grid.sigma, out->dispersion);
    return out->dispersion != NULL;
}

static bool analyze_equation(fdm_context *ctx, const fdm_problem *problem, const agenda *parts,
                             fdm_analysis *out) {
    bool sylvester = fdm_problem_is_sylvester(problem);
    if (sylvester && parts->eigenvalues[0] && parts->eigenvalues[1]) {
        if (!fdm_eigenvalue_gap(ctx, &out->matrix[0], &out->matrix[1], &out->eigenvalue_gap))
            return false;
        if (out->eigenvalue_gap < 1e-12 * fdm_stencil_size(&problem->stencil))
            out->eigenvalue_gap = 0;
        out->unique = out->eigenvalue_gap > 0 ? FDM_YES : FDM_NO;
    }
    if (!parts->condition || out->unique == FDM_NO)
        return true;
    if (!fdm_solve_direct(ctx, problem, fdm_direct_method(problem), NULL, &out->condition))
        return false;
    if (!sylvester)
        out->unique = out->condition <= FDM_CONDITION_REFUSE ? FDM_YES : FDM_NO;
    return true;
}

static bool analyze_growth(fdm_context *ctx, const fdm_problem *problem, fdm_analysis *out) {
    if (fdm_power_norm(ctx, problem, &out->power_norm))
        return true;
    if (fdm_recover(ctx, FDM_OVERFLOW))
        return true; /* in a single step already */
    if (!fdm_recover(ctx, FDM_SINGULAR))
        return false;
    fdm_warn(ctx, FDM_WARN_SINGULAR, "There is no power norm. %s", ctx->error.message);
    return true;
}

static bool compare_with_paper(fdm_context *ctx, const fdm_problem *problem, fdm_analysis *out) {
    if (problem->m % 2 != 0 || problem->grid.nt % 2 != 0) {
        fdm_warn(ctx, FDM_WARN_NOT_APPLICABLE,
                 "The paper's closed forms need even sizes, and here m is %zu and nt is %zu. Make "
                 "nt even and nx %s.",
                 problem->m, problem->grid.nt, problem->spec.periodic ? "even" : "odd");
        return true;
    }
    out->published = fdm_new(ctx, 1, sizeof *out->published);
    if (out->published)
        fdm_published_forms(problem, out, out->published);
    return out->published != NULL;
}

bool fdm_analyze(fdm_context *ctx, const fdm_problem *problem, const fdm_analysis_wants *wants,
                 fdm_analysis *out) {
    *out = (fdm_analysis){.power_norm = NAN, .eigenvalue_gap = NAN, .condition = NAN};
    if (!analyze_scheme(ctx, problem, wants->part[FDM_WITH_DISPERSION], out))
        return false;
    agenda parts = choose_parts(problem, wants->part,
                                &(fdm_spending){.ctx = ctx, .allowance = wants->allowance});
    for (size_t k = 0; k < 2; k++)
        if (!fdm_matrix_facts_of(ctx, &parts.band[k], parts.eigenvalues[k], &out->matrix[k]) ||
            (parts.singular_values[k] &&
             !fdm_add_singular_values(ctx, &parts.band[k], &out->matrix[k])))
            return false;
    return analyze_equation(ctx, problem, &parts, out) &&
           (!parts.power_norm || analyze_growth(ctx, problem, out)) &&
           (!wants->part[FDM_WITH_PUBLISHED] || compare_with_paper(ctx, problem, out));
}
