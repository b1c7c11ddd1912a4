#include "fdmatrix/cost.h"

/* One AVX2 core of a few years ago. Faster machines only finish sooner than estimated. */
static const double FLOPS_PER_SECOND = 2.5e10;

fdm_cost fdm_cost_add(fdm_cost a, fdm_cost b) {
    return (fdm_cost){a.seconds + b.seconds, a.dense_seconds + b.dense_seconds, a.bytes + b.bytes};
}

fdm_cost fdm_cost_loop(double seconds, double doubles) {
    return (fdm_cost){seconds, 0, doubles * sizeof(double)};
}

fdm_cost fdm_cost_dense(double flops, double doubles) {
    double seconds = flops / FLOPS_PER_SECOND;
    return (fdm_cost){seconds, seconds, doubles * sizeof(double)};
}

bool fdm_cost_within(fdm_cost cost, fdm_allowance allowance) {
    return cost.seconds <= allowance.seconds && cost.bytes <= allowance.bytes;
}
