#include "solve/balance.h"

#include "problem/exact.h"

#include <math.h>
#include <string.h>

bool fdm_balance_create(fdm_context *ctx, fdm_operator op, const fdm_right_side *m0, double *store,
                        fdm_balance *out) {
    *out = (fdm_balance){.op = op,
                         .m0 = m0,
                         .recent = fdm_doubles(ctx, FDM_LEVELS * op.m),
                         .column = fdm_doubles(ctx, op.m)};
    out->store = store;
    return out->recent && out->column;
}

static double *recent(const fdm_balance *balance, size_t j) {
    return balance->recent + j % FDM_LEVELS * balance->op.m;
}

static void settle(const fdm_context *ctx, fdm_balance *balance, size_t j) {
    size_t m = balance->op.m;
    double *column = balance->store ? balance->store + j * m : balance->column;
    if (balance->m0) {
        fdm_right_side_column(balance->m0, j, column);
        balance->norms.m0 = hypot(balance->norms.m0, fdm_norm(ctx, m, column));
        fdm_scale(ctx, m, -1, column);
    } else {
        memset(column, 0, m * sizeof *column);
    }
    for (size_t k = 0; k < FDM_LEVELS; k++) {
        const fdm_band *block = fdm_operator_block(&balance->op, j, k);
        if (block)
            fdm_band_apply(block, FDM_PLAIN, recent(balance, j + k - 1), column);
    }
    balance->norms.difference = hypot(balance->norms.difference, fdm_norm(ctx, m, column));
}

void fdm_balance_feed(const fdm_context *ctx, fdm_balance *balance, const double *level) {
    size_t j = balance->fed++;
    memcpy(recent(balance, j), level, balance->op.m * sizeof *level);
    balance->norms.v = hypot(balance->norms.v, fdm_norm(ctx, balance->op.m, level));
    if (j > 0)
        settle(ctx, balance, j - 1);
}

fdm_balance_norms fdm_balance_finish(const fdm_context *ctx, fdm_balance *balance) {
    settle(ctx, balance, balance->op.nt - 1);
    return balance->norms;
}

bool fdm_balance_exact(fdm_context *ctx, const fdm_problem *problem, const fdm_right_side *m0,
                       double *store, fdm_balance_norms *out) {
    const fdm_block *mark = fdm_mark(ctx);
    fdm_balance balance;
    double *level = fdm_doubles(ctx, problem->m);
    if (!level ||
        !fdm_balance_create(ctx, fdm_operator_of(problem, FDM_ALL_TERMS), m0, store, &balance))
        return false;
    for (size_t n = 1; n <= problem->grid.nt; n++) {
        if (!fdm_exact_level(ctx, problem, n, fdm_select(problem->m, 0), level))
            return false;
        fdm_balance_feed(ctx, &balance, level);
    }
    *out = fdm_balance_finish(ctx, &balance);
    fdm_rewind(ctx, mark);
    return true;
}

bool fdm_truncation_norm(fdm_context *ctx, const fdm_problem *problem, double *norm) {
    const fdm_block *mark = fdm_mark(ctx);
    fdm_problem exact = *problem;
    exact.spec.final_level = FDM_FINAL_EXACT;
    fdm_right_side m0;
    fdm_balance_norms norms;
    if (!fdm_right_side_create(ctx, &exact, &m0) ||
        !fdm_balance_exact(ctx, &exact, &m0, NULL, &norms))
        return false;
    *norm = norms.difference;
    fdm_rewind(ctx, mark);
    return true;
}
