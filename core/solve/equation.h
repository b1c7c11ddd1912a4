/* The matrix equation, held in O(m + nt) memory. Columns count from 0, so column j is level j + 1.
 */
#ifndef FDM_SOLVE_EQUATION_H
#define FDM_SOLVE_EQUATION_H

#include "fdmatrix/problem.h"
#include "linalg/band.h"

/* U -> M1 U + U M2 + L(U). Column j of the result is level[k] times column j + k - 1 of U, summed
 * over k, except that the last column has bands of its own, which hold the final level's rule. */
typedef struct {
    size_t m, nt;
    fdm_band level[FDM_LEVELS], last[FDM_LEVELS];
} fdm_operator;

/* The terms that an operator is made of, to be combined with |. */
enum { FDM_TERM_M1 = 1, FDM_TERM_M2 = 2, FDM_TERM_L = 4, FDM_ALL_TERMS = 7 };

fdm_operator fdm_operator_of(const fdm_problem *problem, unsigned terms);
/* The band that takes column j + k - 1 to column j; NULL if there is no such column. */
const fdm_band *fdm_operator_block(const fdm_operator *op, size_t j, size_t k);
/* y += op(x), for m x nt arrays. */
void fdm_operator_apply(const fdm_operator *op, fdm_side side, const double *x, double *y);
/* Within a small factor of the 2-norm. */
double fdm_operator_norm(const fdm_context *ctx, const fdm_operator *op);

/* M0, which is zero but for its first and last rows and columns. */
typedef struct {
    size_t m, nt;
    double *end[FDM_ENDS]; /* -b, in the first and last row */
    double *first, *last;  /* added to the first and last column */
    double largest_datum;
} fdm_right_side;

/* With FDM_FINAL_MARCHED it is complete only after fdm_right_side_close. */
bool fdm_right_side_create(fdm_context *ctx, const fdm_problem *problem, fdm_right_side *out);
void fdm_right_side_close(const fdm_context *ctx, fdm_right_side *m0, const fdm_problem *problem,
                          const double *next_level);
void fdm_right_side_column(const fdm_right_side *m0, size_t j, double *out);
void fdm_right_side_fill(const fdm_right_side *m0, fdm_matrix *out);

/* b for `count` equations, from the end's values at count + 2 consecutive levels. `out` may be
 * `values`. */
void fdm_end_terms(const fdm_problem *problem, size_t end, size_t count, const double *values,
                   double *out);

#endif
