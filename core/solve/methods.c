/* The choice among the methods, and the explanation when the equation cannot be solved. */
#include "solve/methods.h"

#include "linalg/condition.h"
#include "linalg/lapack_calls.h"
#include "solve/march.h"

fdm_method fdm_direct_method(const fdm_problem *problem) {
    if (!fdm_problem_is_sylvester(problem))
        return FDM_BANDED;
    /* The estimates are rough, so the method that needs less memory keeps a close race. */
    const double margin = 2, negligible = 1e-3;
    return fdm_schur_cost(problem).seconds <= margin * fdm_banded_cost(problem).seconds + negligible
               ? FDM_SCHUR
               : FDM_BANDED;
}

fdm_method fdm_chosen_method(const fdm_problem *problem) {
    if (problem->spec.method != FDM_AUTO)
        return problem->spec.method;
    return problem->spec.final_level == FDM_FINAL_MARCHED ? FDM_SUBSTITUTION
                                                          : fdm_direct_method(problem);
}

fdm_cost fdm_method_cost(const fdm_problem *problem, fdm_method method) {
    switch (method) {
    case FDM_SCHUR:
        return fdm_schur_cost(problem);
    case FDM_BANDED:
        return fdm_banded_cost(problem);
    case FDM_LEAST_SQUARES:
        return fdm_cost_add(fdm_method_cost(problem, fdm_direct_method(problem)),
                            fdm_minimum_norm_cost((double)problem->m * (double)problem->grid.nt));
    default:
        return fdm_march_cost(problem);
    }
}

bool fdm_solve_direct(fdm_context *ctx, const fdm_problem *problem, fdm_method method,
                      fdm_matrix *x, double *condition) {
    const fdm_block *mark = fdm_mark(ctx);
    bool ok =
        (method == FDM_SCHUR ? fdm_solve_schur : fdm_solve_banded)(ctx, problem, x, condition);
    fdm_rewind(ctx, mark);
    return ok;
}

static void explain_singularity(fdm_context *ctx, const fdm_problem *problem) {
    if (fdm_stencil_levels(&problem->stencil) == 2)
        fdm_explain(ctx, "For a two-level scheme this equation runs backwards in time from the "
                         "final level and never sees the initial data.");
    else if (fdm_problem_is_sylvester(problem))
        fdm_explain(ctx, "An eigenvalue of M1 cancels one of M2, or nearly; another nx, nt or cfl "
                         "may avoid that.");
    else
        fdm_explain(ctx, "Another nx, nt or cfl may avoid that.");
    fdm_explain(ctx, "Ask for final_level \"marched\" with method \"substitution\" to step "
                     "forward, or for method \"least-squares\" to get the solution of least norm.");
}

bool fdm_solve_whole(fdm_context *ctx, const fdm_problem *problem, fdm_method method, fdm_matrix *x,
                     double *condition, size_t *rank) {
    if (method == FDM_LEAST_SQUARES) {
        if (!fdm_solve_least_squares(ctx, problem, x, condition, rank))
            return false;
        fdm_warn_of_rank(ctx, *rank, fdm_entries(x), *condition);
        return true;
    }
    if (!fdm_solve_direct(ctx, problem, method, x, condition))
        return false;
    if (fdm_accept_condition(ctx, "The matrix equation", *condition))
        return true;
    explain_singularity(ctx, problem);
    return false;
}
