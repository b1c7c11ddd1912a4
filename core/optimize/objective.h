/* The value of a candidate, and the count of evaluations. */
#ifndef FDM_OPTIMIZE_OBJECTIVE_H
#define FDM_OPTIMIZE_OBJECTIVE_H

#include "fdmatrix/optimize.h"
#include "optimize/waves.h"

#include <pthread.h>

/* Shared by the threads of one search. */
typedef struct {
    const fdm_problem *baseline;
    const fdm_search *search;
    fdm_waves waves; /* if it has any, they stand in for stepping */
    size_t budget, evaluations;
    pthread_mutex_t lock; /* for the count, and to report it in order */
} fdm_searcher;

/* Computes the objective, failing as a solve would. */
bool fdm_objective_value(fdm_context *ctx, const fdm_problem *problem, const fdm_search *search,
                         double *value);
/* Counts one evaluation. The value is infinite for a problem that cannot be solved, or only with an
 * ill-conditioned matrix. Fails only when the job must stop. */
bool fdm_evaluate(fdm_context *ctx, fdm_searcher *searcher, const fdm_problem *problem,
                  double *value);

/* The two searches. Each fails as FDM_INFEASIBLE when it has no result. */
bool fdm_search_cfl(fdm_context *ctx, fdm_searcher *searcher, fdm_problem *best);
bool fdm_search_weights(fdm_context *ctx, fdm_searcher *searcher, fdm_problem *best);
bool fdm_plan_cfl_search(fdm_context *ctx, const fdm_problem *baseline, const fdm_search *search,
                         fdm_problem *costliest, size_t *budget);
void fdm_plan_weight_search(const fdm_problem *baseline, const fdm_search *search,
                            fdm_problem *costliest, size_t *budget);

#endif
