/* The cfl numbers at which a scheme is stable, found by a scan and bisection. */
#include "analysis/accuracy.h"
#include "analysis/stability.h"

#include <math.h>
#include <string.h>

enum { SCAN = 400, MAX_POINTS = SCAN + 3 };

static double time_step(const fdm_grid *grid, double cfl) {
    return cfl == grid->cfl ? grid->tau : cfl * grid->h / fabs(grid->velocity);
}

bool fdm_stencil_at_cfl(fdm_context *ctx, const fdm_problem *problem, double cfl,
                        fdm_stencil *out) {
    double tau = time_step(&problem->grid, cfl);
    return fdm_scheme_evaluate(ctx, &problem->spec.scheme, problem->grid.velocity, problem->grid.h,
                               1, &tau, &cfl, out);
}

static bool stable_at(fdm_context *ctx, const fdm_problem *problem, double cfl, bool *stable) {
    fdm_stencil stencil;
    if (!fdm_stencil_at_cfl(ctx, problem, cfl, &stencil))
        return false;
    *stable = fdm_is_stable(&stencil);
    return true;
}

/* Most limits are round numbers, so the result is the shortest decimal that is stable and close. */
static bool find_edge(fdm_context *ctx, const fdm_problem *problem, double inside, double outside,
                      double *edge) {
    bool stable = false;
    while (fabs(outside - inside) > 1e-9 * inside) {
        double middle = (inside + outside) / 2;
        if (!stable_at(ctx, problem, middle, &stable))
            return false;
        *(stable ? &inside : &outside) = middle;
    }
    for (int digits = 0; digits <= 9; digits++) {
        double scale = pow(10, digits);
        *edge = rint(inside * scale) / scale;
        if (fabs(*edge - inside) > 2e-7 * fmin(1, inside))
            continue;
        if (!stable_at(ctx, problem, *edge, &stable))
            return false;
        if (stable)
            return true;
    }
    *edge = inside;
    return true;
}

static void insert_point(double *points, size_t *count, double cfl) {
    size_t at = 0;
    while (at < *count && points[at] < cfl)
        at++;
    if (at == 0 || at == *count || points[at] == cfl)
        return;
    memmove(points + at + 1, points + at, (*count - at) * sizeof *points);
    points[at] = cfl;
    ++*count;
}

bool fdm_stable_parts(fdm_context *ctx, const fdm_problem *problem, double low, double high,
                      fdm_cfl_ranges *out) {
    const fdm_grid *grid = &problem->grid;
    double cfl[MAX_POINTS] = {low}, tau[MAX_POINTS] = {0}, ratio = pow(high / low, 1.0 / SCAN);
    size_t count = SCAN + 1;
    for (size_t i = 1; i < count; i++)
        cfl[i] = i == SCAN ? high : fmin(cfl[i - 1] * ratio, high);
    /* A scheme may be stable at just one of these. */
    insert_point(cfl, &count, 1);
    insert_point(cfl, &count, grid->cfl);
    for (size_t i = 0; i < count; i++)
        tau[i] = time_step(grid, cfl[i]);
    fdm_stencil stencils[MAX_POINTS];
    if (!fdm_scheme_evaluate(ctx, &problem->spec.scheme, grid->velocity, grid->h, count, tau, cfl,
                             stencils))
        return false;

    out->tied = false;
    out->count = 0;
    bool was_stable = false;
    for (size_t i = 0; i < count; i++) {
        bool stable = fdm_is_stable(&stencils[i]);
        if (stable && !was_stable) {
            out->range[out->count].low = low;
            out->range[out->count++].high = high;
        }
        if (i > 0 && stable != was_stable) {
            double *edge =
                stable ? &out->range[out->count - 1].low : &out->range[out->count - 1].high;
            if (!find_edge(ctx, problem, cfl[stable ? i : i - 1], cfl[stable ? i - 1 : i], edge))
                return false;
            *edge = fmin(fmax(*edge, low), high);
        }
        was_stable = stable;
    }
    return true;
}

static bool depends_on_tau(const fdm_scheme *scheme) {
    for (size_t point = 0; point < FDM_POINTS; point++)
        for (size_t variable = FDM_VAR_TAU;
             scheme->weight[point] && variable < FDM_WEIGHT_VARIABLES; variable++)
            if (fdm_formula_uses(scheme->weight[point], variable))
                return true;
    return false;
}

bool fdm_stable_ranges(fdm_context *ctx, const fdm_problem *problem, fdm_cfl_ranges *out) {
    const double low = 0.01, high = 100, nearby = 0.99;
    const fdm_grid *grid = &problem->grid;
    fdm_stencil moved;
    if (!fdm_stencil_at_cfl(ctx, problem, nearby * grid->cfl, &moved))
        return false;
    out->count = 0;
    out->tied =
        !depends_on_tau(&problem->spec.scheme) || (fdm_order(&problem->stencil, grid->sigma) > 0 &&
                                                   fdm_order(&moved, nearby * grid->sigma) == 0);
    if (out->tied)
        return true;
    if (!fdm_stable_parts(ctx, problem, low, high, out))
        return false;
    if (out->count > 0 && out->range[0].low == low)
        out->range[0].low = 0;
    if (out->count > 0 && out->range[out->count - 1].high == high)
        out->range[out->count - 1].high = INFINITY;
    return true;
}
