/* Paige and Saunders's LSQR on the operator (E1, E2) -> M1 E1 + E2 M2 + L(E2). From a zero start
 * its iterates grow in norm towards the pair of least norm, so each of them gives a lower bound. */
#include "analysis/decoupling.h"
#include "fdmatrix/team.h"
#include "kernels/kernels.h"
#include "solve/equation.h"

#include <math.h>
#include <string.h>

static const double TOLERANCE = 1e-12;

/* A fixed amount of work, and not a time, so that the same request gives the same answer. */
static double iteration_limit(const fdm_problem *problem) {
    double unknowns = (double)problem->m * (double)problem->grid.nt;
    return floor(fmin(100 * unknowns + 1000,
                      fmax(1.5e9 / (unknowns + 100 * (double)problem->grid.nt), 100)));
}

fdm_cost fdm_decouple_by_lsqr_cost(const fdm_problem *problem) {
    double nt = (double)problem->grid.nt, unknowns = (double)problem->m * nt;
    return fdm_cost_loop(iteration_limit(problem) * 5e-9 * (unknowns + 100 * nt), 5 * unknowns);
}

/* Vectors on the side of the unknowns have a half for E1 and a half for E2. */
typedef struct {
    fdm_operator op[2];
    size_t n;
    double *u, *v[2], *w[2], *x[2];
    double alpha, beta, v_norm[2];
    double x_step, w_step;
} lsqr;

static bool transposed_half(fdm_context *ctx, void *shared, size_t half) {
    (void)ctx;
    lsqr *s = shared;
    fdm_scale(ctx, s->n, -s->beta, s->v[half]);
    fdm_operator_apply(&s->op[half], FDM_TRANSPOSED, s->u, s->v[half]);
    s->v_norm[half] = fdm_norm(ctx, s->n, s->v[half]);
    return true;
}

static bool update_half(fdm_context *ctx, void *shared, size_t half) {
    const lsqr *s = shared;
    if (s->alpha > 0)
        fdm_scale(ctx, s->n, 1 / s->alpha, s->v[half]);
    ctx->kernels->add_multiple(s->n, s->x_step, s->w[half], s->x[half]);
    fdm_scale(ctx, s->n, s->w_step, s->w[half]);
    ctx->kernels->add_multiple(s->n, 1, s->v[half], s->w[half]);
    return true;
}

static bool both_halves(fdm_context *ctx, lsqr *s, fdm_task task) {
    const size_t worth_sharing = 1 << 15;
    return s->n >= worth_sharing ? fdm_parallel(ctx, 2, task, s)
                                 : task(ctx, s, 0) && task(ctx, s, 1);
}

/* Normalises u, and takes the next v from it. */
static bool bidiagonalize(fdm_context *ctx, lsqr *s) {
    s->beta = fdm_norm(ctx, s->n, s->u);
    if (s->beta > 0)
        fdm_scale(ctx, s->n, 1 / s->beta, s->u);
    if (!fdm_proceed(ctx) || !both_halves(ctx, s, transposed_half))
        return false;
    s->alpha = hypot(s->v_norm[0], s->v_norm[1]);
    return true;
}

static bool iterate(fdm_context *ctx, lsqr *s, size_t limit) {
    if (!bidiagonalize(ctx, s) || !both_halves(ctx, s, update_half))
        return false;
    double target = TOLERANCE * s->beta, residual = s->beta, rho_bar = s->alpha;
    /* Where no pair fits exactly, the residual stalls and its gradient, |rho_bar| times it, ends.
     */
    double flat =
        TOLERANCE * (fdm_operator_norm(ctx, &s->op[0]) + fdm_operator_norm(ctx, &s->op[1]));
    for (size_t iteration = 0; residual > target && fabs(rho_bar) > flat; iteration++) {
        if (iteration == limit) {
            fdm_warn(ctx, FDM_WARN_STOPPED_EARLY,
                     "LSQR stopped after %zu iterations at a relative residual of %.1e. The lower "
                     "bound holds, but E1 and E2 fall short of the least-norm pair. A smaller grid "
                     "converges sooner.",
                     limit, residual / target * TOLERANCE);
            break;
        }
        fdm_scale(ctx, s->n, -s->alpha, s->u);
        for (size_t half = 0; half < 2; half++)
            fdm_operator_apply(&s->op[half], FDM_PLAIN, s->v[half], s->u);
        if (!bidiagonalize(ctx, s))
            return false;
        double rho = hypot(rho_bar, s->beta), cosine = rho_bar / rho, sine = s->beta / rho;
        s->x_step = cosine * residual / rho;
        s->w_step = -sine * s->alpha / rho;
        rho_bar = -cosine * s->alpha;
        residual *= sine;
        if (!both_halves(ctx, s, update_half))
            return false;
    }
    return true;
}

bool fdm_decouple_by_lsqr(fdm_context *ctx, const fdm_problem *problem, fdm_error_report *report) {
    const fdm_block *mark = fdm_mark(ctx);
    size_t n = problem->m * problem->grid.nt;
    double *vectors = fdm_new(ctx, 5 * n, sizeof(double));
    if (!vectors)
        return false;
    lsqr s = {.op = {fdm_operator_of(problem, FDM_TERM_M1),
                     fdm_operator_of(problem, FDM_TERM_M2 | FDM_TERM_L)},
              .n = n,
              .u = vectors,
              .v = {vectors + n, vectors + 2 * n},
              .w = {vectors + 3 * n, vectors + 4 * n},
              .x = {report->matrix[FDM_ERROR_E1].data, report->matrix[FDM_ERROR_E2].data}};
    for (size_t half = 0; half < 2; half++)
        memset(s.x[half], 0, n * sizeof(double));
    ctx->kernels->scale(n, -1, report->matrix[FDM_ERROR_F].data, s.u);
    if (!iterate(ctx, &s, (size_t)iteration_limit(problem)))
        return false;
    report->e1 = fdm_norm(ctx, n, s.x[0]);
    report->e2 = fdm_norm(ctx, n, s.x[1]);
    fdm_rewind(ctx, mark);
    return true;
}
