/* Bartels and Stewart's method, or least squares on the Kronecker form. */
#include "fdmatrix/sylvester.h"

#include "fdmatrix/team.h"
#include "kernels/kernels.h"
#include "linalg/condition.h"
#include "linalg/lapack_calls.h"

#include <cblas.h>
#include <float.h>
#include <math.h>
#include <string.h>

typedef struct {
    const fdm_matrix *matrix;
    fdm_matrix t, q;
    bool diagonal;
    double norm;
} reduction;

static bool multiply_map(fdm_context *ctx, const void *self, fdm_side side, double *x) {
    const fdm_matrix *a = self;
    double *copy = fdm_doubles(ctx, a->rows);
    if (!copy)
        return false;
    memcpy(copy, x, a->rows * sizeof *x);
    int n = (int)a->rows;
    cblas_dgemv(CblasColMajor, side == FDM_PLAIN ? CblasNoTrans : CblasTrans, n, n, 1, a->data, n,
                copy, 1, 0, x, 1);
    return true;
}

static bool estimate_norm(fdm_context *ctx, const fdm_matrix *a, double *norm) {
    return fdm_estimate_norm(ctx, multiply_map, a, a->rows, 1, norm);
}

static bool reduce(fdm_context *ctx, void *shared, size_t index) {
    reduction *side = (reduction *)shared + index;
    return estimate_norm(ctx, side->matrix, &side->norm) &&
           fdm_schur_form(ctx, &side->t, &side->q, &side->diagonal);
}

static bool solve_diagonal(const reduction *sides, double *x) {
    const fdm_matrix *a = &sides[0].t, *b = &sides[1].t;
    bool regular = true;
    for (size_t j = 0; j < b->rows; j++) {
        for (size_t i = 0; i < a->rows; i++) {
            double sum = fdm_column(a, i)[i] + fdm_column(b, j)[j];
            regular = regular && sum != 0;
            x[j * a->rows + i] /= sum;
        }
    }
    return regular;
}

/* The inverse of the operator, in the Schur bases. */
static bool solve_triangular(fdm_context *ctx, const void *self, fdm_side side, double *x) {
    const reduction *sides = self;
    if (sides[0].diagonal && sides[1].diagonal)
        return solve_diagonal(sides, x) ||
               FDM_FAIL(ctx, FDM_SINGULAR, NULL, "The equation is singular.");
    const fdm_block *mark = fdm_mark(ctx);
    lapack_int m = (lapack_int)sides[0].t.rows, n = (lapack_int)sides[1].t.rows;
    /* dtrsyl3's workspace, for its smallest block size of 8. */
    lapack_int row_blocks = m / 8 + 1, column_blocks = n / 8 + 1,
               integer_count = row_blocks + column_blocks + 2;
    lapack_int scale_rows = (m > n ? row_blocks : column_blocks) + 1;
    lapack_int *integers = fdm_lapack_integers(ctx, (size_t)integer_count);
    double *scales =
               fdm_doubles(ctx, (size_t)scale_rows * (size_t)(2 * column_blocks + row_blocks)),
           scale = 1;
    if (!integers || !scales)
        return false;
    char op = side == FDM_PLAIN ? 'N' : 'T';
    lapack_int info =
        LAPACKE_dtrsyl3_work(LAPACK_COL_MAJOR, op, op, 1, m, n, sides[0].t.data, m, sides[1].t.data,
                             n, x, m, &scale, integers, integer_count, scales, scale_rows);
    fdm_rewind(ctx, mark);
    if (info == 1 || scale == 0)
        return FDM_FAIL(ctx, FDM_SINGULAR, NULL, "The equation is singular.");
    fdm_scale(ctx, (size_t)m * (size_t)n, 1 / scale, x);
    return fdm_lapack_ok(ctx, "dtrsyl3", info);
}

typedef struct {
    reduction sides[2];
    const fdm_matrix *c;
    fdm_sylvester_solution *out;
} schur_solve;

/* The condition estimate (task 0) and the solution (task 1) do not depend on each other. */
static bool estimate_or_solve(fdm_context *ctx, void *shared, size_t index) {
    schur_solve *s = shared;
    fdm_matrix *x = &s->out->x, half;
    const fdm_matrix *qa = &s->sides[0].q, *qb = &s->sides[1].q;
    if (index == 0)
        return fdm_estimate_norm(ctx, solve_triangular, s->sides, fdm_entries(x),
                                 s->sides[0].norm + s->sides[1].norm, &s->out->condition);
    return fdm_matrix_create(ctx, x->rows, x->columns, &half) &&
           fdm_multiply(ctx, qa, FDM_TRANSPOSED, s->c, FDM_PLAIN, &half) &&
           fdm_multiply(ctx, &half, FDM_PLAIN, qb, FDM_PLAIN, x) &&
           solve_triangular(ctx, s->sides, FDM_PLAIN, x->data) &&
           fdm_multiply(ctx, qa, FDM_PLAIN, x, FDM_PLAIN, &half) &&
           fdm_multiply(ctx, &half, FDM_PLAIN, qb, FDM_TRANSPOSED, x);
}

static bool by_schur(fdm_context *ctx, const fdm_matrix *a, const fdm_matrix *b,
                     const fdm_matrix *c, fdm_sylvester_solution *out) {
    schur_solve s = {{{.matrix = a}, {.matrix = b}}, c, out};
    for (reduction *side = s.sides; side < s.sides + 2; side++)
        if (!fdm_matrix_copy(ctx, side->matrix, &side->t) ||
            !fdm_matrix_create(ctx, side->t.rows, side->t.rows, &side->q))
            return false;
    if (!fdm_parallel(ctx, 2, reduce, s.sides))
        return false;
    if (!fdm_parallel(ctx, 2, estimate_or_solve, &s)) {
        if (!fdm_recover(ctx, FDM_SINGULAR))
            return false;
        out->condition = INFINITY;
    }
    if (fdm_accept_condition(ctx, "The equation", out->condition))
        return true;
    fdm_explain(ctx, "This happens when A and -B share an eigenvalue, or nearly do. For the "
                     "solution of least norm, ask for method \"least-squares\".");
    return false;
}

