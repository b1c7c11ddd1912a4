/* Steps are taken in blocks. For an explicit scheme on a long grid, a block is cut into strips of
 * rows. Each strip is copied, with a margin of one row for each step, into a window that fits the
 * L1 cache, and goes through the whole block there, independently of the others. The cut depends
 * only on m, so results do not depend on the number of threads. Otherwise the one strip is the
 * grid. A block reads one copy of the levels and writes another, so it can be run again to find
 * the step that overflowed. */
#include "solve/march.h"

#include "fdmatrix/team.h"
#include "kernels/kernels.h"
#include "problem/data.h"
#include "runtime/sizes.h"
#include "solve/stepper.h"

#include <math.h>
#include <string.h>

enum {
    BLOCK = 128,           /* steps */
    WINDOW_DOUBLES = 4608, /* all the levels of a window: 36 KiB */
    SLOW_ROWS = 1 << 13,   /* from here a single step is worth a deadline check */
};

/* Flushing subnormals to zero is harmless only when the data are far above them. */
static const double SMALLEST_FLUSHED_DATUM = 1e-200;

typedef struct {
    double *before, *now;
} levels;

typedef struct {
    const fdm_problem *problem;
    fdm_recorder *recorder;
    fdm_stepper stepper;
    size_t strips, strip_rows;
    levels from, to;
    double largest_datum;

    size_t level, steps; /* the block starts from `level` */
    double terms[FDM_ENDS][BLOCK + 2];
    atomic_bool overflowed;
} marcher;

/* Copies rows from `first` on, which wrap around the grid. */
static void gather(const double *level, size_t m, size_t first, size_t count, double *out) {
    size_t head = fdm_min(count, m - first);
    memcpy(out, level + first, head * sizeof *out);
    memcpy(out + head, level, (count - head) * sizeof *out);
}

static bool open_window(fdm_context *ctx, const marcher *march, const fdm_strip *strip,
                        fdm_window *window, size_t *margin) {
    size_t m = march->problem->m, after = m - strip->first_row - strip->rows,
           reach = fdm_round_up(march->steps, FDM_PAD);
    bool wraps = march->problem->spec.periodic && march->strips > 1;
    *margin = wraps ? reach : fdm_min(reach, strip->first_row);
    if (!fdm_window_create(ctx, &march->stepper,
                           *margin + strip->rows + (wraps ? reach : fdm_min(reach, after)), window))
        return false;
    window->has_end[FDM_LEFT] = !wraps && strip->first_row <= reach;
    window->has_end[FDM_RIGHT] = !wraps && after <= reach;
    size_t first = (strip->first_row + m - *margin) % m;
    gather(march->from.now, m, first, window->count, window->now);
    if (window->before)
        gather(march->from.before, m, first, window->count, window->before);
    return true;
}

static bool step_strip(fdm_context *ctx, marcher *march, size_t index) {
    size_t first_row = index * march->strip_rows, margin = 0;
    fdm_strip strip = {.index = index,
                       .first_row = first_row,
                       .rows = fdm_min(march->strip_rows, march->problem->m - first_row),
                       .first_level = march->level + 1,
                       .levels = march->steps};
    fdm_window window;
    if (!open_window(ctx, march, &strip, &window, &margin) ||
        (march->recorder && !fdm_strip_open(ctx, march->recorder, &strip)))
        return false;
    for (size_t step = 0; step < march->steps; step++) {
        fdm_step(&march->stepper, &window,
                 (double[]){march->terms[FDM_LEFT][step], march->terms[FDM_RIGHT][step]}, step);
        if (march->recorder && !fdm_strip_record(ctx, march->recorder, &strip,
                                                 strip.first_level + step, window.now + margin))
            return false;
        if (strip.rows > SLOW_ROWS && !fdm_proceed(ctx))
            return false;
    }
    /* Once a row is not finite it stays so, as every step multiplies it by its centre weight. */
    if (!isfinite(ctx->kernels->largest(strip.rows, window.now + margin)))
        march->overflowed = true;
    memcpy(march->to.now + first_row, window.now + margin, strip.rows * sizeof(double));
    if (window.before)
        memcpy(march->to.before + first_row, window.before + margin, strip.rows * sizeof(double));
    return true;
}

