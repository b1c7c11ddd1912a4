/* The methods on the Kronecker form, in which U is one long vector: banded LU and least squares. */
#include "kernels/kernels.h"
#include "linalg/condition.h"
#include "linalg/lapack_calls.h"
#include "solve/methods.h"

#include <math.h>
#include <string.h>

/* A numbering of the unknowns, with the half-width of the band that it gives. */
typedef struct {
    size_t m, nt;
    bool folded, time_first;
    size_t reach;
} numbering;

static numbering narrowest_numbering(const fdm_problem *problem) {
    size_t m = problem->m, nt = problem->grid.nt, neighbour = problem->spec.periodic ? 2 : 1;
    size_t by_space = m + neighbour, by_time = neighbour * nt + 1;
    return (numbering){m, nt, problem->spec.periodic, by_time < by_space,
                       by_time < by_space ? by_time : by_space};
}

static size_t number(const numbering *order, size_t i, size_t j) {
    size_t row = order->folded ? fdm_folded(order->m, i) : i;
    return order->time_first ? row * order->nt + j : j * order->m + row;
}

/* Adds the entry (row, column) at origin[row + column * stride], which suits both dense and band
 * storage. */
static void assemble(const fdm_operator *op, const numbering *order, double *origin,
                     size_t stride) {
    for (size_t j = 0; j < op->nt; j++) {
        for (size_t k = 0; k < FDM_LEVELS; k++) {
            const fdm_band *block = fdm_operator_block(op, j, k);
            for (size_t i = 0; block && i < op->m; i++) {
                for (size_t place = 0; place < FDM_WIDTH; place++) {
                    double entry = fdm_band_entry(block, i, place);
                    if (entry != 0)
                        origin[number(order, i, j) +
                               number(order, fdm_band_column(block, i, place), j + k - 1) *
                                   stride] += entry;
                }
            }
        }
    }
}

typedef struct {
    numbering order;
    fdm_matrix lu;
    lapack_int *pivots;
    double *renumbered;
} factors;

static bool solve_factored(fdm_context *ctx, const void *self, fdm_side side, double *x) {
    const factors *f = self;
    const numbering *order = &f->order;
    lapack_int n = (lapack_int)f->lu.columns, reach = (lapack_int)order->reach;
    for (size_t j = 0; j < order->nt; j++)
        for (size_t i = 0; i < order->m; i++)
            f->renumbered[number(order, i, j)] = x[j * order->m + i];
    lapack_int info =
        LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, side == FDM_PLAIN ? 'N' : 'T', n, reach, reach, 1,
                            f->lu.data, (lapack_int)f->lu.rows, f->pivots, f->renumbered, n);
    for (size_t j = 0; j < order->nt; j++)
        for (size_t i = 0; i < order->m; i++)
            x[j * order->m + i] = f->renumbered[number(order, i, j)];
    return fdm_lapack_ok(ctx, "dgbtrs", info);
}

/* Partial pivoting can let entries grow on a boundary value problem in time, which the condition
 * number does not show. So the backward error is measured, and refined away if it is large. */
static bool solve_refined(fdm_context *ctx, const fdm_operator *op, const factors *f,
                          fdm_matrix *x) {
    size_t n = fdm_entries(x);
    fdm_matrix right, residual;
    if (!fdm_matrix_copy(ctx, x, &right) ||
        !fdm_matrix_create(ctx, x->rows, x->columns, &residual) ||
        !solve_factored(ctx, f, FDM_PLAIN, x->data))
        return false;
    for (int round = 0;; round++) {
        ctx->kernels->scale(n, -1, right.data, residual.data);
        fdm_operator_apply(op, FDM_PLAIN, x->data, residual.data);
        double error = fdm_frobenius(ctx, &residual),
               size =
                   fdm_operator_norm(ctx, op) * fdm_frobenius(ctx, x) + fdm_frobenius(ctx, &right);
        if (!isfinite(size))
            return FDM_FAIL(ctx, FDM_OVERFLOW, NULL, "The solution overflows double precision.");
        if (error <= 1e-15 * size)
            return true;
        if (round == 5)
            return FDM_FAIL(ctx, FDM_NUMERICAL, NULL,
                            "Banded LU lost accuracy on this equation (backward error %.1e), so "
                            "there is no result to trust. Try another method or size.",
                            error / size);
        if (!fdm_proceed(ctx) || !solve_factored(ctx, f, FDM_PLAIN, residual.data))
            return false;
        ctx->kernels->add_multiple(n, -1, residual.data, x->data);
    }
}