static bool by_least_squares(fdm_context *ctx, const fdm_matrix *a, const fdm_matrix *b,
                             const fdm_matrix *c, fdm_sylvester_solution *out) {
    size_t m = a->rows, n = b->rows;
    fdm_matrix kronecker;
    fdm_rank rank;
    double a_norm = 0, b_norm = 0;
    if (!fdm_matrix_zeros(ctx, m * n, m * n, &kronecker))
        return false;
    for (size_t j = 0; j < n; j++) {
        for (size_t i = 0; i < m; i++) {
            double *column = fdm_column(&kronecker, j * m + i);
            memcpy(column + j * m, fdm_column(a, i), m * sizeof *column);
            for (size_t k = 0; k < n; k++)
                column[k * m + i] += fdm_column(b, k)[j];
        }
    }
    memcpy(out->x.data, c->data, m * n * sizeof(double));
    if (!estimate_norm(ctx, a, &a_norm) || !estimate_norm(ctx, b, &b_norm) ||
        !fdm_minimum_norm(ctx, &kronecker, out->x.data, &rank))
        return false;
    out->rank = rank.rank;
    out->condition = rank.smallest > 0 ? (a_norm + b_norm) / rank.smallest : INFINITY;
    fdm_warn_of_rank(ctx, rank.rank, m * n, out->condition);
    return true;
}

static bool measure_residual(fdm_context *ctx, const fdm_matrix *a, const fdm_matrix *b,
                             const fdm_matrix *c, fdm_sylvester_solution *out) {
    fdm_matrix ax, xb;
    if (!fdm_matrix_create(ctx, c->rows, c->columns, &ax) ||
        !fdm_matrix_create(ctx, c->rows, c->columns, &xb) ||
        !fdm_multiply(ctx, a, FDM_PLAIN, &out->x, FDM_PLAIN, &ax) ||
        !fdm_multiply(ctx, &out->x, FDM_PLAIN, b, FDM_PLAIN, &xb))
        return false;
    ctx->kernels->add_multiple(fdm_entries(c), 1, xb.data, ax.data);
    double size = (fdm_frobenius(ctx, a) + fdm_frobenius(ctx, b)) * fdm_frobenius(ctx, &out->x) +
                  fdm_frobenius(ctx, c);
    out->residual = size > 0 ? fdm_distance(ctx, fdm_entries(c), ax.data, c->data) / size : 0;
    return true;
}

static double largest_entry(const fdm_context *ctx, const fdm_matrix *a) {
    return fdm_largest(ctx, fdm_entries(a), a->data);
}

static bool restore_scale(fdm_context *ctx, fdm_matrix *x, int exponent) {
    double scaled = largest_entry(ctx, x), digits = log10(scaled) + exponent * log10(2);
    fdm_scale_by_power(ctx, fdm_entries(x), exponent, x->data);
    if (!isfinite(largest_entry(ctx, x)))
        return FDM_FAIL(ctx, FDM_OVERFLOW, NULL,
                        "X has entries of about 1e%.0f, beyond double precision. Scale C down, and "
                        "X scales with it.",
                        digits);
    if (scaled > 0 && largest_entry(ctx, x) < DBL_MIN)
        fdm_warn(ctx, FDM_WARN_UNDERFLOW,
                 "X has entries of about 1e%.0f, which double precision rounds coarsely or to 0. "
                 "Scale C up, and X scales with it.",
                 digits);
    return true;
}

bool fdm_sylvester(fdm_context *ctx, fdm_matrix *a, fdm_matrix *b, fdm_matrix *c,
                   bool least_squares, fdm_sylvester_solution *out) {
    *out = (fdm_sylvester_solution){0};
    if (!fdm_matrix_create(ctx, c->rows, c->columns, &out->x))
        return false;
    /* Powers of two bring all entries near 1 without rounding them. */
    int left = fdm_unit_exponent(fmax(largest_entry(ctx, a), largest_entry(ctx, b))),
        right = fdm_unit_exponent(largest_entry(ctx, c));
    fdm_scale_by_power(ctx, fdm_entries(a), left, a->data);
    fdm_scale_by_power(ctx, fdm_entries(b), left, b->data);
    fdm_scale_by_power(ctx, fdm_entries(c), right, c->data);

    const fdm_block *mark = fdm_mark(ctx);
    if (!(least_squares ? by_least_squares : by_schur)(ctx, a, b, c, out))
        return false;
    fdm_rewind(ctx, mark);
    if (!measure_residual(ctx, a, b, c, out))
        return false;
    fdm_rewind(ctx, mark);
    return restore_scale(ctx, &out->x, left - right);
}

fdm_cost fdm_sylvester_cost(size_t m, size_t n, bool least_squares) {
    double unknowns = (double)m * (double)n;
    fdm_cost common = fdm_cost_dense(unknowns * (12 * (double)(m + n) + 2000),
                                     4 * unknowns + 8 * (double)(m + n));
    if (least_squares)
        return fdm_cost_add(common, fdm_minimum_norm_cost(unknowns));
    return fdm_cost_add(common, fdm_cost_add(fdm_schur_form_cost(m), fdm_schur_form_cost(n)));
}