static bool strip_task(fdm_context *ctx, void *shared, size_t index) {
    marcher *march = shared;
    unsigned mode = fdm_flush_subnormals(march->largest_datum > SMALLEST_FLUSHED_DATUM);
    bool ok = step_strip(ctx, march, index);
    fdm_restore_subnormals(mode);
    return ok;
}

static bool run_block(fdm_context *ctx, marcher *march, size_t steps) {
    march->steps = steps;
    march->overflowed = false;
    return fdm_parallel(ctx, march->strips, strip_task, march);
}

static bool report_overflow(fdm_context *ctx, marcher *march) {
    size_t finite = 0, overflowing = march->steps;
    march->recorder = NULL;
    while (overflowing - finite > 1) {
        size_t middle = (finite + overflowing) / 2;
        if (!run_block(ctx, march, middle))
            return false;
        *(march->overflowed ? &overflowing : &finite) = middle;
    }
    size_t step = march->level + overflowing;
    return FDM_FAIL(ctx, FDM_OVERFLOW, NULL,
                    "The solution overflows double precision at step %zu of %zu (t = %.6g).", step,
                    march->problem->grid.nt, (double)step * march->problem->grid.tau);
}

static bool load_end_terms(fdm_context *ctx, marcher *march, size_t steps) {
    size_t absent = march->level == 0; /* there is no level -1, and a two-level scheme needs none */
    for (size_t end = 0; end < FDM_ENDS; end++) {
        double *values = march->terms[end];
        values[0] = 0;
        if (!fdm_end_values(ctx, march->problem, end, march->level + absent - 1, steps + 2 - absent,
                            values + absent))
            return false;
        march->largest_datum = fmax(march->largest_datum, fdm_largest(ctx, steps + 2, values));
        fdm_end_terms(march->problem, end, steps, values, values);
    }
    return true;
}

static bool advance_to(fdm_context *ctx, marcher *march, size_t level) {
    while (march->level < level) {
        size_t steps = fdm_min(BLOCK, level - march->level);
        if (!load_end_terms(ctx, march, steps) || !run_block(ctx, march, steps))
            return false;
        if (march->overflowed)
            return report_overflow(ctx, march);
        if (march->recorder)
            fdm_recorder_close_block(ctx, march->recorder, march->level + 1, steps);
        levels spare = march->from;
        march->from = march->to;
        march->to = spare;
        march->level += steps;
    }
    return true;
}

static void cut_into_strips(marcher *march) {
    size_t m = march->problem->m,
           widest = WINDOW_DOUBLES / (march->stepper.three_levels ? 3 : 2) - 2 * BLOCK;
    bool whole = march->stepper.solver.kind != FDM_LEVEL_DIAGONAL ||
                 m <= widest + 2 * (size_t)BLOCK ||
                 (march->recorder && march->recorder->balances[0]);
    march->strip_rows =
        whole ? m : fdm_round_up(fdm_pieces(m, fdm_round_up(fdm_pieces(m, widest), 2)), FDM_PAD);
    march->strips = fdm_pieces(m, march->strip_rows);
}

/* Leaves the marcher at level 0, with `storage` as one of its arrays. */
static bool begin(fdm_context *ctx, const fdm_problem *problem, fdm_recorder *recorder,
                  double *storage, marcher *march) {
    size_t m = problem->m;
    march->problem = problem;
    march->recorder = recorder;
    march->level = 0;
    if (!fdm_stepper_create(ctx, problem, &march->stepper))
        return false;
    cut_into_strips(march);
    size_t older = march->stepper.three_levels ? m : 0;
    march->from = (levels){fdm_doubles(ctx, older), storage};
    march->to = (levels){fdm_doubles(ctx, older), fdm_doubles(ctx, m)};
    if (!march->from.before || !march->to.before || !march->to.now ||
        !fdm_exact_level(ctx, problem, 0, fdm_select(m, 0), storage))
        return false;
    march->largest_datum = fdm_largest(ctx, m, storage);
    return !recorder || fdm_recorder_prepare(ctx, recorder, march->strips, BLOCK);
}

