/* A solve from start to finish: find U, measure its error, and assemble what else was asked for. */
#include "fdmatrix/solve.h"

#include "analysis/matrix_facts.h"
#include "analysis/verdict.h"
#include "fdmatrix/team.h"
#include "kernels/kernels.h"
#include "problem/data.h"
#include "runtime/sizes.h"
#include "solve/march.h"
#include "solve/methods.h"

#include <math.h>
#include <string.h>

enum { SHARE = 1 << 14 }; /* rows of the final level that one thread measures at a time */

typedef struct {
    const fdm_problem *problem;
    const bool *wants;
    fdm_solution *out;
    fdm_right_side m0;
    fdm_recorder recorder;
    fdm_balance residual, l_term;
    double *final;
} solver;

static bool needs_m0(const fdm_problem *problem, const bool *wants) {
    return wants[FDM_M0] || wants[FDM_F] || wants[FDM_RESIDUAL] || wants[FDM_SHORTCUT] ||
           fdm_chosen_method(problem) != FDM_SUBSTITUTION;
}

/* E is formed from U and U_exact, so it needs both. */
static bool holds(const bool *wants, fdm_solve_part matrix) {
    return wants[matrix] || (matrix < FDM_E && wants[FDM_E]);
}

fdm_matrix fdm_solution_shape(const fdm_problem *problem, const fdm_solve_wants *wants,
                              fdm_solve_part matrix) {
    size_t m = problem->m, nt = problem->grid.nt;
    if (matrix <= FDM_E)
        return (fdm_matrix){fdm_select(m, wants->max_rows).kept,
                            fdm_select(nt, wants->max_columns).kept, NULL};
    return (fdm_matrix){matrix == FDM_M2 ? nt : m, matrix == FDM_M1 ? m : nt, NULL};
}

static bool allocate_results(fdm_context *ctx, const fdm_problem *problem,
                             const fdm_solve_wants *wants, fdm_solution *out) {
    for (fdm_solve_part part = 0; part < FDM_SOLVE_MATRICES; part++) {
        fdm_matrix shape = fdm_solution_shape(problem, wants, part);
        if (holds(wants->part, part) &&
            !fdm_matrix_create(ctx, shape.rows, shape.columns, &out->matrix[part]))
            return false;
    }
    if (wants->part[FDM_HISTORY])
        out->history = fdm_doubles(ctx, out->columns.kept);
    if (wants->part[FDM_FINAL]) {
        out->final = fdm_doubles(ctx, out->rows.kept);
        out->final_exact = fdm_doubles(ctx, out->rows.kept);
    }
    return ctx->error.status == FDM_OK;
}

static bool prepare(fdm_context *ctx, solver *s) {
    const fdm_problem *problem = s->problem;
    s->recorder = (fdm_recorder){.problem = problem,
                                 .rows = s->out->rows,
                                 .columns = s->out->columns,
                                 .u = s->out->matrix[FDM_U].data,
                                 .history = s->out->history};
    fdm_balance **balance = s->recorder.balances;
    if (s->wants[FDM_RESIDUAL]) {
        *balance++ = &s->residual;
        if (!fdm_balance_create(ctx, fdm_operator_of(problem, FDM_ALL_TERMS), &s->m0, NULL,
                                &s->residual))
            return false;
    }
    if (s->wants[FDM_L]) {
        *balance = &s->l_term;
        if (!fdm_balance_create(ctx, fdm_operator_of(problem, FDM_TERM_L), NULL,
                                s->out->matrix[FDM_L].data, &s->l_term))
            return false;
    }
    s->final = fdm_doubles(ctx, problem->m);
    return s->final != NULL;
}

static bool by_substitution(fdm_context *ctx, solver *s) {
    fdm_recorder *recorder =
        s->recorder.u || s->recorder.history || s->recorder.balances[0] ? &s->recorder : NULL;
    fdm_right_side *m0 = needs_m0(s->problem, s->wants) ? &s->m0 : NULL;
    return (!m0 || fdm_right_side_create(ctx, s->problem, m0)) &&
           fdm_march(ctx, s->problem, recorder, m0, s->final, &s->out->largest_datum);
}

