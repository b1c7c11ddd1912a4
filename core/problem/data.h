/* The values of the initial and boundary data. Places are counted in grid steps: a node number for
 * initial data, a level number for an end. A value that is not finite fails as FDM_INVALID. */
#ifndef FDM_PROBLEM_DATA_H
#define FDM_PROBLEM_DATA_H

#include "fdmatrix/problem.h"

static inline size_t fdm_inflow_end(const fdm_spec *spec) {
    return spec->grid.velocity > 0 ? FDM_LEFT : FDM_RIGHT;
}

static inline bool fdm_end_has_data(const fdm_end *end) {
    return end->kind == FDM_END_EXACT || end->kind == FDM_END_GIVEN;
}

static inline const char *fdm_end_field(size_t end) {
    return end == FDM_LEFT ? "boundary/left" : "boundary/right";
}

/* `out` must not overlap the places. Outside the domain, samples hold their end value. */
bool fdm_initial_at(fdm_context *ctx, const fdm_problem *problem, size_t count, const double *nodes,
                    double *out);
/* At the times places[i] * step. Past the last sample, the last two are extended. */
bool fdm_given_end_at(fdm_context *ctx, const fdm_problem *problem, size_t end, size_t count,
                      const double *places, double step, double *out);

/* The roughest of the data that the exact solution is made from. Samples have kinks. */
fdm_roughness fdm_data_roughness(const fdm_spec *spec);
/* An estimate for one value of any of the data. */
double fdm_data_seconds(const fdm_spec *spec);

#endif
