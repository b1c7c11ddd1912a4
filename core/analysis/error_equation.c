/* The error report from start to finish. */
#include "fdmatrix/error_equation.h"

#include "analysis/affordable.h"
#include "analysis/decoupling.h"
#include "analysis/matrix_facts.h"
#include "analysis/published.h"
#include "analysis/verdict.h"
#include "kernels/kernels.h"
#include "problem/data.h"
#include "solve/march.h"
#include "solve/methods.h"

#include <math.h>

typedef struct {
    bool error, svd, minimum_norm;
} agenda;

static const fdm_solve_wants ERROR_MATRIX = {.part = {[FDM_E] = true}};

static agenda choose_parts(const fdm_problem *problem, const bool *wants, fdm_spending *spending) {
    agenda parts = {.svd = fdm_problem_is_sylvester(problem)};
    for (size_t part = FDM_ERROR_U1; part <= FDM_ERROR_V2; part++)
        parts.svd = parts.svd || wants[part];
    parts.error = fdm_afford(spending, "E", fdm_solve_cost(problem, &ERROR_MATRIX));
    parts.minimum_norm =
        (wants[FDM_ERROR_MINIMUM_NORM] || wants[FDM_ERROR_E_MIN]) &&
        fdm_afford(spending, "the minimum-norm error", fdm_method_cost(problem, FDM_LEAST_SQUARES));
    return parts;
}

fdm_cost fdm_error_equation_cost(const fdm_problem *problem, const fdm_error_wants *wants) {
    double m = (double)problem->m, nt = (double)problem->grid.nt;
    fdm_spending spending = {NULL, wants->allowance, fdm_march_cost(problem)};
    agenda parts = choose_parts(problem, wants->part, &spending);
    fdm_cost cost = fdm_cost_add(
        spending.total, fdm_cost_loop(m * nt * (2 * fdm_data_seconds(&problem->spec) + 10e-9),
                                      5 * m * nt + 12 * (m + nt)));
    cost =
        fdm_cost_add(cost, fdm_problem_is_sylvester(problem) ? fdm_decouple_by_svd_cost(problem)
                                                             : fdm_decouple_by_lsqr_cost(problem));
    if (parts.svd)
        cost = fdm_cost_add(cost, fdm_problem_svd_cost(problem));
    return wants->part[FDM_ERROR_SINGULAR_VALUES]
               ? fdm_cost_add(cost, fdm_problem_singular_values_cost(problem))
               : cost;
}

fdm_matrix fdm_error_shape(const fdm_problem *problem, fdm_error_part matrix) {
    bool of_m1 = matrix == FDM_ERROR_U1 || matrix == FDM_ERROR_V1, of_m2 = matrix >= FDM_ERROR_U2;
    return (fdm_matrix){of_m2 ? problem->grid.nt : problem->m,
                        of_m1 ? problem->m : problem->grid.nt, NULL};
}

static bool find_f(fdm_context *ctx, const fdm_problem *problem, fdm_error_report *out) {
    const fdm_block *mark = fdm_mark(ctx);
    fdm_right_side m0;
    fdm_balance_norms norms;
    if (!fdm_right_side_complete(ctx, problem, &m0) ||
        !fdm_balance_exact(ctx, problem, &m0, out->matrix[FDM_ERROR_F].data, &norms))
        return false;
    fdm_rewind(ctx, mark);
    out->f = out->truncation = norms.difference;
    out->u_exact = norms.v;
    out->m0 = norms.m0;
    if (!isfinite(out->f) || !isfinite(out->m0))
        return FDM_FAIL(ctx, FDM_OVERFLOW, NULL,
                        "F overflows double precision at step %zu, the last.", problem->grid.nt);
    return problem->spec.final_level == FDM_FINAL_EXACT ||
           fdm_truncation_norm(ctx, problem, &out->truncation);
}

static bool find_e(fdm_context *ctx, const fdm_problem *problem, fdm_error_report *out) {
    const fdm_block *mark = fdm_mark(ctx);
    fdm_solution solution;
    if (fdm_solve(ctx, problem, &ERROR_MATRIX, &solution)) {
        out->matrix[FDM_ERROR_E] = solution.matrix[FDM_E];
        out->e = fdm_frobenius(ctx, &solution.matrix[FDM_E]);
        return true;
    }
    if (!fdm_recover(ctx, FDM_SINGULAR))
        return false;
    fdm_rewind(ctx, mark);
    fdm_warn(ctx, FDM_WARN_SINGULAR, "E is null. %s", ctx->error.message);
    return true;
}