static bool as_a_whole(fdm_context *ctx, solver *s) {
    size_t m = s->problem->m, nt = s->problem->grid.nt;
    fdm_matrix u;
    if (!fdm_right_side_complete(ctx, s->problem, &s->m0) || !fdm_matrix_create(ctx, m, nt, &u))
        return false;
    fdm_right_side_fill(&s->m0, &u);
    if (!fdm_solve_whole(ctx, s->problem, s->out->method, &u, &s->out->condition, &s->out->rank))
        return false;
    if (!isfinite(fdm_largest(ctx, m * nt, u.data)))
        return FDM_FAIL(ctx, FDM_OVERFLOW, NULL, "The solution overflows double precision.");
    s->out->largest_datum = s->m0.largest_datum;
    memcpy(s->final, fdm_column(&u, nt - 1), m * sizeof(double));
    return fdm_recorder_prepare(ctx, &s->recorder, 1, nt) &&
           fdm_record_levels(ctx, &s->recorder, 1, nt, u.data);
}

typedef struct {
    const solver *s;
    fdm_error_norms *shares; /* weighted by h */
} measurement;

static bool measure_share(fdm_context *ctx, void *shared, size_t index) {
    const measurement *job = shared;
    const fdm_problem *problem = job->s->problem;
    size_t first = index * SHARE, n = fdm_min(SHARE, problem->m - first);
    double *error = fdm_doubles(ctx, n), h = problem->grid.h, l1 = 0;
    if (!error || !fdm_exact_rows(ctx, problem, problem->grid.nt, (ptrdiff_t)first, n, error))
        return false;
    ctx->kernels->add_multiple(n, -1, job->s->final + first, error);
    for (size_t i = 0; i < n; i++)
        l1 += h * fabs(error[i]);
    double linf = fdm_largest(ctx, n, error);
    fdm_scale(ctx, n, sqrt(h), error);
    job->shares[index] = (fdm_error_norms){l1, fdm_norm(ctx, n, error), linf};
    return true;
}

static bool measure_final_level(fdm_context *ctx, const solver *s) {
    const fdm_problem *problem = s->problem;
    fdm_solution *out = s->out;
    size_t count = fdm_pieces(problem->m, SHARE);
    measurement job = {s, fdm_new(ctx, count, sizeof *job.shares)};
    if (!job.shares || !fdm_parallel(ctx, count, measure_share, &job))
        return false;
    for (const fdm_error_norms *share = job.shares; share < job.shares + count; share++)
        out->norms = (fdm_error_norms){out->norms.l1 + share->l1, hypot(out->norms.l2, share->l2),
                                       fmax(out->norms.linf, share->linf)};
    if (!isfinite(out->norms.l1) || !isfinite(out->norms.l2) || !isfinite(s->recorder.frobenius))
        return FDM_FAIL(ctx, FDM_OVERFLOW, NULL,
                        "The error norms overflow double precision at step %zu, the last.",
                        problem->grid.nt);

    double largest = fdm_largest(ctx, problem->m, s->final);
    if (largest > 100 * out->largest_datum)
        fdm_warn(ctx, FDM_WARN_GROWTH,
                 "The final level reaches %.3g, though no datum exceeds %.3g. The scheme, or a "
                 "boundary, amplifies errors.",
                 largest, out->largest_datum);
    for (size_t k = 0; out->final && k < out->rows.kept; k++)
        out->final[k] = s->final[fdm_selected_index(out->rows, k)];
    return !out->final ||
           fdm_exact_level(ctx, problem, problem->grid.nt, out->rows, out->final_exact);
}

static void close_recorder(const fdm_context *ctx, solver *s) {
    s->out->frobenius = s->recorder.frobenius;
    if (s->wants[FDM_L])
        fdm_balance_finish(ctx, &s->l_term);
    if (!s->wants[FDM_RESIDUAL])
        return;
    fdm_balance_norms norms = fdm_balance_finish(ctx, &s->residual);
    double size = fdm_stencil_size(&s->problem->stencil) * norms.v + norms.m0;
    s->out->residual = !isfinite(size) ? NAN : norms.difference == 0 ? 0 : norms.difference / size;
}

