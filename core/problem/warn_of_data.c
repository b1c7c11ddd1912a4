/* What a user should know of how a problem was read. */
#include "problem/data.h"
#include "problem/solution.h"

static const char *const SIDES[FDM_ENDS] = {"left", "right"};

static void warn_of_end(fdm_context *ctx, const fdm_problem *problem, size_t end) {
    const fdm_spec *spec = &problem->spec;
    fdm_end_kind kind = problem->end[end].kind;
    if (spec->end[end].kind == FDM_END_LEFT_OUT && kind != FDM_END_EXACT)
        fdm_warn(ctx, FDM_WARN_ASSUMED,
                 "The %s end was left out, and no exact solution is known to supply it, so it %s. "
                 "Set boundary.%s to choose.",
                 SIDES[end],
                 kind == FDM_END_INITIAL ? "holds its initial value"
                                         : "is \"outflow\", as the flow leaves there",
                 SIDES[end]);
    if (kind == FDM_END_VALUE && spec->grid.diffusion == 0 && end != fdm_inflow_end(spec))
        fdm_warn(ctx, FDM_WARN_OVERSPECIFIED,
                 "The flow leaves at the %s end, where the equation takes no value without "
                 "diffusion. A scheme that reaches that end reflects the mismatch, and any other "
                 "ignores it. Send \"outflow\" there, and give the values at the %s end.",
                 SIDES[end], SIDES[FDM_RIGHT - end]);
}

static const char *why_no_solution(const fdm_spec *spec) {
    return spec->source               ? "there is a source"
           : spec->grid.diffusion > 0 ? "there is diffusion, with ends and data of your own"
                                      : "the inflow end gives no values";
}

bool fdm_warn_of_data(fdm_context *ctx, const fdm_problem *problem) {
    const fdm_spec *spec = &problem->spec;
    if (spec->grid.step > 0 && spec->grid.step_kind == FDM_BY_DT &&
        problem->asked.tau != problem->grid.tau)
        fdm_warn(ctx, FDM_WARN_STEP_ADJUSTED,
                 "To end exactly at t_end, dt moved from %.12g to %.12g. To keep dt, send nt "
                 "instead of t_end, or a t_end that is a multiple of it.",
                 problem->asked.tau, problem->grid.tau);
    for (size_t end = 0; end < FDM_ENDS && !spec->periodic && problem->recurrence; end++)
        warn_of_end(ctx, problem, end);
    if (spec->needs_no_data)
        return true;
    if (problem->exact == FDM_EXACT_UNKNOWN)
        fdm_warn(ctx, FDM_WARN_NO_EXACT_SOLUTION,
                 "No exact solution is known, as %s, so the errors are null. Give one as "
                 "\"solution\", or sweep over nx to measure the error by comparing grids.",
                 why_no_solution(spec));
    return !spec->solution || fdm_check_solution(ctx, problem);
}
