#include "solve/stepper.h"

#include "kernels/kernels.h"
#include "linalg/condition.h"

bool fdm_stepper_create(fdm_context *ctx, const fdm_problem *problem, fdm_stepper *out) {
    if (!fdm_level_solver_create(ctx, &problem->level[FDM_NEXT], &out->solver))
        return false;
    if (!fdm_accept_condition(ctx, "A+, the matrix of the new time level,",
                              out->solver.condition)) {
        fdm_explain(
            ctx, "The scheme cannot be stepped on this grid. Change theta, alpha or zeta, the cfl "
                 "number, nx or the boundary; or choose another final_level, which does not step.");
        return false;
    }
    out->kernels = ctx->kernels;
    out->before = fdm_band_divide(&problem->level[FDM_BEFORE], -out->solver.scale);
    out->now = fdm_band_divide(&problem->level[FDM_NOW], -out->solver.scale);
    out->three_levels = fdm_stencil_levels(&problem->stencil) == 3;
    return true;
}

bool fdm_window_create(fdm_context *ctx, const fdm_stepper *stepper, size_t count,
                       fdm_window *out) {
    *out = (fdm_window){stepper->three_levels ? fdm_padded(ctx, count) : NULL,
                        fdm_padded(ctx, count),
                        fdm_padded(ctx, count),
                        count,
                        {true, true}};
    return out->now && out->next && (out->before || !stepper->three_levels);
}

static double right_side(const fdm_stepper *stepper, const fdm_window *w, size_t end, double term) {
    double sum = fdm_band_end_row(&stepper->now, end == FDM_RIGHT, w->count, w->now);
    if (w->before)
        sum += fdm_band_end_row(&stepper->before, end == FDM_RIGHT, w->count, w->before);
    return sum - term / stepper->solver.scale;
}

/* Only an outflow row, which refers to its neighbour, is not already solved. */
static void solve_end_rows(const fdm_band *next, const fdm_window *w) {
    double *x = w->next, *last = x + w->count - 1;
    if (w->has_end[FDM_LEFT] && next->first[FDM_EAST] != 0)
        x[0] -= next->first[FDM_EAST] * x[1];
    if (w->has_end[FDM_LEFT] && next->first[FDM_CENTRE] != 1)
        x[0] /= next->first[FDM_CENTRE];
    if (w->has_end[FDM_RIGHT] && next->last[FDM_WEST] != 0)
        last[0] -= next->last[FDM_WEST] * last[-1];
    if (w->has_end[FDM_RIGHT] && next->last[FDM_CENTRE] != 1)
        last[0] /= next->last[FDM_CENTRE];
}

void fdm_step(const fdm_stepper *stepper, fdm_window *window, const double terms[FDM_ENDS],
              size_t spent) {
    size_t first = window->has_end[FDM_LEFT] ? 0 : spent / FDM_PAD * FDM_PAD;
    size_t count = window->count - first - (window->has_end[FDM_RIGHT] ? 0 : spent);
    double *next = window->next;
    if (window->before)
        stepper->kernels->step3(count, stepper->now.inner, window->now + first,
                                stepper->before.inner, window->before + first, next + first);
    else
        stepper->kernels->step2(count, stepper->now.inner, window->now + first, next + first);

    if (window->has_end[FDM_LEFT])
        next[0] = right_side(stepper, window, FDM_LEFT, terms[FDM_LEFT]);
    if (window->has_end[FDM_RIGHT])
        next[window->count - 1] = right_side(stepper, window, FDM_RIGHT, terms[FDM_RIGHT]);
    if (stepper->solver.kind == FDM_LEVEL_DIAGONAL)
        solve_end_rows(&stepper->solver.band, window);
    else
        fdm_level_solve(&stepper->solver, stepper->kernels, next);

    window->next = window->before ? window->before : window->now;
    if (window->before)
        window->before = window->now;
    window->now = next;
}