static bool assemble_matrices(fdm_context *ctx, const solver *s) {
    const fdm_problem *problem = s->problem;
    fdm_matrix *matrix = s->out->matrix;
    fdm_band time = fdm_problem_time_band(problem);
    fdm_balance_norms unused;
    if (matrix[FDM_U_EXACT].data &&
        !fdm_exact_matrix(ctx, problem, s->out->rows, s->out->columns, &matrix[FDM_U_EXACT]))
        return false;
    if (s->wants[FDM_E]) {
        ctx->kernels->scale(fdm_entries(&matrix[FDM_E]), 1, matrix[FDM_U].data, matrix[FDM_E].data);
        ctx->kernels->add_multiple(fdm_entries(&matrix[FDM_E]), -1, matrix[FDM_U_EXACT].data,
                                   matrix[FDM_E].data);
    }
    if (s->wants[FDM_M0])
        fdm_right_side_fill(&s->m0, &matrix[FDM_M0]);
    if (s->wants[FDM_M1])
        fdm_band_to_dense(&problem->level[FDM_NOW], FDM_PLAIN, &matrix[FDM_M1]);
    if (s->wants[FDM_M2])
        fdm_band_to_dense(&time, FDM_TRANSPOSED, &matrix[FDM_M2]);
    return !s->wants[FDM_F] || fdm_balance_exact(ctx, problem, &s->m0, matrix[FDM_F].data, &unused);
}

bool fdm_solve(fdm_context *ctx, const fdm_problem *problem, const fdm_solve_wants *wants,
               fdm_solution *out) {
    *out = (fdm_solution){.method = fdm_chosen_method(problem),
                          .rows = fdm_select(problem->m, wants->max_rows),
                          .columns = fdm_select(problem->grid.nt, wants->max_columns)};
    solver s = {.problem = problem, .wants = wants->part, .out = out};
    if (!allocate_results(ctx, problem, wants, out))
        return false;

    const fdm_block *mark = fdm_mark(ctx);
    if (!prepare(ctx, &s) ||
        !(out->method == FDM_SUBSTITUTION ? by_substitution : as_a_whole)(ctx, &s) ||
        !measure_final_level(ctx, &s)) {
        fdm_explain_overflow(ctx, problem);
        return false;
    }
    close_recorder(ctx, &s);
    if (!assemble_matrices(ctx, &s))
        return false;
    if (wants->part[FDM_SHORTCUT]) {
        if (!fdm_shortcut(ctx, problem, &s.m0, &out->shortcut))
            return false;
    } else {
        fdm_rewind(ctx, mark);
    }
    return !wants->part[FDM_SINGULAR_VALUES] ||
           fdm_problem_singular_values(ctx, problem, &out->singular_values);
}

fdm_cost fdm_solve_cost(const fdm_problem *problem, const fdm_solve_wants *wants) {
    const bool *part = wants->part;
    double m = (double)problem->m, nt = (double)problem->grid.nt,
           datum = fdm_data_seconds(&problem->spec);
    fdm_method method = fdm_chosen_method(problem);
    fdm_cost cost = fdm_cost_add(fdm_method_cost(problem, method),
                                 fdm_cost_loop(3 * m * datum, 3 * m + fmin(m, SHARE)));
    if (method != FDM_SUBSTITUTION) {
        cost = fdm_cost_add(cost, fdm_cost_loop(0, (m + 1) * nt));
        if (problem->spec.final_level == FDM_FINAL_MARCHED)
            cost = fdm_cost_add(cost, fdm_march_cost(problem));
    }
    for (fdm_solve_part matrix = 0; matrix < FDM_SOLVE_MATRICES; matrix++) {
        fdm_matrix shape = fdm_solution_shape(problem, wants, matrix);
        double entries = (double)shape.rows * (double)shape.columns;
        if (holds(part, matrix))
            cost = fdm_cost_add(cost, fdm_cost_loop(entries * datum, entries));
    }
    double balances = part[FDM_RESIDUAL] + part[FDM_L] + part[FDM_F];
    cost = fdm_cost_add(cost, fdm_cost_loop(balances * nt * (2e-9 * m + 200e-9), balances * 8 * m));
    if (needs_m0(problem, part))
        cost = fdm_cost_add(cost, fdm_cost_loop(0, 3 * m + 2 * nt));
    if (part[FDM_HISTORY])
        cost = fdm_cost_add(cost, fdm_cost_loop(nt * (m * datum / 2 + 100e-9),
                                                nt + fmin(2 * m * nt, 1 << 20) + m / 4 + 128));
    if (part[FDM_SHORTCUT])
        cost = fdm_cost_add(cost, fdm_cost_loop(200e-9 * m, 12 * m));
    return part[FDM_SINGULAR_VALUES] ? fdm_cost_add(cost, fdm_problem_singular_values_cost(problem))
                                     : cost;
}
