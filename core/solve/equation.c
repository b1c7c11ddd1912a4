#include "solve/equation.h"

#include "problem/exact.h"

#include <math.h>
#include <string.h>

static fdm_band term_band(const fdm_problem *problem, size_t k, unsigned terms) {
    fdm_band zero = fdm_band_uniform(problem->m, problem->spec.periodic, (double[FDM_WIDTH]){0});
    if (k == FDM_NOW)
        return terms & FDM_TERM_M1 ? problem->level[k] : zero;
    double centre = problem->stencil.at[k][FDM_CENTRE];
    if (terms & FDM_TERM_L)
        return fdm_band_shift(&problem->level[k], terms & FDM_TERM_M2 ? 0 : -centre);
    return fdm_band_shift(&zero, terms & FDM_TERM_M2 ? centre : 0);
}

fdm_operator fdm_operator_of(const fdm_problem *problem, unsigned terms) {
    fdm_operator op = {.m = problem->m, .nt = problem->grid.nt};
    for (size_t k = 0; k < FDM_LEVELS; k++)
        op.level[k] = op.last[k] = term_band(problem, k, terms);
    if (problem->spec.final_level == FDM_FINAL_EXTRAPOLATED) {
        op.last[FDM_BEFORE] = fdm_band_combine(&op.level[FDM_BEFORE], -1, &op.level[FDM_NEXT]);
        op.last[FDM_NOW] = fdm_band_combine(&op.level[FDM_NOW], 2, &op.level[FDM_NEXT]);
    }
    return op;
}

const fdm_band *fdm_operator_block(const fdm_operator *op, size_t j, size_t k) {
    if (j + k == 0 || j + k > op->nt)
        return NULL;
    return j + 1 == op->nt ? &op->last[k] : &op->level[k];
}

void fdm_operator_apply(const fdm_operator *op, fdm_side side, const double *x, double *y) {
    for (size_t j = 0; j < op->nt; j++) {
        for (size_t k = 0; k < FDM_LEVELS; k++) {
            const fdm_band *block = fdm_operator_block(op, j, k);
            if (!block)
                continue;
            size_t row = j * op->m, column = (j + k - 1) * op->m;
            if (side == FDM_PLAIN)
                fdm_band_apply(block, side, x + column, y + row);
            else
                fdm_band_apply(block, side, x + row, y + column);
        }
    }
}

double fdm_operator_norm(const fdm_context *ctx, const fdm_operator *op) {
    double norm = 0;
    for (size_t j = op->nt < 2 ? 0 : op->nt - 2; j < op->nt; j++) {
        double sum = 0;
        for (size_t k = 0; k < FDM_LEVELS; k++) {
            const fdm_band *block = fdm_operator_block(op, j, k);
            sum += block ? fdm_band_norm(ctx, block) : 0;
        }
        norm = fmax(norm, sum);
    }
    return norm;
}

void fdm_end_terms(const fdm_problem *problem, size_t end, size_t count, const double *values,
                   double *out) {
    const double *reach = problem->reach[end];
    for (size_t n = 0; n < count; n++)
        out[n] = reach[FDM_BEFORE] * values[n] + reach[FDM_NOW] * values[n + 1] +
                 reach[FDM_NEXT] * values[n + 2];
}

static void set_to_minus(const fdm_context *ctx, const fdm_band *a, const double *x, double *out) {
    memset(out, 0, a->size * sizeof *out);
    fdm_band_apply(a, FDM_PLAIN, x, out);
    fdm_scale(ctx, a->size, -1, out);
}

static bool fill_end(fdm_context *ctx, const fdm_problem *problem, size_t end, fdm_right_side *m0) {
    size_t nt = m0->nt;
    double *values = m0->end[end];
    fdm_final_level rule = problem->spec.final_level;
    size_t known = rule == FDM_FINAL_MARCHED || rule == FDM_FINAL_EXACT ? nt + 2 : nt + 1;
    if (!fdm_end_values(ctx, problem, end, 0, known, values))
        return false;
    m0->largest_datum = fmax(m0->largest_datum, fdm_largest(ctx, nt + 1, values));
    if (rule == FDM_FINAL_EXTRAPOLATED)
        values[nt + 1] = 2 * values[nt] - values[nt - 1];
    fdm_end_terms(problem, end, nt, values, values);
    fdm_scale(ctx, nt, -1, values);
    return true;
}

bool fdm_right_side_create(fdm_context *ctx, const fdm_problem *problem, fdm_right_side *out) {
    size_t m = problem->m, nt = problem->grid.nt;
    *out = (fdm_right_side){
        m,
        nt,
        {fdm_new(ctx, nt + 2, sizeof(double)), fdm_new(ctx, nt + 2, sizeof(double))},
        fdm_doubles(ctx, m),
        fdm_new(ctx, m, sizeof(double)),
        0};
    const fdm_block *mark = fdm_mark(ctx);
    double *level = fdm_doubles(ctx, m);
    if (!out->end[FDM_LEFT] || !out->end[FDM_RIGHT] || !out->first || !out->last || !level ||
        !fdm_exact_level(ctx, problem, 0, fdm_select(m, 0), level))
        return false;
    out->largest_datum = fdm_largest(ctx, m, level);
    set_to_minus(ctx, &problem->level[FDM_BEFORE], level, out->first);
    if (problem->spec.final_level == FDM_FINAL_EXACT) {
        if (!fdm_exact_level(ctx, problem, nt + 1, fdm_select(m, 0), level))
            return false;
        fdm_right_side_close(ctx, out, problem, level);
    }
    fdm_rewind(ctx, mark);
    return fill_end(ctx, problem, FDM_LEFT, out) && fill_end(ctx, problem, FDM_RIGHT, out);
}

void fdm_right_side_close(const fdm_context *ctx, fdm_right_side *m0, const fdm_problem *problem,
                          const double *next_level) {
    set_to_minus(ctx, &problem->level[FDM_NEXT], next_level, m0->last);
}

void fdm_right_side_column(const fdm_right_side *m0, size_t j, double *out) {
    memset(out, 0, m0->m * sizeof *out);
    out[0] += m0->end[FDM_LEFT][j];
    out[m0->m - 1] += m0->end[FDM_RIGHT][j];
    for (size_t i = 0; j == 0 && i < m0->m; i++)
        out[i] += m0->first[i];
    for (size_t i = 0; j + 1 == m0->nt && i < m0->m; i++)
        out[i] += m0->last[i];
}

void fdm_right_side_fill(const fdm_right_side *m0, fdm_matrix *out) {
    for (size_t j = 0; j < m0->nt; j++)
        fdm_right_side_column(m0, j, fdm_column(out, j));
}
