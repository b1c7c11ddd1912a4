/* From a spec to the matrices of the three time levels. */
#include "fdmatrix/problem.h"

#include "linalg/band.h"
#include "problem/data.h"

#include <math.h>
#include <string.h>

bool fdm_check_initial(fdm_context *ctx, const fdm_spec *spec) {
    size_t count = spec->initial.count, nx = spec->grid.nx;
    if (spec->initial.formula || count == nx + 1 || (spec->periodic && count == nx))
        return true;
    return FDM_FAIL(ctx, FDM_INVALID, "initial",
                    "There are %zu samples, but nx = %zu needs %zu, one for each node%s. Send that "
                    "many, or change nx.",
                    count, nx, nx + 1, spec->periodic ? " (the last may be left out)" : "");
}

bool fdm_check_end(fdm_context *ctx, const fdm_spec *spec, size_t end, size_t nt) {
    const fdm_end *given = &spec->end[end];
    if (!fdm_end_has_data(given) && end == fdm_inflow_end(spec))
        return FDM_FAIL(ctx, FDM_INVALID, fdm_end_field(end),
                        "The flow enters at this end, as the velocity is %s, so it needs values: "
                        "\"exact\", a number, a formula in t, or samples.",
                        end == FDM_LEFT ? "positive" : "negative");
    if (nt > 0 && given->kind == FDM_END_GIVEN && !given->data.formula &&
        given->data.count != nt + 1)
        return FDM_FAIL(ctx, FDM_INVALID, fdm_end_field(end),
                        "There are %zu samples, but nt = %zu needs %zu, one for each level from t "
                        "= 0. Send that many, or change nt.",
                        given->data.count, nt, nt + 1);
    return true;
}

bool fdm_check_method(fdm_context *ctx, const fdm_spec *spec) {
    if (spec->method == FDM_SUBSTITUTION && spec->final_level != FDM_FINAL_MARCHED)
        return FDM_FAIL(ctx, FDM_INVALID, "method",
                        "Substitution steps forward in time, so it needs final_level \"marched\". "
                        "Use method \"auto\" with this final level.");
    return true;
}

static bool has_outflow(const fdm_spec *spec) {
    return spec->end[FDM_LEFT].kind == FDM_END_OUTFLOW ||
           spec->end[FDM_RIGHT].kind == FDM_END_OUTFLOW;
}

static void build_end(fdm_problem *problem, size_t end, size_t level, double box_scale) {
    double *row = end == FDM_LEFT ? problem->level[level].first : problem->level[level].last;
    size_t outer = end == FDM_LEFT ? FDM_WEST : FDM_EAST;
    double weight = problem->stencil.at[level][outer];
    switch (problem->spec.end[end].kind) {
    case FDM_END_OUTFLOW:
        for (size_t place = 0; place < FDM_WIDTH; place++)
            row[place] = box_scale * problem->box.at[level][place] + 0.0;
        break;
    case FDM_END_EXTRAPOLATED:
        row[FDM_CENTRE] += 2 * weight;
        row[FDM_EAST - outer] -= weight;
        break;
    default:
        problem->reach[end][level] = weight;
    }
}

static void build_levels(fdm_problem *problem) {
    problem->first_node = problem->spec.periodic ? 0 : 1;
    problem->m = problem->grid.nx - problem->first_node;
    memset(problem->reach, 0, sizeof problem->reach);
    /* A custom scheme may be written at any scale, and its outflow row must match that. */
    double box_scale = problem->spec.scheme.entry
                           ? 1
                           : problem->grid.tau * fdm_stencil_time_weight(&problem->stencil);
    for (size_t level = 0; level < FDM_LEVELS; level++) {
        problem->level[level] =
            fdm_band_uniform(problem->m, problem->spec.periodic, problem->stencil.at[level]);
        for (size_t end = 0; end < FDM_ENDS && !problem->spec.periodic; end++)
            build_end(problem, end, level, box_scale == 0 ? 1 : box_scale);
    }
}

void fdm_problem_set_stencil(fdm_problem *problem, const fdm_stencil *stencil) {
    problem->spec.scheme = (fdm_scheme){0};
    problem->stencil = *stencil;
    build_levels(problem);
}

