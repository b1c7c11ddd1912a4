/* The search over weights. The constraints are linear, so it moves within a family's coordinates.
 * Each family is seeded with known schemes and random stable ones, and the best seeds start simplex
 * searches. The optimum usually lies on the edge of stability, and a stability test costs far less
 * than a solve, so a point beyond the edge is pulled back onto it rather than rejected. */
#include "analysis/accuracy.h"
#include "analysis/stability.h"
#include "fdmatrix/team.h"
#include "optimize/family.h"
#include "optimize/objective.h"
#include "optimize/simplex.h"
#include "runtime/random.h"
#include "runtime/sizes.h"

#include <math.h>
#include <string.h>

enum {
    FAMILIES = 4,
    KNOWN_SEEDS = 24,
    SEEDS_PER_DIMENSION = 6,
    MAX_SEEDS = KNOWN_SEEDS + SEEDS_PER_DIMENSION * FDM_POINTS,
    DRAWS = 4000,
    MAX_STARTS = 4,
};

typedef struct {
    double at[FDM_POINTS], value;
} point;

typedef struct {
    fdm_constraints constraints;
    fdm_family family;
    size_t count;
    point seeds[MAX_SEEDS]; /* admissible; once evaluated, the best come first */
} territory;

typedef struct {
    fdm_searcher *searcher;
    const territory *land;
    point anchor, best;
} descent;

typedef struct {
    fdm_searcher *searcher;
    size_t count, descent_count;
    territory lands[FAMILIES];
    descent descents[FAMILIES * MAX_STARTS];
} expedition;

static size_t starts(size_t dimension) {
    return fdm_min(dimension, MAX_STARTS);
}

static size_t runs(size_t dimension) {
    return dimension > 2 ? 2 : dimension > 0;
}

static size_t descent_budget(size_t dimension) {
    return 30 * dimension * dimension + 20;
}

static size_t list_territories(const fdm_problem *baseline, const fdm_search *search,
                               territory *lands) {
    const bool *before = search->free_point + (size_t)FDM_BEFORE * FDM_WIDTH;
    size_t count = 0,
           kinds = before[FDM_WEST] || before[FDM_CENTRE] || before[FDM_EAST] ? FAMILIES : 2;
    for (size_t kind = 0; kind < kinds; kind++) {
        territory *land = &lands[count];
        land->constraints = (fdm_constraints){search->free_point, search->order,
                                              baseline->grid.sigma, kind < 2, kind % 2 == 1};
        land->count = 0;
        count += fdm_family_create(land->constraints, &land->family);
    }
    return count;
}

void fdm_plan_weight_search(const fdm_problem *baseline, const fdm_search *search,
                            fdm_problem *costliest, size_t *budget) {
    territory lands[FAMILIES];
    *budget = 2 + FAMILIES * MAX_STARTS;
    for (size_t count = list_territories(baseline, search, lands); count-- > 0;) {
        size_t dimension = lands[count].family.dimension;
        *budget += KNOWN_SEEDS + SEEDS_PER_DIMENSION * dimension +
                   runs(dimension) * starts(dimension) * descent_budget(dimension);
    }
    fdm_stencil full = baseline->stencil;
    for (size_t i = 0; i < FDM_POINTS; i++)
        full.point[i] += search->free_point[i] ? fdm_stencil_size(&baseline->stencil) : 0;
    *costliest = *baseline;
    fdm_problem_set_stencil(costliest, &full);
}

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

static double violation_at(const fdm_searcher *searcher, const territory *land, const double *at) {
    fdm_stencil stencil = fdm_family_member(&land->family, at);
    return violation(searcher->baseline, &stencil);
}

static void problem_at(const fdm_problem *baseline, const territory *land, const double *at,
                       fdm_problem *out) {
    fdm_stencil stencil = fdm_family_member(&land->family, at);
    for (size_t i = 0; i < FDM_POINTS; i++)
        stencil.point[i] /= baseline->grid.tau;
    *out = *baseline;
    fdm_problem_set_stencil(out, &stencil);
}

static bool evaluate_point(fdm_context *ctx, fdm_searcher *searcher, const territory *land,
                           point *p) {
    fdm_problem problem;
    problem_at(searcher->baseline, land, p->at, &problem);
    p->value = INFINITY;
    return fdm_order(&problem.stencil, problem.grid.sigma) < searcher->search->order ||
           fdm_evaluate(ctx, searcher, &problem, &p->value);
}

static double separation(size_t dimension, const double *a, const double *b) {
    double sum = 0;
    for (size_t k = 0; k < dimension; k++)
        sum += fabs(a[k] - b[k]);
    return sum;
}

