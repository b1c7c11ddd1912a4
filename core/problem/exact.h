/* The exact solution and the end values, which is all that the solvers know of the equation
 * u_t + c u_x = 0. Rows are the unknown nodes, counted from 0. */
#ifndef FDM_PROBLEM_EXACT_H
#define FDM_PROBLEM_EXACT_H

#include "fdmatrix/problem.h"

/* `count` rows of a level from row `first`, which may lie outside the grid. */
bool fdm_exact_rows(fdm_context *ctx, const fdm_problem *problem, size_t level, ptrdiff_t first,
                    size_t count, double *out);
/* The kept rows of a level. Idle threads share a long one. */
bool fdm_exact_level(fdm_context *ctx, const fdm_problem *problem, size_t level, fdm_selection rows,
                     double *out);
/* The kept rows and columns of U_exact, into a matrix of that shape. */
bool fdm_exact_matrix(fdm_context *ctx, const fdm_problem *problem, fdm_selection rows,
                      fdm_selection columns, fdm_matrix *out);

/* An end's values at `count` levels from `first`; zeros for an end without data. */
bool fdm_end_values(fdm_context *ctx, const fdm_problem *problem, size_t end, size_t first,
                    size_t count, double *out);

/* When sigma is a fraction, level n + levels is level n moved by `rows` rows. Returns false if no
 * period of at most `most` levels can be relied on. */
typedef struct {
    size_t levels;
    ptrdiff_t rows;
} fdm_period;
bool fdm_exact_period(const fdm_problem *problem, size_t most, fdm_period *period);

#endif
