/* Any two of cfl, nt and t_end fix the third. */
#include "fdmatrix/problem.h"

#include <math.h>

static const double DEFAULT_CFL = 0.9;

static bool near(double a, double b, double tolerance) {
    return fabs(a - b) <= tolerance * b;
}

/* Within this range no weight, power of h or norm leaves double precision. */
static bool check_scale(fdm_context *ctx, const char *name, double value, const char *field) {
    if (value >= 1e-30 && value <= 1e30)
        return true;
    return FDM_FAIL(ctx, FDM_INVALID, field,
                    "%s is %.3g, outside 1e-30 to 1e30. Choose other units.", name, value);
}

static bool count_steps(fdm_context *ctx, const fdm_grid_spec *spec, double cfl, fdm_grid *grid) {
    if (spec->nt > 0) {
        grid->nt = spec->nt;
        return true;
    }
    double steps = spec->t_end > 0
                       ? fmax(1, ceil(fabs(spec->velocity) * spec->t_end / (cfl * grid->h) - 1e-9))
                       : (double)spec->nx;
    if (steps > (double)spec->max_nt)
        return FDM_FAIL(ctx, FDM_TOO_LARGE, spec->t_end > 0 ? "t_end" : "nx",
                        "This needs nt = %.10g steps; the limit max-nt is %zu. Lower t_end or nx, "
                        "or raise cfl.",
                        steps, spec->max_nt);
    grid->nt = (size_t)steps;
    return true;
}

bool fdm_grid_resolve(fdm_context *ctx, const fdm_grid_spec *spec, fdm_grid *out) {
    double speed = fabs(spec->velocity), asked = spec->cfl > 0 ? spec->cfl : DEFAULT_CFL;
    fdm_grid grid = {.nx = spec->nx,
                     .h = spec->length / (double)spec->nx,
                     .velocity = spec->velocity,
                     .length = spec->length};
    if (!check_scale(ctx, "The speed |velocity|", speed, "velocity") ||
        !check_scale(ctx, "The space step length/nx", grid.h, "length") ||
        !count_steps(ctx, spec, asked, &grid))
        return false;

    if (spec->t_end > 0) {
        grid.t_end = spec->t_end;
        grid.tau = spec->t_end / (double)grid.nt;
        grid.cfl = speed * grid.tau / grid.h;
        if (spec->nt > 0 && spec->cfl > 0 && !near(grid.cfl, asked, 1e-9))
            return FDM_FAIL(ctx, FDM_INVALID, "cfl",
                            "cfl, nt and t_end disagree: nt and t_end give cfl %.12g, not %.12g. "
                            "Send only two of them.",
                            grid.cfl, asked);
        /* Rounding must not move a scheme off the cfl asked for, or off 1. */
        bool derived_only = spec->nt > 0 && spec->cfl == 0;
        if (!derived_only && near(grid.cfl, asked, 1e-12))
            grid.cfl = asked;
        else if (near(grid.cfl, 1, 1e-12))
            grid.cfl = 1;
        if (derived_only)
            asked = grid.cfl;
    } else {
        grid.cfl = asked;
        grid.tau = asked * grid.h / speed;
        grid.t_end = (double)grid.nt * grid.tau;
    }
    grid.asked_cfl = asked;
    grid.sigma = copysign(grid.cfl, spec->velocity);
    *out = grid;
    return check_scale(ctx, "The time step", grid.tau, spec->t_end > 0 ? "t_end" : "cfl");
}
