/* Searching for a better cfl number, or better weights. */
#ifndef FDMATRIX_OPTIMIZE_H
#define FDMATRIX_OPTIMIZE_H

#include "fdmatrix/analysis.h"

typedef enum {
    FDM_OBJECTIVE_ERROR,
    FDM_OBJECTIVE_TRUNCATION,
    FDM_OBJECTIVE_PUBLISHED_BOUND,
    FDM_OBJECTIVE_DISPERSION
} fdm_objective;

typedef struct {
    fdm_objective objective;
    double max_phase_angle;
    bool over_weights;
    double cfl_low, cfl_high;    /* over cfl */
    bool free_point[FDM_POINTS]; /* over weights */
    int order;
} fdm_search;

/* Figures that could not be found are NaN. */
typedef struct {
    fdm_problem problem;
    fdm_verdict verdict;
    double value, check_error;
    fdm_error_norms norms;
} fdm_candidate;

typedef struct {
    fdm_candidate baseline, best;
    size_t evaluations;
} fdm_optimum;

/* Refuses a search that cannot apply to the problem. Otherwise gives the costliest problem that the
 * search will solve, and a bound on the number of evaluations. */
bool fdm_search_plan(fdm_context *ctx, const fdm_problem *baseline, const fdm_search *search,
                     fdm_problem *costliest, size_t *budget);
fdm_cost fdm_search_cost(const fdm_problem *costliest, size_t budget, size_t threads);

/* Deterministic, whatever the number of threads. Reports progress against the budget. */
bool fdm_optimize(fdm_context *ctx, const fdm_problem *baseline, const fdm_search *search,
                  fdm_optimum *out);

#endif
