/* The tuned path (strips, blocks, tables of exact values, threads) against a plain stepper. */
#include "core/problems.h"
#include "fdmatrix/team.h"
#include "kernels/kernels.h"
#include "solve/level_solver.h"

static const fdm_solve_wants CURVES = {.part = {[FDM_FINAL] = true, [FDM_HISTORY] = true}};

static double exact(const fdm_problem *p, size_t node, size_t level) {
    return sin(2 * M_PI * ((double)node - p->grid.sigma * (double)level) * p->grid.h + 0.3);
}

/* For an explicit scheme. Levels hold nodes 0 to nx, or wrap. */
static double plain_value(const fdm_problem *p, const double *before, const double *now,
                          size_t node, size_t level) {
    size_t nx = p->grid.nx;
    if ((!p->spec.periodic && (node == 0 || node == nx)) || level == 0 ||
        (level == 1 && fdm_stencil_levels(&p->stencil) == 3))
        return exact(p, node, level);
    const size_t neighbour[] = {node == 0 ? nx - 1 : node - 1, node, node == nx ? 1 : node + 1};
    double sum = 0;
    for (size_t j = 0; j < FDM_WIDTH; j++)
        sum += p->stencil.at[FDM_NOW][j] * now[neighbour[j]] +
               p->stencil.at[FDM_BEFORE][j] * before[neighbour[j]];
    return -sum / p->stencil.at[FDM_NEXT][FDM_CENTRE];
}

static void compare_with_plain(fdm_context *ctx, const fdm_problem *p, const fdm_solution *s) {
    size_t size = p->grid.nx + 1;
    double *levels = fdm_new(ctx, 3 * size, sizeof *levels);
    for (size_t n = 0; n <= p->grid.nt; n++) {
        double *next = levels + n % 3 * size, squares = 0;
        for (size_t i = 0; i < size; i++)
            next[i] =
                plain_value(p, levels + (n + 1) % 3 * size, levels + (n + 2) % 3 * size, i, n);
        for (size_t i = p->first_node; i < p->grid.nx; i++) {
            squares += pow(next[i] - exact(p, i, n), 2);
            if (n == p->grid.nt)
                assert_near(s->final[i - p->first_node], next[i], 1e-12);
        }
        if (n > 0)
            assert_near(s->history[n - 1], sqrt(p->grid.h * squares), 1e-13);
    }
}

TEST(strips_match_a_plain_stepper_with_any_threads_and_kernels) {
    const char *const schemes[] = {"lax", "upwind-leapfrog"};
    fdm_control threads = {.team = fdm_team_create(3)};
    for (size_t k = 0; k < 16; k++) {
        fdm_spec spec = spec_of(ctx, schemes[k & 1], 4700 + 3 * k, 150, k & 2 ? 0.9 : 0.87654321);
        spec.periodic = k & 4;
        spec.grid.velocity = k & 8 ? -1 : 1;
        ctx->kernels = fdm_kernel_variant(k % 3) ? fdm_kernel_variant(k % 3) : fdm_best_kernels();
        fdm_problem problem = problem_of(ctx, spec);
        fdm_solution alone = solution_of(ctx, problem, CURVES);
        compare_with_plain(ctx, &problem, &alone);
        ctx->control = &threads;
        fdm_solution shared = solution_of(ctx, problem, CURVES);
        ctx->control = NULL;
        assert_memory_equal(shared.history, alone.history, spec.grid.nt * sizeof(double));
        assert_near(shared.norms.l1, alone.norms.l1, 0);
    }
    fdm_team_free(threads.team);
}

/* Asking for the residual keeps the grid in one piece. */
TEST(strips_match_the_whole_grid_at_open_ends) {
    for (size_t k = 0; k < 4; k++) {
        fdm_spec spec = spec_of(ctx, "leapfrog", 6001, 300, 0.8);
        spec.grid.velocity = k & 1 ? -1 : 1;
        spec.end[k & 1 ? FDM_LEFT : FDM_RIGHT].kind =
            k & 2 ? FDM_END_OUTFLOW : FDM_END_EXTRAPOLATED;
        fdm_problem problem = problem_of(ctx, spec);
        fdm_solution cut = solution_of(ctx, problem, CURVES);
        fdm_solution whole = solution_of(
            ctx, problem, (fdm_solve_wants){.part = {[FDM_FINAL] = true, [FDM_RESIDUAL] = true}});
        assert_near(whole.residual, 0, 1e-15);
        for (size_t i = 0; i < problem.m; i++)
            assert_near(cut.final[i], whole.final[i], 1e-12);
    }
}