static bool find_minimum_norm(fdm_context *ctx, const fdm_problem *problem, fdm_error_report *out) {
    fdm_matrix *f = &out->matrix[FDM_ERROR_F], *e = &out->matrix[FDM_ERROR_E_MIN], residual;
    double condition = 0;
    if (!fdm_matrix_copy(ctx, f, e) || !fdm_matrix_copy(ctx, f, &residual))
        return false;
    fdm_scale(ctx, fdm_entries(e), -1, e->data);
    if (!fdm_solve_whole(ctx, problem, FDM_LEAST_SQUARES, e, &condition, &out->minimum.rank))
        return false;
    fdm_operator op = fdm_operator_of(problem, FDM_ALL_TERMS);
    fdm_operator_apply(&op, FDM_PLAIN, e->data, residual.data);
    out->minimum.norm = fdm_frobenius(ctx, e);
    out->minimum.residual = fdm_frobenius(ctx, &residual);
    return true;
}

static bool find_lax_bound(fdm_context *ctx, const fdm_problem *problem, fdm_error_report *out) {
    if (problem->spec.scheme.entry != fdm_catalogue_find("lax"))
        return true;
    double ends[2];
    /* The solution may never need the formula at an end, so it may well be undefined there. */
    if (!fdm_initial_at(ctx, problem, 2, (double[]){0, (double)problem->grid.nx}, ends))
        return fdm_recover(ctx, FDM_INVALID);
    out->published_lax_bound = fdm_published_lax_bound(problem, ends[0], ends[1]);
    return true;
}

static bool find_bounds(fdm_context *ctx, const fdm_problem *problem, const bool *wants,
                        bool with_svd, fdm_error_report *out) {
    fdm_band_svd svd[2] = {0};
    if (with_svd && !fdm_problem_svd(ctx, problem, svd))
        return false;
    for (size_t k = 0; k < 2; k++) {
        out->matrix[FDM_ERROR_U1 + 2 * k] = svd[k].u;
        out->matrix[FDM_ERROR_V1 + 2 * k] = svd[k].v;
    }
    if (with_svd && fdm_problem_is_sylvester(problem)) {
        if (!fdm_decouple_by_svd(ctx, svd, wants, out) || !find_lax_bound(ctx, problem, out))
            return false;
        out->published_bound = fdm_published_bound(problem, out->u_exact, out->m0);
        out->spectral_bound = (svd[0].values[0] + svd[1].values[0]) * out->u_exact + out->m0;
    } else if (!fdm_decouple_by_lsqr(ctx, problem, out)) {
        return false;
    }
    out->lower_bound = hypot(out->e1, out->e2) / M_SQRT2;
    return true;
}

bool fdm_error_equation(fdm_context *ctx, const fdm_problem *problem, const fdm_error_wants *wants,
                        fdm_error_report *out) {
    *out = (fdm_error_report){.f11 = NAN,
                              .e = NAN,
                              .published_bound = NAN,
                              .spectral_bound = NAN,
                              .published_lax_bound = NAN};
    agenda parts = choose_parts(problem, wants->part,
                                &(fdm_spending){.ctx = ctx, .allowance = wants->allowance});
    const fdm_error_part always[] = {FDM_ERROR_F, FDM_ERROR_E1, FDM_ERROR_E2};
    for (size_t i = 0; i < FDM_COUNT(always); i++)
        if (!fdm_matrix_create(ctx, problem->m, problem->grid.nt, &out->matrix[always[i]]))
            return false;
    if (!find_f(ctx, problem, out)) {
        fdm_explain_overflow(ctx, problem);
        return false;
    }
    return (!parts.error || find_e(ctx, problem, out)) &&
           find_bounds(ctx, problem, wants->part, parts.svd, out) &&
           (!parts.minimum_norm || find_minimum_norm(ctx, problem, out)) &&
           (!wants->part[FDM_ERROR_SINGULAR_VALUES] ||
            fdm_problem_singular_values(ctx, problem, &out->singular_values));
}
