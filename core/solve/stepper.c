#include "solve/stepper.h"

#include "problem/data.h"
#include "runtime/sizes.h"

#include <math.h>
#include <string.h>

/* Rows from `first` on, which wrap around the grid. */
static void gather(const double *level, size_t m, size_t first, size_t count, double *out) {
    size_t head = fdm_min(count, m - first);
    memcpy(out, level + first, head * sizeof *out);
    memcpy(out + head, level, (count - head) * sizeof *out);
}

static bool hold_source_factors(fdm_context *ctx, fdm_stepper *stepper) {
    const fdm_problem *problem = stepper->problem;
    if (!fdm_formula_separate(ctx, problem->spec.source, &stepper->source))
        return false;
    for (size_t p = 0; p < stepper->source.count; p++) {
        double *values = fdm_doubles(ctx, problem->m);
        const fdm_block *mark = fdm_mark(ctx);
        double *nodes = fdm_doubles(ctx, problem->m);
        if (!values || !nodes)
            return false;
        ctx->kernels->ramp(problem->m, (double)problem->first_node, 0, nodes);
        if (!fdm_formula_at(ctx, &problem->grid, stepper->source.space[p], "source",
                            (fdm_points){.nodes = nodes}, problem->m, values))
            return false;
        fdm_rewind(ctx, mark);
        stepper->source_in_x[p] = values;
    }
    return true;
}

static void take_account_of(fdm_stepper *stepper, size_t s) {
    const fdm_ready_stage *stage = &stepper->stages[s];
    size_t left = stepper->data_count, right = left + stage->data_rows[FDM_LEFT];
    stepper->places[s] = (fdm_data_places){{left, right}, right + stage->data_rows[FDM_RIGHT]};
    stepper->data_count =
        stepper->places[s].of_terms + (stepper->source.count > 0 ? stage->count : 0);
    stepper->term_count = fdm_max(stepper->term_count, stage->count);
    stepper->needs_whole_grid |= stage->solver != NULL;
    stepper->reach += stage->reach;
    stepper->halo = fdm_max(stepper->halo, stage->reach);
    stepper->extent = fdm_max(stepper->extent, fdm_stage_extent(stage));
    for (size_t t = 0; t < stage->count; t++)
        if (stage->terms[t].source)
            stepper->source_arrays = fdm_max(stepper->source_arrays, stage->terms[t].slot + 1);
}

bool fdm_stepper_create(fdm_context *ctx, const fdm_problem *problem, fdm_step_extent extent,
                        fdm_stepper *out) {
    const fdm_recurrence *recurrence = problem->recurrence;
    size_t count =
        extent == FDM_WHOLE_STEP ? recurrence->stage_count : recurrence->forcing_stage + 1;
    *out = (fdm_stepper){.problem = problem,
                         .stage_count = count,
                         .stages = fdm_new(ctx, count, sizeof *out->stages),
                         .places = fdm_new(ctx, count, sizeof *out->places)};
    if (!out->stages || !out->places || (problem->spec.source && !hold_source_factors(ctx, out)))
        return false;
    for (size_t s = 0; s < count; s++) {
        const fdm_stage *stage = &recurrence->stages[s];
        const fdm_ready_stage *twin = NULL;
        for (size_t earlier = 0; earlier < s; earlier++)
            if (fdm_same_left_side(stage, &recurrence->stages[earlier]))
                twin = &out->stages[earlier];
        bool unsolved = extent == FDM_KNOWN_TERMS && s + 1 == count;
        if (!fdm_stage_prepare(ctx, stage, out->source.count,
                               unsolved ? recurrence->forcing_factor : 0, twin, &out->stages[s]))
            return false;
        take_account_of(out, s);
    }
    return true;
}

fdm_cost fdm_stepper_cost(const fdm_problem *problem, double steps) {
    const fdm_recurrence *recurrence = problem->recurrence;
    const fdm_formula *source = problem->spec.source;
    double m = (double)problem->m, per_value = 0, sources = 0, terms = 0;
    fdm_cost cost = {0};
    for (size_t s = 0; s < recurrence->stage_count; s++) {
        const fdm_stage *stage = &recurrence->stages[s];
        double weights = 0, stage_sources = 0;
        for (size_t t = 0; t < stage->term_count; t++)
            weights += (double)(stage->terms[t].band.below + 1 + stage->terms[t].band.above);
        for (size_t d = 0; d < stage->data_count; d++)
            stage_sources += stage->data[d].is_source;
        /* A source is evaluated once a stage at most, but for the first step. */
        per_value += FDM_TIME_STAGE_NODE + FDM_TIME_STAGE_WEIGHT * (weights + stage_sources) +
                     (stage_sources > 0 ? fdm_formula_seconds(source) / 4 : 0);
        sources = fmax(sources, stage_sources);
        terms += (double)stage->term_count + stage_sources * FDM_MAX_PRODUCTS;
        if (!fdm_band_has_diagonal_inner_rows(&stage->left))
            cost = fdm_cost_add(cost, fdm_band_solver_cost(&stage->left, steps));
    }
    double arrays = (double)recurrence->slot_count +
                    (source ? FDM_MAX_PRODUCTS + 1 + fmax(sources, FDM_MAX_PRODUCTS) : 0);
    double small_parts = 512 * (terms + 2) + (source ? 1 << 15 : 0);
    return fdm_cost_add(
        cost,
        fdm_cost_loop(steps * (m * per_value + FDM_TIME_STAGE * (double)recurrence->stage_count),
                      arrays * (m + 3 * FDM_HALO) + small_parts));
}