bool fdm_solve_banded(fdm_context *ctx, const fdm_problem *problem, fdm_matrix *x,
                      double *condition) {
    fdm_operator op = fdm_operator_of(problem, FDM_ALL_TERMS);
    factors f = {.order = narrowest_numbering(problem)};
    size_t unknowns = op.m * op.nt, reach = f.order.reach;
    if (unknowns * (3 * reach + 1) > INT32_MAX)
        return FDM_FAIL(
            ctx, FDM_TOO_LARGE, NULL,
            "The band has more than 2^31 entries, which LAPACK cannot index. Lower nx or nt.");
    f.pivots = fdm_lapack_integers(ctx, unknowns);
    f.renumbered = fdm_doubles(ctx, unknowns);
    if (!f.pivots || !f.renumbered || !fdm_matrix_zeros(ctx, 3 * reach + 1, unknowns, &f.lu))
        return false;
    assemble(&op, &f.order, f.lu.data + 2 * reach, f.lu.rows - 1);
    if (!fdm_proceed(ctx))
        return false;

    lapack_int n = (lapack_int)unknowns;
    unsigned mode =
        fdm_flush_subnormals(fdm_operator_norm(ctx, &op) > 1e-100); /* fill-in decays into them */
    lapack_int info =
        LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, n, n, (lapack_int)reach, (lapack_int)reach, f.lu.data,
                            (lapack_int)f.lu.rows, f.pivots);
    fdm_restore_subnormals(mode);
    *condition = INFINITY;
    if (info > 0)
        return true;
    if (!fdm_lapack_ok(ctx, "dgbtrf", info) ||
        !fdm_estimate_norm(ctx, solve_factored, &f, unknowns, fdm_operator_norm(ctx, &op),
                           condition))
        return false;
    return !x || !(*condition <= FDM_CONDITION_REFUSE) || solve_refined(ctx, &op, &f, x);
}

fdm_cost fdm_banded_cost(const fdm_problem *problem) {
    double unknowns = (double)problem->m * (double)problem->grid.nt,
           reach = (double)narrowest_numbering(problem).reach;
    return fdm_cost_dense(unknowns * (4 * reach * reach + 400 * reach + 6000),
                          unknowns * (3 * reach + 6));
}

bool fdm_solve_least_squares(fdm_context *ctx, const fdm_problem *problem, fdm_matrix *x,
                             double *condition, size_t *rank) {
    const fdm_block *mark = fdm_mark(ctx);
    size_t unknowns = fdm_entries(x);
    /* A clearly regular equation has one solution, which a direct method finds far sooner. */
    fdm_method direct = fdm_direct_method(problem);
    if (!fdm_solve_direct(ctx, problem, direct, NULL, condition))
        return false;
    *rank = unknowns;
    if (*condition <= FDM_CONDITION_WARN)
        return fdm_solve_direct(ctx, problem, direct, x, condition);

    fdm_operator op = fdm_operator_of(problem, FDM_ALL_TERMS);
    fdm_matrix dense;
    fdm_rank found;
    if (!fdm_matrix_zeros(ctx, unknowns, unknowns, &dense))
        return false;
    assemble(&op, &(numbering){.m = op.m, .nt = op.nt}, dense.data, unknowns);
    if (!fdm_minimum_norm(ctx, &dense, x->data, &found))
        return false;
    *rank = found.rank;
    *condition = found.smallest > 0 ? found.largest / found.smallest : INFINITY;
    fdm_rewind(ctx, mark);
    return true;
}
