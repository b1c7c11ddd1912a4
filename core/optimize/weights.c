/* The search over weights. The constraints are linear, so it moves within a family's coordinates.
 * Each family is seeded with known schemes and random stable ones, and the best seeds, with what
 * evolution finds, start simplex searches. The optimum usually lies on the edge of stability, and a
 * stability test costs far less than a solve, so a point beyond the edge is pulled back onto it
 * rather than rejected. */
#include "analysis/accuracy.h"
#include "analysis/stability.h"
#include "fdmatrix/team.h"
#include "optimize/evolution.h"
#include "optimize/simplex.h"
#include "runtime/sizes.h"

#include <math.h>
#include <string.h>

enum {
    FAMILIES = 4,
    EVOLUTIONS = 2,
    MAX_STARTS = 4,
    MAX_DESCENTS = FAMILIES * (MAX_STARTS + EVOLUTIONS)
};

typedef enum { FROM_SEED, FROM_EVOLVED_SEEDS, FROM_EVOLVED_STRANGERS } origin;

typedef struct {
    fdm_searcher *searcher;
    const fdm_territory *land;
    origin start;
    fdm_member anchor, best;
} descent;

typedef struct {
    fdm_searcher *searcher;
    size_t count, descent_count;
    fdm_territory lands[FAMILIES];
    descent descents[MAX_DESCENTS];
} expedition;

static size_t starts(size_t dimension) {
    return fdm_min(dimension, MAX_STARTS);
}

static size_t evolutions(size_t dimension) {
    return fdm_evolution_budget(dimension) > 0 ? EVOLUTIONS : 0;
}

static size_t runs(size_t dimension) {
    return dimension > 2 ? 2 : dimension > 0;
}

static size_t descent_budget(size_t dimension) {
    return 30 * dimension * dimension + 20;
}

static size_t list_territories(const fdm_problem *baseline, const fdm_search *search,
                               fdm_territory *lands) {
    const bool *before = search->free_point + (size_t)FDM_BEFORE * FDM_WIDTH;
    size_t count = 0,
           kinds = before[FDM_WEST] || before[FDM_CENTRE] || before[FDM_EAST] ? FAMILIES : 2;
    for (size_t kind = 0; kind < kinds; kind++) {
        fdm_territory *land = &lands[count];
        land->constraints = (fdm_constraints){search->free_point, search->order,
                                              baseline->grid.sigma, kind < 2, kind % 2 == 1};
        land->count = 0;
        count += fdm_family_create(land->constraints, &land->family);
    }
    return count;
}

void fdm_plan_weight_search(const fdm_problem *baseline, const fdm_search *search,
                            fdm_problem *costliest, size_t *budget) {
    fdm_territory lands[FAMILIES];
    *budget = 2 + MAX_DESCENTS;
    for (size_t count = list_territories(baseline, search, lands); count-- > 0;) {
        size_t dimension = lands[count].family.dimension;
        *budget += FDM_KNOWN_SEEDS + FDM_SEEDS_PER_DIMENSION * dimension +
                   EVOLUTIONS * fdm_evolution_budget(dimension) +
                   runs(dimension) * (starts(dimension) + evolutions(dimension)) *
                       descent_budget(dimension);
    }
    fdm_stencil full = baseline->stencil;
    for (size_t i = 0; i < FDM_POINTS; i++)
        full.point[i] += search->free_point[i] ? fdm_stencil_size(&baseline->stencil) : 0;
    *costliest = *baseline;
    fdm_problem_set_stencil(costliest, &full);
}

static bool seed_territory(fdm_context *ctx, void *shared, size_t index) {
    expedition *e = shared;
    return fdm_seed_territory(ctx, e->searcher, &e->lands[index]);
}

/* The last admissible point on the way from the anchor to x. */
static fdm_member pull_back(const descent *d, const double *x) {
    size_t dimension = d->land->family.dimension;
    fdm_member inside = d->anchor, outside = {0}, middle = {0};
    memcpy(outside.at, x, dimension * sizeof *x);
    if (fdm_violation_at(d->searcher, d->land, x) <= 1)
        return outside;
    while (fdm_separation(dimension, inside.at, outside.at) >
           1e-9 * (1 + fdm_separation(dimension, d->anchor.at, x) + fabs(x[0]))) {
        for (size_t k = 0; k < dimension; k++)
            middle.at[k] = (inside.at[k] + outside.at[k]) / 2;
        *(fdm_violation_at(d->searcher, d->land, middle.at) <= 1 ? &inside : &outside) = middle;
    }
    return inside;
}

static bool pulled_value(fdm_context *ctx, void *self, const double *x, double *value) {
    descent *d = self;
    fdm_member p = pull_back(d, x);
    if (!fdm_evaluate_member(ctx, d->searcher, d->land, &p))
        return false;
    if (p.value < d->best.value)
        d->best = p;
    *value = p.value * (1 + fdm_separation(d->land->family.dimension, p.at, x));
    return true;
}

/* In three dimensions or more a simplex may collapse along a valley, so it is started twice. */
static bool descend(fdm_context *ctx, void *shared, size_t index) {
    descent *d = &((expedition *)shared)->descents[index];
    size_t dimension = d->land->family.dimension;
    if (d->start != FROM_SEED &&
        !fdm_evolve(ctx, d->searcher, d->land, d->start == FROM_EVOLVED_SEEDS, &d->best))
        return false;
    if (d->start == FROM_EVOLVED_STRANGERS) {
        if (isinf(d->best.value))
            return true;
        d->anchor = d->best; /* it may be on another island than the seeds */
    }
    for (size_t run = 0; run < runs(dimension) && d->best.value > 0; run++) {
        fdm_member start = d->best;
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
        if (!fdm_evaluate_member(ctx, searcher, d->land, &d->best))
            return false;
        if (!(d->best.value < least))
            continue;
        least = d->best.value;
        fdm_member_problem(searcher->baseline, d->land, d->best.at, best);
    }
    return isfinite(least) || refuse(ctx, e);
}

static void add_descent(expedition *e, const fdm_territory *land, origin start, size_t seed) {
    e->descents[e->descent_count++] =
        (descent){e->searcher, land, start, land->seeds[seed], land->seeds[seed]};
}

/* The longest come first, so that threads finish together. */
static void list_descents(expedition *e) {
    for (size_t k = e->count; k-- > 0;) {
        const fdm_territory *land = &e->lands[k];
        if (land->count == 0 || evolutions(land->family.dimension) == 0)
            continue;
        add_descent(e, land, FROM_EVOLVED_SEEDS, 0);
        add_descent(e, land, FROM_EVOLVED_STRANGERS, 0);
    }
    for (const fdm_territory *land = e->lands; land < e->lands + e->count; land++)
        for (size_t i = 0; i < land->count && i < fdm_max(1, starts(land->family.dimension)); i++)
            add_descent(e, land, FROM_SEED, i);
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
    list_descents(e);
    if (!fdm_parallel(ctx, e->descent_count, descend, e))
        return false;

    searcher->waves = (fdm_waves){0}; /* the finalists are compared as a user will see them */
    return choose_best(ctx, e, best);
}