/* What a stencil finds beyond a window's end: zeros, as the end's own terms are added apart, or the
 * other end of a periodic grid. That includes the entries which the kernels overwrite. */
static inline void fill_halo(const fdm_stepper *stepper, const fdm_window *window, bool both_sides,
                             double *x) {
    size_t n = window->count, halo = stepper->halo;
    if (window->has_end[FDM_RIGHT])
        for (size_t i = 0; i < halo || i == 0; i += FDM_PAD)
            memset(x + n + i, 0, FDM_PAD * sizeof *x);
    if (!window->has_end[FDM_LEFT])
        return;
    if (stepper->problem->spec.periodic) {
        for (size_t i = 0; i < halo; i++) {
            x[n + i] = x[i];
            x[-1 - (ptrdiff_t)i] = x[(ptrdiff_t)n - 1 - (ptrdiff_t)i];
        }
    } else if (both_sides) {
        memset(x - halo, 0, halo * sizeof *x);
    }
}

void fdm_window_load(const fdm_stepper *stepper, fdm_window *window, size_t slot,
                     const double *level) {
    gather(level, stepper->problem->m, window->first_row, window->count, window->slot[slot]);
    fill_halo(stepper, window, false, window->slot[slot]);
}

static bool prepare_source(fdm_context *ctx, const fdm_stepper *stepper, fdm_window *window) {
    const fdm_problem *problem = stepper->problem;
    for (size_t p = 0; p < stepper->source.count; p++)
        fdm_window_load(stepper, window, problem->recurrence->slot_count + p,
                        stepper->source_in_x[p]);
    if (stepper->source.count > 0) {
        window->weights = fdm_doubles(ctx, stepper->term_count * (2 * stepper->halo + 1));
        return window->weights != NULL;
    }
    window->nodes = fdm_doubles(ctx, window->count + stepper->source_arrays);
    if (!window->nodes)
        return false;
    window->source_level = window->nodes + window->count;
    size_t head = fdm_min(window->count, problem->m - window->first_row);
    ctx->kernels->ramp(head, (double)(problem->first_node + window->first_row), 0, window->nodes);
    ctx->kernels->ramp(window->count - head, 0, 0, window->nodes + head);
    for (size_t i = 0; i < stepper->source_arrays; i++)
        window->source_level[i] = NAN;
    return true;
}

bool fdm_window_create(fdm_context *ctx, const fdm_stepper *stepper, size_t first_row, size_t count,
                       bool has_left_end, bool has_right_end, fdm_window *out) {
    size_t slots = stepper->problem->recurrence->slot_count + stepper->source_arrays,
           terms = stepper->term_count;
    *out = (fdm_window){.first_row = first_row,
                        .count = count,
                        .has_end = {has_left_end, has_right_end},
                        .slot = fdm_new(ctx, slots, sizeof *out->slot),
                        .terms = fdm_new(ctx, terms, sizeof *out->terms),
                        .values = fdm_new(ctx, terms, sizeof *out->values),
                        .factors = fdm_doubles(ctx, terms)};
    if (!out->slot || !out->terms || !out->values || !out->factors)
        return false;
    for (size_t slot = 0; slot < slots; slot++) {
        out->slot[slot] = fdm_padded(ctx, count);
        if (!out->slot[slot])
            return false;
    }
    return stepper->source_arrays == 0 || prepare_source(ctx, stepper, out);
}

/* Moves the array that holds the source at this level, if there is one, to its place. */
static void reuse_source(const fdm_stepper *stepper, fdm_window *window, size_t place,
                         double level) {
    double **arrays = window->slot + stepper->problem->recurrence->slot_count;
    for (size_t i = 0; i < stepper->source_arrays; i++) {
        if (window->source_level[i] != level)
            continue;
        double *held = arrays[i];
        arrays[i] = arrays[place];
        window->source_level[i] = window->source_level[place];
        arrays[place] = held;
        window->source_level[place] = level;
        return;
    }
}