static void keep_level(const marcher *march, double *out) {
    if (march->from.now != out)
        memcpy(out, march->from.now, march->problem->m * sizeof *out);
}

bool fdm_start_level(fdm_context *ctx, const fdm_problem *problem, double *level) {
    if (!problem->spec.start.entry)
        return fdm_exact_level(ctx, problem, 1, fdm_select(problem->m, 0), level);
    const fdm_block *mark = fdm_mark(ctx);
    fdm_spec spec = problem->spec;
    spec.scheme = spec.start;
    spec.method = FDM_AUTO;
    fdm_problem first_step;
    marcher starter;
    if (!fdm_problem_create(ctx, &spec, &first_step) ||
        !begin(ctx, &first_step, NULL, level, &starter) || !advance_to(ctx, &starter, 1))
        return false;
    keep_level(&starter, level);
    fdm_rewind(ctx, mark);
    return true;
}

static bool start(fdm_context *ctx, marcher *march) {
    double *level = march->from.now;
    memcpy(march->from.before, level, march->problem->m * sizeof *level);
    march->level = 1;
    return fdm_start_level(ctx, march->problem, level) &&
           (!march->recorder || fdm_record_levels(ctx, march->recorder, 1, 1, level));
}

bool fdm_march(fdm_context *ctx, const fdm_problem *problem, fdm_recorder *recorder,
               fdm_right_side *m0, double *final, double *largest_datum) {
    const fdm_block *mark = fdm_mark(ctx);
    marcher march;
    if (!begin(ctx, problem, recorder, final, &march) ||
        (march.stepper.three_levels && !start(ctx, &march)) ||
        !advance_to(ctx, &march, problem->grid.nt))
        return false;
    keep_level(&march, final);
    *largest_datum = march.largest_datum;
    if (m0) {
        if (march.to.now == final)
            march.to.now = fdm_doubles(ctx, problem->m);
        if (!march.to.now || !advance_to(ctx, &march, problem->grid.nt + 1))
            return false;
        fdm_right_side_close(ctx, m0, problem, march.from.now);
    }
    fdm_rewind(ctx, mark);
    return true;
}

fdm_cost fdm_march_cost(const fdm_problem *problem) {
    double m = (double)problem->m, nt = (double)problem->grid.nt,
           datum = fdm_data_seconds(&problem->spec);
    const double *next = problem->stencil.at[FDM_NEXT];
    bool implicit = !fdm_stencil_is_explicit(&problem->stencil),
         three_levels = fdm_stencil_levels(&problem->stencil) == 3;
    /* Which solver an implicit level gets is known only after some work. Only a clearly dominant
     * diagonal is sure of the fast one. */
    bool may_pivot =
        implicit && fabs(next[FDM_WEST]) + fabs(next[FDM_EAST]) > 0.99 * fabs(next[FDM_CENTRE]);
    double per_value = may_pivot  ? (problem->spec.periodic ? 40e-9 : 10e-9)
                       : implicit ? 1.5e-9
                                  : 0.3e-9;
    double arrays = (three_levels ? 5 : 3) +
                    (implicit || problem->spec.start.entry ? 4 + FDM_BAND_LU_DOUBLES : 0);
    return fdm_cost_loop(nt * (m * per_value + 60e-9 + 2 * datum) + 3 * m * (datum + per_value),
                         arrays * m + 4 * WINDOW_DOUBLES);
}

bool fdm_right_side_complete(fdm_context *ctx, const fdm_problem *problem, fdm_right_side *out) {
    if (!fdm_right_side_create(ctx, problem, out))
        return false;
    if (problem->spec.final_level != FDM_FINAL_MARCHED)
        return true;
    const fdm_block *mark = fdm_mark(ctx);
    double *final = fdm_doubles(ctx, problem->m), largest_datum = 0;
    if (!final || !fdm_march(ctx, problem, NULL, out, final, &largest_datum))
        return false;
    fdm_rewind(ctx, mark);
    return true;
}
