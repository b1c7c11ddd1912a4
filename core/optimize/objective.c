#include "optimize/objective.h"

#include "analysis/accuracy.h"
#include "analysis/published.h"
#include "runtime/sizes.h"
#include "solve/march.h"
#include "solve/stepper.h"

#include <math.h>

static bool published_bound(fdm_context *ctx, const fdm_problem *problem, double *value) {
    fdm_right_side m0;
    fdm_balance_norms norms;
    if (!fdm_right_side_complete(ctx, problem, &m0) ||
        !fdm_balance_exact(ctx, problem, &m0, NULL, &norms))
        return false;
    *value = fdm_published_bound(problem, norms.v, norms.m0);
    return true;
}

bool fdm_objective_value(fdm_context *ctx, const fdm_problem *problem, const fdm_search *search,
                         double *value) {
    fdm_solution solution;
    *value = NAN;
    switch (search->objective) {
    case FDM_OBJECTIVE_ERROR:
        if (!fdm_solve(ctx, problem, &(fdm_solve_wants){0}, &solution))
            return false;
        *value = solution.norms.l2;
        return true;
    case FDM_OBJECTIVE_TRUNCATION:
        return fdm_truncation_norm(ctx, problem, value);
    case FDM_OBJECTIVE_PUBLISHED_BOUND:
        return !fdm_problem_is_sylvester(problem) || published_bound(ctx, problem, value);
    case FDM_OBJECTIVE_DISPERSION:
        if (fdm_order(&problem->stencil, problem->grid.sigma) > 0)
            *value = fdm_dispersion_error(&problem->stencil, problem->grid.sigma,
                                          search->max_phase_angle);
        return true;
    }
    return true;
}

static bool evaluate_in_full(fdm_context *ctx, const fdm_search *search, const fdm_problem *problem,
                             double *value) {
    fdm_context trial;
    fdm_stepper stepper;
    fdm_context_fork(ctx, &trial);
    /* A+ must be well conditioned even for an objective that takes no step. */
    bool steps =
        search->objective == FDM_OBJECTIVE_ERROR && problem->spec.final_level == FDM_FINAL_MARCHED;
    bool ok = (steps || fdm_stepper_create(&trial, problem, &stepper)) &&
              fdm_objective_value(&trial, problem, search, value);
    if (!ok || isnan(*value) || fdm_has_warning(&trial, FDM_WARN_ILL_CONDITIONED))
        *value = INFINITY;
    return fdm_context_join(ctx, &trial);
}

bool fdm_evaluate(fdm_context *ctx, fdm_searcher *searcher, const fdm_problem *problem,
                  double *value) {
    if (!fdm_proceed(ctx))
        return false;
    if (searcher->waves.count > 0)
        *value = fdm_waves_error(&searcher->waves, problem);
    else if (!evaluate_in_full(ctx, searcher->search, problem, value))
        return false;
    pthread_mutex_lock(&searcher->lock);
    searcher->evaluations++;
    fdm_report_progress(ctx, fdm_min(searcher->evaluations, searcher->budget - 1),
                        searcher->budget);
    pthread_mutex_unlock(&searcher->lock);
    return true;
}
