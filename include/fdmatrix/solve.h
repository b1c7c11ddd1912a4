/* Solving M1 U + U M2 + L(U) = M0. */
#ifndef FDMATRIX_SOLVE_H
#define FDMATRIX_SOLVE_H

#include "fdmatrix/cost.h"
#include "fdmatrix/problem.h"

/* The optional parts of a solution. The matrices come first; the first three of them are thinned.
 */
typedef enum {
    FDM_U,
    FDM_U_EXACT,
    FDM_E,
    FDM_F,
    FDM_M0,
    FDM_M1,
    FDM_M2,
    FDM_L,
    FDM_SOLVE_MATRICES,
    FDM_HISTORY = FDM_SOLVE_MATRICES,
    FDM_FINAL,
    FDM_SINGULAR_VALUES,
    FDM_RESIDUAL,
    FDM_SHORTCUT,
    FDM_SOLVE_PARTS,
} fdm_solve_part;

typedef struct {
    bool part[FDM_SOLVE_PARTS];
    size_t max_rows, max_columns; /* 0 keeps all */
} fdm_solve_wants;

typedef struct {
    double l1, l2, linf;
} fdm_error_norms;

typedef struct {
    double *m1, *m2; /* m and nt values, descending */
} fdm_singular_values;

/* Arrays that were not asked for are NULL. */
typedef struct {
    fdm_method method; /* never FDM_AUTO */
    fdm_error_norms norms;
    double largest_datum;
    double condition; /* an estimate, possibly infinite; not set by substitution */
    size_t rank;      /* set by least squares */
    fdm_selection rows, columns;
    double *history, frobenius;
    double *final, *final_exact;
    double *shortcut; /* also NULL when it does not apply; a warning says why */
    double residual;
    fdm_singular_values singular_values;
    fdm_matrix matrix[FDM_SOLVE_MATRICES];
} fdm_solution;

/* The results belong to the context. Warnings about the scheme itself come from fdm_judge. */
bool fdm_solve(fdm_context *ctx, const fdm_problem *problem, const fdm_solve_wants *wants,
               fdm_solution *out);
fdm_cost fdm_solve_cost(const fdm_problem *problem, const fdm_solve_wants *wants);
/* The shape that a matrix of the solution has. */
fdm_matrix fdm_solution_shape(const fdm_problem *problem, const fdm_solve_wants *wants,
                              fdm_solve_part matrix);

#endif
