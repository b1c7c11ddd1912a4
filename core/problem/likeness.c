/* Whether a set of weights is a named scheme's. */
#include "fdmatrix/problem.h"

#include <math.h>

static bool agree(const fdm_stencil *a, const fdm_stencil *b) {
    for (size_t point = 0; point < FDM_POINTS; point++)
        if (!(fabs(a->point[point] - b->point[point]) <= 1e-12 * fdm_stencil_size(a)))
            return false;
    return true;
}

/* The weights of a consistent scheme tell the grid that they were made for. */
static fdm_grid implied_grid(const fdm_stencil *stencil) {
    double tau = 1 / fdm_stencil_time_weight(stencil), sigma = 0;
    for (size_t level = 0; level < FDM_LEVELS; level++)
        sigma += tau * (stencil->at[level][FDM_EAST] - stencil->at[level][FDM_WEST]);
    return (fdm_grid){.velocity = sigma, .h = tau, .tau = tau, .cfl = fabs(sigma)};
}

bool fdm_scheme_compare(fdm_context *ctx, const fdm_scheme *named, const fdm_scheme *given,
                        const fdm_grid_spec *spec, fdm_likeness *out) {
    fdm_grid grid;
    fdm_stencil weights, expected;
    if (!fdm_grid_resolve(ctx, spec, &grid) || !fdm_weights_on(ctx, given, &grid, &weights) ||
        !fdm_weights_on(ctx, named, &grid, &expected))
        return false;
    *out = FDM_ALIKE;
    if (agree(&expected, &weights))
        return true;
    grid = implied_grid(&weights);
    if (!fdm_weights_on(ctx, named, &grid, &expected))
        return false;
    *out = isfinite(fdm_stencil_size(&expected)) && agree(&expected, &weights) ? FDM_ALIKE_ELSEWHERE
                                                                               : FDM_UNLIKE;
    return true;
}