/* Keeps an admissible new point as a seed, and otherwise the least inadmissible one in `nearest`.
 */
static void offer_seed(const fdm_searcher *searcher, territory *land, point p, point *nearest) {
    p.value = violation_at(searcher, land, p.at);
    if (p.value < nearest->value)
        *nearest = p;
    for (size_t i = 0; i < land->count; i++)
        if (separation(land->family.dimension, p.at, land->seeds[i].at) < 1e-9)
            return;
    if (p.value <= 1 && land->count < MAX_SEEDS)
        land->seeds[land->count++] = p;
}

static void offer_stencil(const fdm_searcher *searcher, territory *land, fdm_stencil stencil,
                          point *nearest) {
    double scale = fdm_stencil_time_weight(&stencil);
    if (scale == 0)
        return;
    point p = {0};
    for (size_t i = 0; i < FDM_POINTS; i++)
        stencil.point[i] /= scale;
    fdm_family_project(&land->family, &stencil, p.at);
    offer_seed(searcher, land, p, nearest);
}

static bool offer_known_schemes(fdm_context *ctx, const fdm_searcher *searcher, territory *land,
                                point *nearest) {
    const fdm_grid *grid = &searcher->baseline->grid;
    fdm_family better;
    for (fdm_constraints higher = land->constraints;
         higher.order <= FDM_ORDER_EXACT && fdm_family_create(higher, &better); higher.order++)
        offer_stencil(searcher, land, fdm_family_member(&better, (double[FDM_POINTS]){0}), nearest);
    offer_stencil(searcher, land, searcher->baseline->stencil, nearest);
    for (size_t i = 0; i < fdm_catalogue_size && land->count < KNOWN_SEEDS; i++) {
        fdm_scheme scheme;
        fdm_stencil stencil;
        if (!fdm_scheme_from_catalogue(ctx, &fdm_catalogue[i], &scheme) ||
            !fdm_scheme_evaluate(ctx, &scheme, grid->velocity, grid->h, 1, &grid->tau, &grid->cfl,
                                 &stencil))
            return false;
        offer_stencil(searcher, land, stencil, nearest);
    }
    return true;
}

typedef struct {
    const fdm_searcher *searcher;
    territory *land;
    point nearest;
} rescue;

static bool reduce_violation(fdm_context *ctx, void *self, const double *x, double *value) {
    rescue *r = self;
    point p = {0};
    memcpy(p.at, x, r->land->family.dimension * sizeof *x);
    if (r->land->count == 0)
        offer_seed(r->searcher, r->land, p, &r->nearest);
    *value = r->land->count > 0 ? 0 : violation_at(r->searcher, r->land, x);
    return fdm_proceed(ctx);
}

static bool seed_territory(fdm_context *ctx, void *shared, size_t index) {
    expedition *e = shared;
    territory *land = &e->lands[index];
    size_t dimension = land->family.dimension;
    rescue r = {e->searcher, land, {.value = INFINITY}};
    if (!offer_known_schemes(ctx, e->searcher, land, &r.nearest))
        return false;
    uint64_t state = 1;
    for (size_t draw = 0, wanted = land->count + SEEDS_PER_DIMENSION * dimension;
         draw < DRAWS && land->count < wanted; draw++) {
        /* Around the origin or a seed, at several scales. */
        point p =
            draw % 2 == 0 && land->count > 0 ? land->seeds[draw / 2 % land->count] : (point){0};
        double radius =
            fmax(1, e->searcher->baseline->grid.cfl) * pow(3, 1 - (double)(draw / 2 % 5));
        for (size_t k = 0; k < dimension; k++)
            p.at[k] += radius * fdm_random(&state);
        offer_seed(e->searcher, land, p, &r.nearest);
    }
    if (land->count == 0 && dimension > 0 &&
        !fdm_simplex_search(ctx, (fdm_simplex){dimension, DRAWS, r.nearest.at, 0.1},
                            reduce_violation, &r))
        return false;

    for (size_t i = 0; i < land->count; i++) {
        point p = land->seeds[i];
        if (!evaluate_point(ctx, e->searcher, land, &p))
            return false;
        size_t at = i;
        for (; at > 0 && land->seeds[at - 1].value > p.value; at--)
            land->seeds[at] = land->seeds[at - 1];
        land->seeds[at] = p;
    }
    return true;
}

