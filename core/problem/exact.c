/* The solution is constant along characteristics, so it depends only on the foot of the one through
 * a point: node - sigma * level, in grid steps. */
#include "problem/exact.h"

#include "fdmatrix/team.h"
#include "kernels/kernels.h"
#include "problem/data.h"
#include "runtime/sizes.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    BATCH = 512,     /* feet held at a time */
    SHARE = 1 << 15, /* values worth handing to another thread */
};

/* How far the solution has moved by this level. Rounding must not move a jump off its node. */
static double travel(const fdm_problem *problem, size_t level) {
    double steps = problem->grid.sigma * (double)level, whole = rint(steps);
    if (fabs(steps - whole) <= 1e-14 * fabs(steps))
        steps = whole;
    return problem->spec.periodic ? fmod(steps, (double)problem->grid.nx) : steps;
}

/* The multiple of nx that brings a node's foot into [0, nx). */
static double wrapping(const fdm_problem *problem, double node, double moved) {
    double nx = (double)problem->grid.nx;
    return problem->spec.periodic ? -nx * floor((node - ceil(moved)) / nx) : 0;
}

/* A foot beyond the inflow end belongs to a characteristic that entered there after t = 0. */
static double beyond_inflow(const fdm_problem *problem, double foot) {
    return problem->grid.velocity > 0 ? -foot : foot - (double)problem->grid.nx;
}

/* Overwrites `feet`. */
static bool values_at(fdm_context *ctx, const fdm_problem *problem, size_t count, double *feet,
                      double *out) {
    size_t inflow = fdm_inflow_end(&problem->spec);
    if (problem->spec.end[inflow].kind != FDM_END_GIVEN)
        return fdm_initial_at(ctx, problem, count, feet, out);
    for (size_t first = 0, end = 0; first < count; first = end) {
        bool entered = beyond_inflow(problem, feet[first]) > 0;
        for (; end < count && (beyond_inflow(problem, feet[end]) > 0) == entered; end++)
            if (entered)
                feet[end] = beyond_inflow(problem, feet[end]);
        double step = problem->grid.h / fabs(problem->grid.velocity);
        if (!(entered ? fdm_given_end_at(ctx, problem, inflow, end - first, feet + first, step,
                                         out + first)
                      : fdm_initial_at(ctx, problem, end - first, feet + first, out + first)))
            return false;
    }
    return true;
}

bool fdm_exact_rows(fdm_context *ctx, const fdm_problem *problem, size_t level, ptrdiff_t first,
                    size_t count, double *out) {
    _Alignas(64) double feet[BATCH];
    double moved = travel(problem, level);
    for (size_t done = 0, n = 0; done < count; done += n) {
        double node = (double)first + (double)(problem->first_node + done);
        node += wrapping(problem, node, moved);
        n = fdm_min(BATCH, count - done);
        if (problem->spec.periodic)
            n = fdm_min(n, problem->grid.nx - (size_t)(node - ceil(moved)));
        ctx->kernels->ramp(n, node, moved, feet);
        if (!values_at(ctx, problem, n, feet, out + done))
            return false;
    }
    return true;
}

/* The kept rows numbered first to first + count - 1. */
static bool exact_kept(fdm_context *ctx, const fdm_problem *problem, size_t level,
                       fdm_selection rows, size_t first, size_t count, double *out) {
    if (rows.kept == rows.total)
        return fdm_exact_rows(ctx, problem, level, (ptrdiff_t)first, count, out);
    double feet[BATCH], moved = travel(problem, level);
    for (size_t done = 0; done < count; done += BATCH) {
        size_t n = fdm_min(BATCH, count - done);
        for (size_t i = 0; i < n; i++) {
            double node =
                (double)(problem->first_node + fdm_selected_index(rows, first + done + i));
            feet[i] = node + wrapping(problem, node, moved) - moved;
        }
        if (!values_at(ctx, problem, n, feet, out + done))
            return false;
    }
    return true;
}

/* Entries of a matrix, column by column. */
typedef struct {
    const fdm_problem *problem;
    fdm_selection rows, columns;
    size_t first_level;
    double *out;
} sampling;

static bool sample_share(fdm_context *ctx, void *shared, size_t index) {
    const sampling *s = shared;
    size_t height = s->rows.kept, end = fdm_min((index + 1) * SHARE, height * s->columns.kept);
    for (size_t at = index * SHARE, n = 0; at < end; at += n) {
        n = fdm_min(end - at, height - at % height);
        size_t level = s->first_level + fdm_selected_index(s->columns, at / height);
        if (!exact_kept(ctx, s->problem, level, s->rows, at % height, n, s->out + at))
            return false;
    }
    return true;
}

static bool sample(fdm_context *ctx, sampling s) {
    return fdm_parallel(ctx, fdm_pieces(s.rows.kept * s.columns.kept, SHARE), sample_share, &s);
}

bool fdm_exact_level(fdm_context *ctx, const fdm_problem *problem, size_t level, fdm_selection rows,
                     double *out) {
    return sample(ctx, (sampling){problem, rows, fdm_select(1, 0), level, out});
}

bool fdm_exact_matrix(fdm_context *ctx, const fdm_problem *problem, fdm_selection rows,
                      fdm_selection columns, fdm_matrix *out) {
    return sample(ctx, (sampling){problem, rows, columns, 1, out->data});
}

bool fdm_end_values(fdm_context *ctx, const fdm_problem *problem, size_t end, size_t first,
                    size_t count, double *out) {
    bool given = problem->spec.end[end].kind == FDM_END_GIVEN;
    if (!given && fdm_largest(ctx, FDM_LEVELS, problem->reach[end]) == 0) {
        memset(out, 0, count * sizeof *out);
        return true;
    }
    double places[BATCH], node = end == FDM_LEFT ? 0 : (double)problem->grid.nx;
    for (size_t done = 0; done < count; done += BATCH) {
        size_t n = fdm_min(BATCH, count - done);
        for (size_t i = 0; i < n; i++)
            places[i] =
                given ? (double)(first + done + i) : node - travel(problem, first + done + i);
        if (!(given ? fdm_given_end_at(ctx, problem, end, n, places, problem->grid.tau, out + done)
                    : values_at(ctx, problem, n, places, out + done)))
            return false;
    }
    return true;
}

bool fdm_exact_period(const fdm_problem *problem, size_t most, fdm_period *period) {
    /* A foot that is reused differs from a recomputed one by rounding, which matters at a jump. */
    if (fdm_data_roughness(&problem->spec) == FDM_JUMPS)
        return false;
    for (size_t levels = 1; levels <= most; levels++) {
        double steps = problem->grid.sigma * (double)levels, whole = rint(steps);
        if (fabs(steps - whole) <= 2 * DBL_EPSILON * fabs(steps) && fabs(whole) < 1e9) {
            *period = (fdm_period){levels, (ptrdiff_t)whole};
            return true;
        }
    }
    return false;
}
