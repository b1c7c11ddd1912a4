#include "analysis/verdict.h"

#include "analysis/accuracy.h"
#include "analysis/stability.h"

#include <math.h>
#include <stdio.h>

enum { SENTENCE = 256, RANGES_NAMED = 3 };

fdm_verdict fdm_verdict_of(const fdm_stencil *stencil, double sigma) {
    bool stable = fdm_is_stable(stencil);
    return (fdm_verdict){fdm_order(stencil, sigma), stable, stable && fdm_is_marginal(stencil)};
}

static bool describe_ranges(fdm_context *ctx, const fdm_problem *problem, char text[SENTENCE]) {
    fdm_cfl_ranges ranges;
    if (!fdm_stable_ranges(ctx, problem, &ranges))
        return false;
    int used =
        snprintf(text, SENTENCE, "%s",
                 ranges.tied ? "Its weights belong to this one cfl, so it has no stable range"
                 : ranges.count == 0 ? "It is stable at no cfl from 0.01 to 100"
                                     : "It is stable for");
    for (size_t i = 0; i < ranges.count && i < RANGES_NAMED; i++) {
        double low = ranges.range[i].low, high = ranges.range[i].high;
        const char *joint = i > 0 ? " and" : "";
        size_t room = SENTENCE - (size_t)used;
        if (low == 0 && isinf(high))
            used += snprintf(text + used, room, " every cfl");
        else if (low == 0)
            used += snprintf(text + used, room, "%s cfl <= %.7g", joint, high);
        else if (isinf(high))
            used += snprintf(text + used, room, "%s cfl >= %.7g", joint, low);
        else
            used += snprintf(text + used, room, "%s %.7g <= cfl <= %.7g", joint, low, high);
    }
    return true;
}

static bool warn_if_cfl_matters(fdm_context *ctx, const fdm_problem *problem, fdm_verdict verdict) {
    const fdm_grid *grid = &problem->grid;
    fdm_stencil stencil;
    if (grid->asked_cfl == grid->cfl)
        return true;
    if (!fdm_stencil_at_cfl(ctx, problem, grid->asked_cfl, &stencil))
        return false;
    fdm_verdict asked = fdm_verdict_of(&stencil, copysign(grid->asked_cfl, grid->sigma));
    if (asked.stable != verdict.stable || asked.order != verdict.order)
        fdm_warn(ctx, FDM_WARN_CFL_ADJUSTED,
                 "To end exactly at t_end, cfl moved from %.12g to %.12g, which changes the "
                 "scheme's %s. To keep the cfl, send nt instead of t_end.",
                 grid->asked_cfl, grid->cfl,
                 asked.stable != verdict.stable ? "stability"
                 : asked.order && verdict.order ? "order"
                                                : "consistency");
    return true;
}

bool fdm_judge(fdm_context *ctx, const fdm_problem *problem, fdm_verdict *out) {
    *out = fdm_verdict_of(&problem->stencil, problem->grid.sigma);
    bool marches = problem->spec.final_level == FDM_FINAL_MARCHED;
    if (marches && !out->stable) {
        char ranges[SENTENCE];
        if (!describe_ranges(ctx, problem, ranges))
            return false;
        fdm_warn(ctx, FDM_WARN_UNSTABLE,
                 "The scheme is unstable at cfl %.12g: some waves grow with every step. %s.",
                 problem->grid.cfl, ranges);
    }
    if (marches && out->marginal)
        fdm_warn(ctx, FDM_WARN_MARGINAL,
                 "At cfl %.12g the scheme has a double root on the unit circle, so some waves grow "
                 "linearly. A slightly different cfl may avoid that.",
                 problem->grid.cfl);
    if (out->order == 0)
        fdm_warn(ctx, FDM_WARN_INCONSISTENT,
                 "The scheme does not approximate u_t + c u_x = 0 at this cfl, so refining the "
                 "grid will not help. Check the weights' signs and digits: they must sum to 0, and "
                 "so must a(j,k) (j - sigma k).");
    return warn_if_cfl_matters(ctx, problem, *out);
}

void fdm_explain_overflow(fdm_context *ctx, const fdm_problem *problem) {
    if (ctx->error.status != FDM_OVERFLOW)
        return;
    char ranges[SENTENCE];
    if (problem->spec.final_level != FDM_FINAL_MARCHED)
        fdm_explain(ctx, "Scale the data or the weights down.");
    else if (!describe_ranges(ctx, problem, ranges))
        return;
    else if (fdm_is_stable(&problem->stencil))
        fdm_explain(ctx,
                    "The scheme passes the von Neumann test, so a boundary amplifies errors or the "
                    "data are too large. %s.",
                    ranges);
    else
        fdm_explain(ctx, "The scheme is unstable at cfl %.12g. %s.", problem->grid.cfl, ranges);
}
