/* op(V) - M0 for a matrix V that arrives one level at a time, in O(m) memory. With U for V it gives
 * the residual, with U_exact it gives F, and with L alone and no M0 it gives L(U). */
#ifndef FDM_SOLVE_BALANCE_H
#define FDM_SOLVE_BALANCE_H

#include "solve/equation.h"

typedef struct {
    double difference, v, m0; /* Frobenius norms */
} fdm_balance_norms;

typedef struct {
    fdm_operator op;
    const fdm_right_side *m0; /* or NULL */
    double *store;            /* m x nt for the difference, or NULL */
    double *recent, *column;
    size_t fed;
    fdm_balance_norms norms;
} fdm_balance;

bool fdm_balance_create(fdm_context *ctx, fdm_operator op, const fdm_right_side *m0, double *store,
                        fdm_balance *out);
/* Levels 1 to nt, in order. */
void fdm_balance_feed(const fdm_context *ctx, fdm_balance *balance, const double *level);
/* Takes the last column, for which M0 must be complete. */
fdm_balance_norms fdm_balance_finish(const fdm_context *ctx, fdm_balance *balance);

/* All of the above with U_exact for V. */
bool fdm_balance_exact(fdm_context *ctx, const fdm_problem *problem, const fdm_right_side *m0,
                       double *store, fdm_balance_norms *out);
/* The same, with the M0 of the exact final level: the difference is the pure truncation error. */
bool fdm_truncation_norm(fdm_context *ctx, const fdm_problem *problem, double *norm);

#endif
