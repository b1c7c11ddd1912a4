#include "optimize/territory.h"

#include "analysis/accuracy.h"
#include "analysis/stability.h"
#include "optimize/simplex.h"
#include "runtime/random.h"

#include <math.h>
#include <string.h>

enum { DRAWS = 4000 };

/* At most 1 for an admissible stencil. The margins keep a result stable, and not marginal, when its
 * weights are rounded again on another grid. */
static double violation(const fdm_problem *baseline, const fdm_stencil *stencil) {
    const double *next = stencil->at[FDM_NEXT];
    double missed = 4 * fdm_instability(stencil);
    /* With data at the ends, A+ otherwise has an exponentially small singular value. */
    if (!baseline->spec.periodic)
        missed =
            fmax(missed, 1e14 * (fabs(next[FDM_WEST] + next[FDM_EAST]) - fabs(next[FDM_CENTRE])) /
                             fdm_stencil_size(stencil));
    if (missed > 1)
        return missed;
    /* Against huge weights, the term in u_t would be lost in the tolerances. */
    bool huge = fdm_stencil_size(stencil) > 100 * fmax(1, baseline->grid.cfl * baseline->grid.cfl);
    return huge || fdm_near_double_root(stencil, 1e-10) ? 2 : missed;
}

double fdm_violation_at(const fdm_searcher *searcher, const fdm_territory *land, const double *at) {
    fdm_stencil stencil = fdm_family_member(&land->family, at);
    return violation(searcher->baseline, &stencil);
}

void fdm_member_problem(const fdm_problem *baseline, const fdm_territory *land, const double *at,
                        fdm_problem *out) {
    fdm_stencil stencil = fdm_family_member(&land->family, at);
    for (size_t i = 0; i < FDM_POINTS; i++)
        stencil.point[i] /= baseline->grid.tau;
    *out = *baseline;
    fdm_problem_set_stencil(out, &stencil);
}

bool fdm_evaluate_member(fdm_context *ctx, fdm_searcher *searcher, const fdm_territory *land,
                         fdm_member *p) {
    fdm_problem problem;
    fdm_member_problem(searcher->baseline, land, p->at, &problem);
    p->value = INFINITY;
    return fdm_order(&problem.stencil, problem.grid.sigma) < searcher->search->order ||
           fdm_evaluate(ctx, searcher, &problem, &p->value);
}

double fdm_separation(size_t dimension, const double *a, const double *b) {
    double sum = 0;
    for (size_t k = 0; k < dimension; k++)
        sum += fabs(a[k] - b[k]);
    return sum;
}

/* Keeps an admissible new point as a seed, and otherwise the least inadmissible one in `nearest`.
 */
static void offer_seed(const fdm_searcher *searcher, fdm_territory *land, fdm_member p,
                       fdm_member *nearest) {
    p.value = fdm_violation_at(searcher, land, p.at);
    if (p.value < nearest->value)
        *nearest = p;
    for (size_t i = 0; i < land->count; i++)
        if (fdm_separation(land->family.dimension, p.at, land->seeds[i].at) < 1e-9)
            return;
    if (p.value <= 1 && land->count < FDM_MAX_SEEDS)
        land->seeds[land->count++] = p;
}

static void offer_stencil(const fdm_searcher *searcher, fdm_territory *land, fdm_stencil stencil,
                          fdm_member *nearest) {
    double scale = fdm_stencil_time_weight(&stencil);
    if (scale == 0)
        return;
    fdm_member p = {0};
    for (size_t i = 0; i < FDM_POINTS; i++)
        stencil.point[i] /= scale;
    fdm_family_project(&land->family, &stencil, p.at);
    offer_seed(searcher, land, p, nearest);
}

static bool offer_known_schemes(fdm_context *ctx, const fdm_searcher *searcher, fdm_territory *land,
                                fdm_member *nearest) {
    const fdm_grid *grid = &searcher->baseline->grid;
    fdm_family better;
    for (fdm_constraints higher = land->constraints;
         higher.order <= FDM_ORDER_EXACT && fdm_family_create(higher, &better); higher.order++)
        offer_stencil(searcher, land, fdm_family_member(&better, (double[FDM_POINTS]){0}), nearest);
    offer_stencil(searcher, land, searcher->baseline->stencil, nearest);
    for (size_t i = 0; i < fdm_catalogue_size && land->count < FDM_KNOWN_SEEDS; i++) {
        fdm_scheme scheme;
        fdm_stencil stencil;
        if (!fdm_scheme_from_catalogue(ctx, &fdm_catalogue[i], &scheme) ||
            !fdm_weights_on(ctx, &scheme, grid, &stencil))
            return false;
        offer_stencil(searcher, land, stencil, nearest);
    }
    return true;
}

typedef struct {
    const fdm_searcher *searcher;
    fdm_territory *land;
    fdm_member nearest;
} rescue;

static bool reduce_violation(fdm_context *ctx, void *self, const double *x, double *value) {
    rescue *r = self;
    fdm_member p = {0};
    memcpy(p.at, x, r->land->family.dimension * sizeof *x);
    if (r->land->count == 0)
        offer_seed(r->searcher, r->land, p, &r->nearest);
    *value = r->land->count > 0 ? 0 : fdm_violation_at(r->searcher, r->land, x);
    return fdm_proceed(ctx);
}

bool fdm_seed_territory(fdm_context *ctx, fdm_searcher *searcher, fdm_territory *land) {
    size_t dimension = land->family.dimension;
    rescue r = {searcher, land, {.value = INFINITY}};
    if (!offer_known_schemes(ctx, searcher, land, &r.nearest))
        return false;
    uint64_t state = 1;
    for (size_t draw = 0, wanted = land->count + FDM_SEEDS_PER_DIMENSION * dimension;
         draw < DRAWS && land->count < wanted; draw++) {
        /* Around the origin or a seed, at several scales. */
        fdm_member p = draw % 2 == 0 && land->count > 0 ? land->seeds[draw / 2 % land->count]
                                                        : (fdm_member){0};
        double radius = fmax(1, searcher->baseline->grid.cfl) * pow(3, 1 - (double)(draw / 2 % 5));
        for (size_t k = 0; k < dimension; k++)
            p.at[k] += radius * fdm_random(&state);
        offer_seed(searcher, land, p, &r.nearest);
    }
    if (land->count == 0 && dimension > 0 &&
        !fdm_simplex_search(ctx, (fdm_simplex){dimension, DRAWS, r.nearest.at, 0.1},
                            reduce_violation, &r))
        return false;

    for (size_t i = 0; i < land->count; i++) {
        fdm_member p = land->seeds[i];
        if (!fdm_evaluate_member(ctx, searcher, land, &p))
            return false;
        size_t at = i;
        for (; at > 0 && land->seeds[at - 1].value > p.value; at--)
            land->seeds[at] = land->seeds[at - 1];
        land->seeds[at] = p;
    }
    return true;
}