/* The last admissible point on the way from the anchor to x. */
static point pull_back(const descent *d, const double *x) {
    size_t dimension = d->land->family.dimension;
    point inside = d->anchor, outside = {0}, middle = {0};
    memcpy(outside.at, x, dimension * sizeof *x);
    if (violation_at(d->searcher, d->land, x) <= 1)
        return outside;
    while (separation(dimension, inside.at, outside.at) >
           1e-9 * (1 + separation(dimension, d->anchor.at, x) + fabs(x[0]))) {
        for (size_t k = 0; k < dimension; k++)
            middle.at[k] = (inside.at[k] + outside.at[k]) / 2;
        *(violation_at(d->searcher, d->land, middle.at) <= 1 ? &inside : &outside) = middle;
    }
    return inside;
}

static bool pulled_value(fdm_context *ctx, void *self, const double *x, double *value) {
    descent *d = self;
    point p = pull_back(d, x);
    if (!evaluate_point(ctx, d->searcher, d->land, &p))
        return false;
    if (p.value < d->best.value)
        d->best = p;
    *value = p.value * (1 + separation(d->land->family.dimension, p.at, x));
    return true;
}

/* In three dimensions or more a simplex may collapse along a valley, so it is started twice. */
static bool descend(fdm_context *ctx, void *shared, size_t index) {
    descent *d = &((expedition *)shared)->descents[index];
    size_t dimension = d->land->family.dimension;
    for (size_t run = 0; run < runs(dimension) && d->best.value > 0; run++) {
        point start = d->best;
        if (!fdm_simplex_search(ctx,
                                (fdm_simplex){dimension, descent_budget(dimension), start.at,
                                              run == 0 ? 0.05 : 0.005},
                                pulled_value, d))
            return false;
    }
    return true;
}

static bool baseline_competes(const fdm_problem *baseline, const fdm_search *search) {
    const fdm_stencil *stencil = &baseline->stencil;
    for (size_t i = 0; i < FDM_POINTS; i++)
        if (stencil->point[i] != 0 && !search->free_point[i])
            return false;
    return fabs(baseline->grid.tau * fdm_stencil_time_weight(stencil) - 1) <= 1e-10 &&
           fdm_order(stencil, baseline->grid.sigma) >= search->order && fdm_is_stable(stencil) &&
           !fdm_is_marginal(stencil);
}

static bool refuse(fdm_context *ctx, const expedition *e) {
    int order = e->searcher->search->order;
    double cfl = e->searcher->baseline->grid.cfl;
    if (e->count == 0)
        return FDM_FAIL(ctx, FDM_INFEASIBLE, NULL,
                        "No scheme on these points has order %d at cfl %.12g. Add weights to vary, "
                        "or lower the order.",
                        order, cfl);
    return FDM_FAIL(ctx, FDM_INFEASIBLE, NULL,
                    "Among the schemes of order %d on these points, none was found that is stable "
                    "at cfl %.12g and well conditioned. Lower cfl or the order, or add weights to "
                    "vary, such as zeta and theta.",
                    order, cfl);
}

static bool choose_best(fdm_context *ctx, expedition *e, fdm_problem *best) {
    fdm_searcher *searcher = e->searcher;
    double least = INFINITY;
    *best = *searcher->baseline;
    if (baseline_competes(best, searcher->search) && !fdm_evaluate(ctx, searcher, best, &least))
        return false;
    for (descent *d = e->descents; d < e->descents + e->descent_count; d++) {
        if (!(d->best.value < least))
            continue;
        if (!evaluate_point(ctx, searcher, d->land, &d->best))
            return false;
        if (!(d->best.value < least))
            continue;
        least = d->best.value;
        problem_at(searcher->baseline, d->land, d->best.at, best);
    }
    return isfinite(least) || refuse(ctx, e);
}

bool fdm_search_weights(fdm_context *ctx, fdm_searcher *searcher, fdm_problem *best) {
    expedition *e = fdm_new(ctx, 1, sizeof *e);
    if (!e || (searcher->search->objective == FDM_OBJECTIVE_ERROR &&
               !fdm_waves_create(ctx, searcher->baseline, searcher->budget, &searcher->waves)))
        return false;
    e->searcher = searcher;
    e->count = list_territories(searcher->baseline, searcher->search, e->lands);
    if (!fdm_parallel(ctx, e->count, seed_territory, e))
        return false;
    for (const territory *land = e->lands; land < e->lands + e->count; land++)
        for (size_t i = 0; i < land->count && i < fdm_max(1, starts(land->family.dimension)); i++)
            e->descents[e->descent_count++] =
                (descent){searcher, land, land->seeds[i], land->seeds[i]};
    if (!fdm_parallel(ctx, e->descent_count, descend, e))
        return false;

    searcher->waves = (fdm_waves){0}; /* the finalists are compared as a user will see them */
    return choose_best(ctx, e, best);
}