bool fdm_weights_on(fdm_context *ctx, const fdm_scheme *scheme, const fdm_grid *grid,
                    fdm_stencil *out) {
    return fdm_scheme_evaluate(ctx, scheme, grid->velocity, grid->h, 1, &grid->tau, &grid->cfl,
                               out);
}

static bool weigh(fdm_context *ctx, const fdm_scheme *scheme, const fdm_grid *grid,
                  fdm_stencil *out) {
    if (!fdm_weights_on(ctx, scheme, grid, out))
        return false;
    for (const fdm_weight_name *weight = fdm_weight_names; weight < fdm_weight_names + FDM_POINTS;
         weight++)
        if (!(fabs(out->point[weight->point]) <= 1e300))
            return FDM_FAIL(ctx, FDM_INVALID, weight->field,
                            "The weight %s is not finite, or is above 1e300, at h = %.6g, tau = "
                            "%.6g, cfl = %.6g. Check its formula.",
                            weight->name, grid->h, grid->tau, grid->cfl);
    if (fdm_stencil_size(out) == 0)
        return FDM_FAIL(ctx, FDM_INVALID, "scheme",
                        "Every weight is 0, so there is no equation. Give some, as in {\"alpha\": "
                        "1, \"beta\": \"cfl-1\", \"epsilon\": \"-cfl\"}.");
    return true;
}

static bool weigh_outflow_row(fdm_context *ctx, fdm_problem *problem) {
    const fdm_block *mark = fdm_mark(ctx);
    fdm_scheme box;
    bool ok = fdm_scheme_from_catalogue(ctx, fdm_catalogue_find("box"), &box) &&
              weigh(ctx, &box, &problem->grid, &problem->box);
    fdm_rewind(ctx, mark);
    return ok;
}

bool fdm_problem_create(fdm_context *ctx, const fdm_spec *spec, fdm_problem *out) {
    *out = (fdm_problem){.spec = *spec};
    if (!fdm_grid_resolve(ctx, &spec->grid, &out->grid) ||
        !weigh(ctx, &spec->scheme, &out->grid, &out->stencil) || !fdm_check_initial(ctx, spec) ||
        !fdm_check_end(ctx, spec, FDM_LEFT, out->grid.nt) ||
        !fdm_check_end(ctx, spec, FDM_RIGHT, out->grid.nt) || !fdm_check_method(ctx, spec) ||
        (has_outflow(spec) && !weigh_outflow_row(ctx, out)))
        return false;
    build_levels(out);
    if (spec->final_level == FDM_FINAL_EXTRAPOLATED && out->grid.nt < 2)
        return FDM_FAIL(ctx, FDM_INVALID, "final_level",
                        "Extrapolating needs two levels, and nt is 1. Raise nt, or choose another "
                        "final level.");
    if (spec->method == FDM_SCHUR && !fdm_problem_is_sylvester(out))
        return FDM_FAIL(ctx, FDM_INVALID, "method",
                        "The Schur method needs L = 0, but %s. Use method \"banded\" or \"auto\".",
                        has_outflow(spec)
                            ? "an outflow end makes L non-zero"
                            : "this scheme has a corner weight (zeta, eta, theta or vartheta)");
    return true;
}

bool fdm_problem_is_sylvester(const fdm_problem *problem) {
    return !fdm_stencil_has_corners(&problem->stencil) && !has_outflow(&problem->spec);
}

fdm_band fdm_problem_time_band(const fdm_problem *problem) {
    double alpha = problem->stencil.at[FDM_NEXT][FDM_CENTRE],
           gamma = problem->stencil.at[FDM_BEFORE][FDM_CENTRE];
    fdm_band band = fdm_band_uniform(problem->grid.nt, false, (double[]){gamma, 0, alpha});
    if (problem->spec.final_level == FDM_FINAL_EXTRAPOLATED) {
        band.last[FDM_WEST] -= alpha;
        band.last[FDM_CENTRE] += 2 * alpha;
    }
    return band;
}

double fdm_row_position(const fdm_problem *problem, size_t row) {
    return (double)(problem->first_node + row) * problem->grid.h;
}

double fdm_column_time(const fdm_problem *problem, size_t column) {
    return (double)(column + 1) * problem->grid.tau;
}
