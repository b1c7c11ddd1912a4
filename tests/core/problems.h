/* Problems for the core's tests. */
#ifndef TESTS_CORE_PROBLEMS_H
#define TESTS_CORE_PROBLEMS_H

#include "check.h"
#include "fdmatrix/solve.h"

static inline const fdm_formula *formula_of(fdm_context *ctx, const char *text) {
    const fdm_formula *formula =
        fdm_formula_parse(ctx, text, fdm_initial_variables, (fdm_formula_limits){4096, 64});
    assert_non_null(formula);
    return formula;
}

static inline fdm_spec spec_of(fdm_context *ctx, const char *scheme, size_t nx, size_t nt,
                               double cfl) {
    fdm_spec spec = {
        .grid = {.nx = nx, .nt = nt, .cfl = cfl, .velocity = 1, .length = 1, .max_nt = nt}};
    spec.initial.formula = formula_of(ctx, "sin(2*pi*x+0.3)");
    assert_true(fdm_scheme_from_catalogue(ctx, fdm_catalogue_find(scheme), &spec.scheme));
    return spec;
}

static inline fdm_problem problem_of(fdm_context *ctx, fdm_spec spec) {
    fdm_problem problem;
    assert_true(fdm_problem_create(ctx, &spec, &problem));
    return problem;
}

static inline fdm_solution solution_of(fdm_context *ctx, fdm_problem problem,
                                       fdm_solve_wants wants) {
    fdm_solution solution;
    if (!fdm_solve(ctx, &problem, &wants, &solution))
        fail_msg("%s", ctx->error.message);
    return solution;
}

/* Nine weights with a dominant alpha, so that the scheme can be stepped. */
static inline fdm_stencil random_stencil(uint64_t *seed) {
    fdm_stencil stencil;
    fill_random(seed, FDM_POINTS, stencil.point);
    stencil.at[FDM_NEXT][FDM_CENTRE] += 3;
    return stencil;
}

#endif
