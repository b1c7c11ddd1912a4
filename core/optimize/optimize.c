/* An optimisation from start to finish: the baseline, the search, and the checks on its result. */
#include "analysis/verdict.h"
#include "optimize/objective.h"

#include <math.h>

/* A second signal, which shows whether a scheme has only been fitted to the first. */
static const char CHECK_PULSE[] = "exp(-100*(x/length-0.5)^2)";

static bool may_have_l(const fdm_problem *baseline, const fdm_search *search) {
    fdm_problem widest = *baseline;
    for (size_t i = 0; search->over_weights && i < FDM_POINTS; i++)
        widest.stencil.point[i] = search->free_point[i];
    return !fdm_problem_is_sylvester(&widest);
}

bool fdm_search_plan(fdm_context *ctx, const fdm_problem *baseline, const fdm_search *search,
                     fdm_problem *costliest, size_t *budget) {
    if (may_have_l(baseline, search)) {
        if (search->objective == FDM_OBJECTIVE_PUBLISHED_BOUND)
            return FDM_FAIL(ctx, FDM_INVALID, "objective",
                            "The published bound needs L = 0: no zeta, eta, theta or vartheta, and "
                            "no outflow end. Choose another objective, or leave those out.");
        if (baseline->spec.method == FDM_SCHUR)
            return FDM_FAIL(
                ctx, FDM_INVALID, "method",
                "The Schur method needs L = 0, but a corner weight varies. Use method \"auto\".");
    }
    if (!search->over_weights)
        return fdm_plan_cfl_search(ctx, baseline, search, costliest, budget);
    fdm_plan_weight_search(baseline, search, costliest, budget);
    return true;
}

fdm_cost fdm_search_cost(const fdm_problem *costliest, size_t budget, size_t threads) {
    fdm_cost one = fdm_solve_cost(costliest, &(fdm_solve_wants){.part = {[FDM_RESIDUAL] = true}});
    const double overhead = 20e-6; /* of the stability tests, or of a dispersion curve */
    return (fdm_cost){(double)budget * (one.seconds + overhead), one.dense_seconds,
                      (double)threads * (one.bytes + (1 << 18))};
}

static bool measure_check_error(fdm_context *ctx, const fdm_problem *problem, double *error) {
    fdm_problem pulse = *problem;
    fdm_solution solution;
    pulse.spec = (fdm_spec){.grid = problem->spec.grid,
                            .periodic = true,
                            .start = problem->spec.start,
                            .final_level = problem->spec.final_level};
    pulse.spec.initial.formula = fdm_formula_parse(ctx, CHECK_PULSE, fdm_initial_variables,
                                                   (fdm_formula_limits){sizeof CHECK_PULSE, 8});
    fdm_problem_set_stencil(&pulse, &problem->stencil);
    if (!pulse.spec.initial.formula || !fdm_solve(ctx, &pulse, &(fdm_solve_wants){0}, &solution))
        return false;
    *error = solution.norms.l2;
    return true;
}

/* Each figure is found on its own, so that one failure leaves the others. */
static bool describe(fdm_context *ctx, const char *role, const fdm_search *search,
                     fdm_candidate *c) {
    fdm_context trial;
    fdm_solution solution;
    c->verdict = fdm_verdict_of(&c->problem.stencil, c->problem.grid.sigma);
    c->value = c->check_error = NAN;

    fdm_context_fork(ctx, &trial);
    bool solved = fdm_solve(&trial, &c->problem, &(fdm_solve_wants){0}, &solution);
    c->norms = solved ? solution.norms : (fdm_error_norms){NAN, NAN, NAN};
    if (!fdm_context_join(ctx, &trial))
        return false;
    if (trial.error.status == FDM_INVALID)
        return FDM_FAIL(ctx, FDM_INVALID, trial.error.field, "%s", trial.error.message);
    if (!solved)
        fdm_warn(ctx, trial.error.status == FDM_OVERFLOW ? FDM_WARN_OVERFLOW : FDM_WARN_SINGULAR,
                 "%s cannot be solved. %s", role, trial.error.message);
    fdm_adopt_warnings(ctx, &trial, role);

    fdm_context_fork(ctx, &trial);
    if (!fdm_objective_value(&trial, &c->problem, search, &c->value))
        c->value = NAN;
    if (!fdm_context_join(ctx, &trial))
        return false;

    fdm_context_fork(ctx, &trial);
    if (!measure_check_error(&trial, &c->problem, &c->check_error) && solved)
        fdm_warn(ctx, trial.error.status == FDM_OVERFLOW ? FDM_WARN_OVERFLOW : FDM_WARN_SINGULAR,
                 "%s has no check_error, as it fails on the periodic pulse. %s", role,
                 trial.error.message);
    return fdm_context_join(ctx, &trial);
}

static void compare(fdm_context *ctx, const fdm_candidate *baseline, const fdm_candidate *best) {
    if (baseline->value < best->value * (1 - 1e-9))
        fdm_warn(ctx, FDM_WARN_BASELINE_BETTER,
                 "The baseline's value is lower than the best found, because the baseline lies "
                 "outside the search: in its cfl, points, order, scale or stability.");
    if (best->verdict.marginal)
        fdm_warn(
            ctx, FDM_WARN_MARGINAL,
            "The best scheme has a double root on the unit circle, so some waves grow linearly.");
    if (best->value < baseline->value && best->check_error > 2 * baseline->check_error + 1e-12 &&
        best->problem.grid.t_end == baseline->problem.grid.t_end)
        fdm_warn(ctx, FDM_WARN_OVERFITTED,
                 "The best scheme does worse than the baseline on the check pulse (%.3g against "
                 "%.3g): it is fitted to this one objective and signal.",
                 best->check_error, baseline->check_error);
}

bool fdm_optimize(fdm_context *ctx, const fdm_problem *baseline, const fdm_search *search,
                  fdm_optimum *out) {
    fdm_searcher searcher = {
        .baseline = baseline, .search = search, .lock = PTHREAD_MUTEX_INITIALIZER};
    fdm_problem costliest;
    fdm_verdict verdict;
    out->baseline.problem = *baseline;
    if (!fdm_search_plan(ctx, baseline, search, &costliest, &searcher.budget) ||
        !fdm_judge(ctx, baseline, &verdict) ||
        !describe(ctx, "The baseline", search, &out->baseline))
        return false;
    bool found = (search->over_weights ? fdm_search_weights : fdm_search_cfl)(ctx, &searcher,
                                                                              &out->best.problem);
    pthread_mutex_destroy(&searcher.lock);
    if (!found || !describe(ctx, "The best scheme", search, &out->best))
        return false;
    out->evaluations = searcher.evaluations;
    compare(ctx, &out->baseline, &out->best);
    fdm_report_progress(ctx, searcher.budget, searcher.budget);
    return true;
}
