/* The inner rows of a well-behaved A+ factor as d (1 - up z^-1)(1 - down z), where z shifts by one
 * node and both roots are below 1 in modulus. Two constant recurrences, with no division, then
 * satisfy every inner row. The modes up^i and down^(m-1-i) leave those rows alone, so the right
 * amounts of them satisfy the two end rows as well, whether these hold data, an outflow condition
 * or a periodic wrap. Any other A+ is factored with pivoting. */
#include "solve/level_solver.h"

#include "kernels/kernels.h"

#include <math.h>

/* The most that the recurrences may magnify rounding errors before pivoting takes over. */
static const double MAX_LOSS = 1e5;

/* What an end row makes of a mode, relative to the row's size. */
static double response(const fdm_level_solver *s, size_t end, size_t mode, double *row_size) {
    size_t i = end == FDM_LEFT ? 0 : s->band.size - 1;
    double sum = 0;
    *row_size = 0;
    for (size_t place = 0; place < FDM_WIDTH; place++) {
        size_t column = fdm_band_column(&s->band, i, place),
               distance = mode == FDM_LEFT ? column : s->band.size - 1 - column;
        double entry = fdm_band_entry(&s->band, i, place);
        if (entry != 0)
            sum += entry * pow(mode == FDM_LEFT ? s->up : s->down, (double)distance);
        *row_size += fabs(entry);
    }
    return sum / *row_size;
}

static bool factor_inner_rows(const fdm_band *next, fdm_level_solver *s) {
    double centre = next->inner[FDM_CENTRE], west = next->inner[FDM_WEST] / centre,
           east = next->inner[FDM_EAST] / centre;
    if (!(fabs(west + east) < 1))
        return false;
    double d = (1 + sqrt(1 - 4 * west * east)) / 2;
    s->up = -west / d;
    s->down = -east / d;
    s->scale = d * centre;
    s->band = fdm_band_divide(next, s->scale);

    double g[FDM_ENDS][FDM_ENDS], size[FDM_ENDS];
    for (size_t end = 0; end < FDM_ENDS; end++)
        for (size_t mode = 0; mode < FDM_ENDS; mode++)
            g[end][mode] = response(s, end, mode, &size[end]);
    double determinant = g[0][0] * g[1][1] - g[0][1] * g[1][0];
    for (size_t mode = 0; mode < FDM_ENDS; mode++)
        for (size_t end = 0; end < FDM_ENDS; end++)
            s->mix[mode][end] =
                (mode == end ? 1 : -1) * g[1 - end][1 - mode] / determinant / size[end];
    double gain = 1 / fmin((1 - s->up) * (1 - s->down), (1 + s->up) * (1 + s->down));
    s->condition =
        gain * (fabs(g[0][0]) + fabs(g[0][1]) + fabs(g[1][0]) + fabs(g[1][1])) / fabs(determinant);
    return gain > 0 && s->condition <= MAX_LOSS;
}

static bool tabulate_mode(fdm_context *ctx, fdm_level_solver *s, size_t end) {
    double root = end == FDM_LEFT ? s->up : s->down, power = 1;
    /* Past this length the mode is far below rounding. */
    size_t length = (size_t)fmin((double)s->band.size, 1 + log(1e-20) / log(fabs(root)));
    s->mode_length[end] = length;
    s->mode[end] = fdm_doubles(ctx, length);
    for (size_t i = 0; s->mode[end] && i < length; i++) {
        s->mode[end][end == FDM_LEFT ? i : length - 1 - i] = power;
        power *= root;
    }
    return s->mode[end] != NULL;
}

bool fdm_level_solver_create(fdm_context *ctx, const fdm_band *next, fdm_level_solver *out) {
    *out = (fdm_level_solver){.kind = FDM_LEVEL_DIAGONAL,
                              .band = *next,
                              .scale = next->inner[FDM_CENTRE],
                              .condition = INFINITY};
    if (next->inner[FDM_WEST] == 0 && next->inner[FDM_EAST] == 0) {
        if (out->scale == 0)
            return true;
        out->band = fdm_band_divide(next, out->scale);
        out->condition = 1;
        return true;
    }
    out->kind = FDM_LEVEL_RECURRENCE;
    if (factor_inner_rows(next, out))
        return tabulate_mode(ctx, out, FDM_LEFT) && tabulate_mode(ctx, out, FDM_RIGHT);
    out->kind = FDM_LEVEL_LU;
    out->scale = ldexp(1, -fdm_unit_exponent(fdm_band_largest(ctx, next)));
    out->band = fdm_band_divide(next, out->scale);
    return fdm_band_factor(ctx, &out->band, &out->lu, &out->condition);
}

void fdm_level_solve(const fdm_level_solver *solver, const fdm_kernels *kernels, double *x) {
    if (solver->kind == FDM_LEVEL_LU) {
        fdm_band_solve(&solver->lu, FDM_PLAIN, x);
        return;
    }
    size_t m = solver->band.size;
    double left = x[0], right = x[m - 1];
    kernels->recur(m, solver->up, solver->down, x);
    left -= fdm_band_end_row(&solver->band, false, m, x);
    right -= fdm_band_end_row(&solver->band, true, m, x);
    for (size_t end = 0; end < FDM_ENDS; end++) {
        size_t length = solver->mode_length[end];
        kernels->add_multiple(
            length, solver->mix[end][FDM_LEFT] * left + solver->mix[end][FDM_RIGHT] * right,
            solver->mode[end], end == FDM_LEFT ? x : x + m - length);
    }
}
