/* A plain band goes to LAPACK's tridiagonal routines. A periodic one is folded, which gives it two
 * diagonals on each side, and goes to the general band routines. */
#include "linalg/band_lu.h"

#include "linalg/condition.h"
#include "linalg/lapack_calls.h"

#include <math.h>
#include <string.h>

enum {
    REACH = 2,                   /* of a folded band */
    FOLDED_ROWS = 3 * REACH + 1, /* LAPACK's storage, with room for pivoting */
    TRIDIAGONAL_ROWS = FDM_WIDTH + 1,
};

static size_t storage(const fdm_band *a) {
    return a->size * (a->periodic ? FOLDED_ROWS : TRIDIAGONAL_ROWS);
}

static bool create(fdm_context *ctx, const fdm_band *a, size_t entry_size, fdm_band_lu *lu) {
    *lu = (fdm_band_lu){a->size, a->periodic, fdm_new(ctx, storage(a), entry_size),
                        fdm_new(ctx, a->periodic ? a->size : 0, entry_size),
                        fdm_lapack_integers(ctx, a->size)};
    return lu->factors && lu->folded && lu->pivots;
}

/* Where the entry at `place` in row i is stored. A tridiagonal's lower diagonal starts at 1. */
static size_t slot(const fdm_band *a, size_t i, size_t place) {
    if (!a->periodic)
        return place * a->size + i;
    size_t row = fdm_folded(a->size, i), column = fdm_folded(a->size, fdm_band_column(a, i, place));
    return column * FOLDED_ROWS + 2 * (size_t)REACH + row - column;
}

static bool solve_map(fdm_context *ctx, const void *self, fdm_side side, double *x) {
    (void)ctx;
    fdm_band_solve(self, side, x);
    return true;
}

bool fdm_band_factor(fdm_context *ctx, const fdm_band *a, fdm_band_lu *lu, double *condition) {
    if (!create(ctx, a, sizeof(double), lu))
        return false;
    double *f = lu->factors;
    size_t size = a->size;
    for (size_t i = 0; i < size; i++)
        for (size_t place = 0; place < FDM_WIDTH; place++)
            f[slot(a, i, place)] = fdm_band_entry(a, i, place);
    lapack_int n = (lapack_int)size;
    lapack_int info =
        a->periodic
            ? LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, n, n, REACH, REACH, f, FOLDED_ROWS, lu->pivots)
            : LAPACKE_dgttrf_work(n, f + 1, f + size, f + 2 * size, f + 3 * size, lu->pivots);
    *condition = INFINITY;
    if (info > 0)
        return true;
    return fdm_lapack_ok(ctx, "band factorisation", info) &&
           fdm_estimate_norm(ctx, solve_map, lu, size, fdm_band_norm(ctx, a), condition);
}

void fdm_band_solve(const fdm_band_lu *lu, fdm_side side, double *x) {
    double *f = lu->factors, *folded = lu->folded;
    size_t size = lu->size;
    lapack_int n = (lapack_int)size;
    char op = side == FDM_PLAIN ? 'N' : 'T';
    if (!lu->periodic) {
        LAPACKE_dgttrs_work(LAPACK_COL_MAJOR, op, n, 1, f + 1, f + size, f + 2 * size, f + 3 * size,
                            lu->pivots, x, n);
        return;
    }
    for (size_t i = 0; i < size; i++)
        folded[fdm_folded(size, i)] = x[i];
    LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, op, n, REACH, REACH, 1, f, FOLDED_ROWS, lu->pivots,
                        folded, n);
    for (size_t i = 0; i < size; i++)
        x[i] = folded[fdm_folded(size, i)];
}

bool fdm_shifted_create(fdm_context *ctx, const fdm_band *a, fdm_band_lu *room) {
    return create(ctx, a, sizeof(double complex), room);
}

bool fdm_shifted_solve(const fdm_band_lu *room, const fdm_band *a, double complex shift,
                       fdm_side side, double complex *x) {
    double complex *f = room->factors, *folded = room->folded;
    size_t size = a->size;
    if (a->periodic)
        memset(f, 0, storage(a) * sizeof *f);
    for (size_t i = 0; i < size; i++) {
        for (size_t place = 0; place < FDM_WIDTH; place++) {
            double entry = side == FDM_PLAIN
                               ? fdm_band_entry(a, i, place)
                               : fdm_band_entry(a, fdm_band_column(a, i, place), FDM_EAST - place);
            f[slot(a, i, place)] = place == FDM_CENTRE ? entry + shift : entry;
        }
    }
    lapack_int n = (lapack_int)size;
    if (!a->periodic)
        return LAPACKE_zgtsv_work(LAPACK_COL_MAJOR, n, 1, f + 1, f + size, f + 2 * size, x, n) == 0;
    for (size_t i = 0; i < size; i++)
        folded[fdm_folded(size, i)] = x[i];
    lapack_int info = LAPACKE_zgbsv_work(LAPACK_COL_MAJOR, n, REACH, REACH, 1, f, FOLDED_ROWS,
                                         room->pivots, folded, n);
    for (size_t i = 0; i < size; i++)
        x[i] = folded[fdm_folded(size, i)];
    return info == 0;
}