TEST(an_implicit_level_recovers_a_manufactured_solution) {
    uint64_t seed = 3;
    size_t kinds[3] = {0};
    for (size_t trial = 0; trial < 400; trial++) {
        double row[FDM_WIDTH];
        size_t m = 3 + trial % 90;
        fill_random(&seed, FDM_WIDTH, row);
        fdm_band band = fdm_band_uniform(m, trial % 3 == 0, row);
        if (trial % 3 == 1)
            fill_random(&seed, 2, band.last);
        double *x = fdm_doubles(ctx, m), *b = fdm_padded(ctx, m);
        fdm_level_solver solver;
        fill_random(&seed, m, x);
        assert_true(fdm_level_solver_create(ctx, &band, &solver));
        if (solver.condition > 1e8)
            continue;
        kinds[solver.kind]++;
        for (size_t i = 0; i < m; i++)
            for (size_t j = 0; j < FDM_WIDTH; j++)
                b[i] += fdm_band_entry(&band, i, j) * x[(i + m + j - 1) % m] / solver.scale;
        fdm_level_solve(&solver, ctx->kernels, b);
        for (size_t i = 0; i < m; i++)
            assert_near(b[i], x[i], 1e-14 * solver.condition);
    }
    assert_true(kinds[FDM_LEVEL_RECURRENCE] > 50 && kinds[FDM_LEVEL_LU] > 50);
}

TEST(schemes_converge_at_their_orders) {
    for (const fdm_catalogue_entry *entry = fdm_catalogue;
         entry < fdm_catalogue + fdm_catalogue_size; entry++) {
        if (entry->order == 0 || entry == fdm_catalogue_find("ftcs"))
            continue;
        for (size_t periodic = 0; periodic < 2; periodic++) {
            double error[2];
            for (size_t k = 0; k < 2; k++) {
                fdm_spec spec = spec_of(ctx, entry->name, 400 << k, 300 << k, 0.7);
                spec.periodic = periodic;
                spec.end[FDM_RIGHT].kind = periodic ? FDM_END_EXACT : FDM_END_OUTFLOW;
                error[k] = solution_of(ctx, problem_of(ctx, spec), (fdm_solve_wants){0}).norms.l2;
            }
            assert_near(log2(error[0] / error[1]), entry->order, 0.05);
        }
    }
}

TEST(a_negative_velocity_gives_the_mirror_image) {
    for (const fdm_catalogue_entry *entry = fdm_catalogue;
         entry < fdm_catalogue + fdm_catalogue_size; entry++) {
        if (entry->never_mirrored)
            continue;
        fdm_spec spec = spec_of(ctx, entry->name, 23, 17, 0.65), mirror = spec;
        spec.end[FDM_RIGHT].kind = mirror.end[FDM_LEFT].kind = FDM_END_OUTFLOW;
        mirror.grid.velocity = -1;
        mirror.initial.formula = formula_of(ctx, "sin(2*pi*(1-x)+0.3)");
        fdm_solution right = solution_of(ctx, problem_of(ctx, spec), CURVES),
                     left = solution_of(ctx, problem_of(ctx, mirror), CURVES);
        for (size_t i = 0; i < 22; i++)
            assert_near(right.final[i], left.final[21 - i], 1e-13);
    }
}

TEST(tiny_and_huge_data_scale_the_error) {
    const char *const data[] = {"sin(7*x)", "1e-300*sin(7*x)", "1e290*sin(7*x)"};
    const double scale[] = {1, 1e-300, 1e290};
    double error[3];
    for (size_t k = 0; k < 3; k++) {
        fdm_spec spec = spec_of(ctx, "crank-nicolson", 50, 40, 0.9);
        spec.initial.formula = formula_of(ctx, data[k]);
        error[k] = solution_of(ctx, problem_of(ctx, spec), CURVES).frobenius / scale[k];
        assert_near(error[k], error[0], 1e-11);
    }
}

TEST(memory_stays_linear_and_within_the_estimate) {
    fdm_problem problem = problem_of(ctx, spec_of(ctx, "lax-wendroff", 100000, 300, 0.9));
    fdm_solve_wants wants = {
        .part = {[FDM_U] = true, [FDM_HISTORY] = true}, .max_rows = 50, .max_columns = 50};
    solution_of(ctx, problem, wants);
    assert_true(ctx->peak < 5 * problem.m * sizeof(double));
    assert_true((double)ctx->peak <= fdm_solve_cost(&problem, &wants).bytes);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(strips_match_a_plain_stepper_with_any_threads_and_kernels),
        cmocka_unit_test(strips_match_the_whole_grid_at_open_ends),
        cmocka_unit_test(an_implicit_level_recovers_a_manufactured_solution),
        cmocka_unit_test(schemes_converge_at_their_orders),
        cmocka_unit_test(a_negative_velocity_gives_the_mirror_image),
        cmocka_unit_test(tiny_and_huge_data_scale_the_error),
        cmocka_unit_test(memory_stays_linear_and_within_the_estimate)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
