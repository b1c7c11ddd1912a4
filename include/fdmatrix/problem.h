/* A problem for u_t + c u_x = 0: as it was asked for (a spec), and resolved to numbers. */
#ifndef FDMATRIX_PROBLEM_H
#define FDMATRIX_PROBLEM_H

#include "fdmatrix/scheme.h"

/* Initial or boundary values: a formula, or samples that are interpolated linearly. */
typedef struct {
    const fdm_formula *formula; /* NULL for samples */
    const double *samples;
    size_t count;
} fdm_data;

extern const char *const fdm_initial_variables[], *const fdm_end_variables[];

enum { FDM_LEFT, FDM_RIGHT, FDM_ENDS };

typedef enum { FDM_END_EXACT, FDM_END_OUTFLOW, FDM_END_EXTRAPOLATED, FDM_END_GIVEN } fdm_end_kind;

typedef struct {
    fdm_end_kind kind;
    fdm_data data; /* if given */
} fdm_end;

/* What stands for level nt + 1 in the matrix equation. */
typedef enum {
    FDM_FINAL_MARCHED,
    FDM_FINAL_EXACT,
    FDM_FINAL_EXTRAPOLATED,
    FDM_FINAL_ZERO
} fdm_final_level;

typedef enum { FDM_AUTO, FDM_SUBSTITUTION, FDM_SCHUR, FDM_BANDED, FDM_LEAST_SQUARES } fdm_method;

typedef struct {
    size_t nx, nt; /* nt, cfl and t_end are 0 when not given */
    double cfl, t_end, velocity, length;
    size_t max_nt; /* the limit on an nt that follows from the others */
} fdm_grid_spec;

typedef struct {
    size_t nx, nt;
    double h, tau, cfl, sigma, t_end, velocity, length;
    double asked_cfl; /* equal to cfl, unless a whole nt moved that */
} fdm_grid;

typedef struct {
    fdm_scheme scheme;
    fdm_grid_spec grid;
    fdm_data initial;
    bool periodic;
    fdm_end end[FDM_ENDS];
    fdm_scheme start; /* without an entry, level 1 of a three-level scheme is exact */
    fdm_final_level final_level;
    fdm_method method;
} fdm_spec;

/* Holds no memory of its own, so it can be copied. */
typedef struct {
    fdm_spec spec;
    fdm_grid grid;
    size_t m, first_node; /* the unknown nodes */
    fdm_stencil stencil;
    fdm_stencil box;                    /* the row of an outflow end, before scaling */
    fdm_band level[FDM_LEVELS];         /* A-, A0 and A+ */
    double reach[FDM_ENDS][FDM_LEVELS]; /* the weight of an end's value in the row next to it */
} fdm_problem;

bool fdm_grid_resolve(fdm_context *ctx, const fdm_grid_spec *spec, fdm_grid *out);

/* fdm_scheme_evaluate for one grid. */
bool fdm_weights_on(fdm_context *ctx, const fdm_scheme *scheme, const fdm_grid *grid,
                    fdm_stencil *out);

typedef enum { FDM_UNLIKE, FDM_ALIKE, FDM_ALIKE_ELSEWHERE } fdm_likeness;
/* Whether the given weights are the named scheme's on this grid, or on another one. */
bool fdm_scheme_compare(fdm_context *ctx, const fdm_scheme *named, const fdm_scheme *given,
                        const fdm_grid_spec *spec, fdm_likeness *out);

/* The checks between fields, each on its own so that a caller can report all that fail. */
bool fdm_check_initial(fdm_context *ctx, const fdm_spec *spec);
/* An nt of 0 leaves the number of samples unchecked. */
bool fdm_check_end(fdm_context *ctx, const fdm_spec *spec, size_t end, size_t nt);
bool fdm_check_method(fdm_context *ctx, const fdm_spec *spec);

/* Makes all those checks too. Its cost does not grow with the grid. */
bool fdm_problem_create(fdm_context *ctx, const fdm_spec *spec, fdm_problem *out);
/* Replaces the weights, which count as a custom scheme's from then on. */
void fdm_problem_set_stencil(fdm_problem *problem, const fdm_stencil *stencil);

/* Whether L = 0. */
bool fdm_problem_is_sylvester(const fdm_problem *problem);
/* M2 transposed, whose rows are the time levels. */
fdm_band fdm_problem_time_band(const fdm_problem *problem);

/* The position of unknown node `row`, and the time of U's column `column`. */
double fdm_row_position(const fdm_problem *problem, size_t row);
double fdm_column_time(const fdm_problem *problem, size_t column);

#endif