/* Neighbouring stages and steps often need the source at the same time. */
static bool evaluate_source(fdm_context *ctx, const fdm_stepper *stepper,
                            const fdm_ready_stage *stage, size_t from, fdm_window *window) {
    const fdm_problem *problem = stepper->problem;
    for (const fdm_ready_term *term = stage->terms; term < stage->terms + stage->count; term++)
        if (term->source)
            reuse_source(stepper, window, term->slot, (double)from + term->source->time);
    for (const fdm_ready_term *term = stage->terms; term < stage->terms + stage->count; term++) {
        double level = term->source ? (double)from + term->source->time : 0;
        if (!term->source || window->source_level[term->slot] == level)
            continue;
        double *values = window->slot[problem->recurrence->slot_count + term->slot];
        if (!fdm_formula_at(ctx, &problem->grid, problem->spec.source, "source",
                            (fdm_points){.nodes = window->nodes, .level = level}, window->count,
                            values))
            return false;
        fill_halo(stepper, window, false, values);
        window->source_level[term->slot] = level;
        window->largest_source =
            fmax(window->largest_source, ctx->kernels->largest(window->count, values));
    }
    return true;
}

/* Points the window's terms at their arrays, from row `first`. */
static inline void aim_terms(const fdm_stepper *stepper, size_t s, const fdm_step_data *data,
                             size_t first, fdm_window *window) {
    const fdm_ready_stage *stage = &stepper->stages[s];
    for (size_t t = 0; t < stage->count; t++) {
        const fdm_ready_term *term = &stage->terms[t];
        size_t slot = term->slot + (term->source ? stepper->problem->recurrence->slot_count : 0);
        window->values[t] = window->slot[slot];
        window->factors[t] = 1;
        window->terms[t] = term->inner;
        window->terms[t].values = window->slot[slot] + first;
        if (!term->source || stepper->source.count == 0)
            continue;
        double *weights = window->weights + t * (2 * stepper->halo + 1);
        double factor = data ? data->values[(stepper->places[s].of_terms + t) * data->stride] : 0;
        for (size_t j = 0; j <= term->inner.below + term->inner.above; j++)
            weights[j] = factor * term->inner.weights[j];
        window->terms[t].weights = weights;
        window->factors[t] = factor;
    }
}

static inline void close_end(const fdm_stepper *stepper, size_t s, const fdm_step_data *data,
                             size_t end, const fdm_window *window, double *out) {
    const fdm_ready_stage *stage = &stepper->stages[s];
    size_t n = window->count;
    if (stage->edge_rows[end] > 0)
        fdm_stage_edge_rows(stage, end, n, window->values, window->factors, out);
    for (size_t r = 0; data && r < stage->data_rows[end]; r++)
        out[end == FDM_LEFT ? r : n - 1 - r] +=
            data->values[(stepper->places[s].of_end[end] + r) * data->stride];
}

bool fdm_step(fdm_context *ctx, const fdm_stepper *stepper, fdm_window *window,
              const fdm_step_data *data, size_t spent) {
    size_t first = window->has_end[FDM_LEFT] ? 0 : spent / FDM_PAD * FDM_PAD;
    size_t count = window->count - first - (window->has_end[FDM_RIGHT] ? 0 : spent), target = 0;
    for (size_t s = 0; s < stepper->stage_count; s++) {
        const fdm_ready_stage *stage = &stepper->stages[s];
        if (window->nodes && data && !evaluate_source(ctx, stepper, stage, data->level, window))
            return false;
        target = stage->stage->target;
        double *out = window->slot[target];
        aim_terms(stepper, s, data, first, window);
        stage->sum(count, stage->count, window->terms, out + first);
        for (size_t end = 0; end < FDM_ENDS; end++)
            if (window->has_end[end])
                close_end(stepper, s, data, end, window, out);
        for (size_t end = 0; end < FDM_ENDS; end++)
            if (window->has_end[end] && stage->inverse[end].rows > 0)
                fdm_stage_solve_edge(stage, end, window->count, out);
        if (stage->solver && !fdm_band_solver_run(ctx, stage->solver, out))
            return false;
        fill_halo(stepper, window, stage->solver != NULL, out);
    }
    double *result = window->slot[target];
    size_t oldest = stepper->problem->levels - 2;
    window->slot[target] = window->slot[oldest];
    for (size_t slot = oldest; slot > 0; slot--)
        window->slot[slot] = window->slot[slot - 1];
    window->slot[0] = result;
    return true;
}
