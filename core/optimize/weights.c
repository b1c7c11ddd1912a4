/* The search over weights. The constraints are linear, so it moves within a family's coordinates.
 * Each family is seeded with known schemes and random stable ones, and the best seeds, with what
 * evolution finds, start simplex searches. The optimum usually lies on the edge of stability, and a
 * stability test costs far less than a solve, so a point beyond the edge is pulled back onto it
 * rather than rejected. */
#include "analysis/accuracy.h"
#include "analysis/stability.h"
#include "fdmatrix/team.h"
#include "optimize/evolution.h"
#include "optimize/searches.h"
#include "optimize/seeds.h"
#include "optimize/simplex.h"
#include "runtime/sizes.h"
#include "runtime/tolerances.h"

#include <math.h>
#include <string.h>

enum {
    FAMILIES = 4, /* on two levels or on all, and neutral or not */
    EVOLUTIONS = 2,
    MAX_STARTS = 4,
    MAX_DESCENTS = FAMILIES * (MAX_STARTS + EVOLUTIONS)
};

typedef enum { AT_SEED, AFTER_EVOLVING_SEEDS, AFTER_EVOLVING_RANDOM_MEMBERS } descent_start;

typedef struct {
    fdm_searcher *searcher;
    const fdm_admissible_set *set;
    descent_start start;
    fdm_member anchor, best;
} descent;

typedef struct {
    fdm_searcher *searcher;
    size_t set_count, descent_count;
    fdm_admissible_set sets[FAMILIES];
    descent descents[MAX_DESCENTS];
} weight_search;

static size_t starts(const fdm_admissible_set *set) {
    return fdm_min(set->effort, MAX_STARTS);
}

static size_t evolutions(const fdm_admissible_set *set) {
    return fdm_evolution_budget(set) > 0 ? EVOLUTIONS : 0;
}

/* In three dimensions or more a simplex may collapse along a valley, so it is started twice. */
static size_t runs(const fdm_admissible_set *set) {
    return set->family.dimension > 2 ? 2 : set->family.dimension > 0;
}

static size_t descent_budget(const fdm_admissible_set *set) {
    return 30 * set->effort * set->effort + 20;
}

static bool list_families(fdm_context *ctx, const fdm_problem *baseline, const fdm_search *search,
                          weight_search *w) {
    int oldest = search->free.points[search->free.count - 1].k;
    for (size_t kind = 0; kind < (oldest < 0 ? FAMILIES : 2); kind++) {
        fdm_admissible_set *set = &w->sets[w->set_count];
        set->constraints = (fdm_constraints){&search->free, search->order, baseline->grid.sigma,
                                             kind < 2 ? 0 : oldest, kind % 2 == 1};
        if (!fdm_family_create(ctx, set->constraints, &set->family))
            return false;
        set->effort = fdm_min(set->family.dimension, FDM_FULL_DIMENSION);
        w->set_count += set->family.origin != NULL;
    }
    return true;
}

/* Weights of no special form on all the free points, with a well-conditioned new level. */
static bool widest_problem(fdm_context *ctx, const fdm_problem *baseline, const fdm_search *search,
                           fdm_problem *out) {
    fdm_point_set *all = fdm_new(ctx, 1, sizeof *all);
    if (!all)
        return false;
    *all = search->free;
    for (fdm_point *point = all->points; point < all->points + all->count; point++)
        point->weight = (point->j == 0 && point->k == 1 ? 100 : 1) / baseline->grid.tau;
    return fdm_problem_with_stencil(ctx, baseline, (fdm_stencil){all->count, all->points}, out);
}

bool fdm_plan_weight_search(fdm_context *ctx, const fdm_problem *baseline, const fdm_search *search,
                            fdm_search_plan *out) {
    if (!fdm_is_pure_advection(&baseline->spec))
        return FDM_FAIL(ctx, FDM_INVALID, "vary",
                        "Weights are searched for pure advection only. Leave out diffusion, decay "
                        "and source, or vary \"cfl\", \"space\" or \"time\".");
    if (!widest_problem(ctx, baseline, search, &out->costliest))
        return false;
    const fdm_block *mark = fdm_mark(ctx);
    weight_search *w = fdm_new(ctx, 1, sizeof *w);
    if (!w || !list_families(ctx, baseline, search, w))
        return false;
    out->budget = 2 + MAX_DESCENTS;
    for (const fdm_admissible_set *set = w->sets; set < w->sets + w->set_count; set++)
        out->budget += FDM_KNOWN_SEEDS + FDM_SEEDS_PER_DIMENSION * set->effort +
                       EVOLUTIONS * fdm_evolution_budget(set) +
                       runs(set) * (starts(set) + evolutions(set)) * descent_budget(set);
    /* The families, one more and a population on each thread, and the waves. */
    double family_bytes = sizeof(long double) * pow((double)search->free.count + 2, 2);
    out->cost.bytes = sizeof *w + FAMILIES * family_bytes;
    out->cost = fdm_cost_add(out->cost, fdm_waves_cost(&out->costliest));
    fdm_rewind(ctx, mark);
    return true;
}

static bool seed_family(fdm_context *ctx, void *shared, size_t index) {
    weight_search *w = shared;
    return fdm_find_seeds(ctx, w->searcher, &w->sets[index]);
}

/* The last admissible point on the way from the anchor to x. */
static void pull_back(const descent *d, const double *x, double *out) {
    size_t dimension = d->set->family.dimension;
    memcpy(out, x, dimension * sizeof *x);
    if (fdm_violation_at(d->searcher, d->set, x) <= 1)
        return;
    double length = fdm_separation_of(dimension, d->anchor.at, x), inside = 0, outside = 1;
    for (bool done = false; !done;) {
        done = !((outside - inside) * length > 1e-9 * (1 + length + fabs(x[0])));
        double share = done ? inside : (inside + outside) / 2;
        for (size_t k = 0; k < dimension; k++)
            out[k] = d->anchor.at[k] + share * (x[k] - d->anchor.at[k]);
        if (!done)
            *(fdm_violation_at(d->searcher, d->set, out) <= 1 ? &inside : &outside) = share;
    }
}

static bool pulled_value(fdm_context *ctx, void *self, const double *x, double *value) {
    descent *d = self;
    fdm_member member = {0};
    pull_back(d, x, member.at);
    if (!fdm_evaluate_member(ctx, d->searcher, d->set, d->best.value, &member))
        return false;
    if (member.value < d->best.value)
        d->best = member;
    *value = member.value * (1 + fdm_separation_of(d->set->family.dimension, member.at, x));
    return true;
}

static bool descend(fdm_context *ctx, void *shared, size_t index) {
    descent *d = &((weight_search *)shared)->descents[index];
    if (d->start != AT_SEED &&
        !fdm_evolve(ctx, d->searcher, d->set, d->start == AFTER_EVOLVING_SEEDS, &d->best))
        return false;
    if (d->start == AFTER_EVOLVING_RANDOM_MEMBERS) {
        if (isinf(d->best.value))
            return true;
        d->anchor = d->best; /* no admissible path may lead from it to the seeds */
    }
    for (size_t run = 0; run < runs(d->set) && d->best.value > 0; run++) {
        fdm_member start = d->best;
        fdm_simplex simplex = {d->set->family.dimension, descent_budget(d->set), start.at,
                               run == 0 ? 0.05 : 0.005};
        if (!fdm_simplex_search(ctx, simplex, pulled_value, d))
            return false;
    }
    return true;
}

static bool baseline_competes(const fdm_problem *baseline, const fdm_search *search) {
    const fdm_stencil *stencil = &baseline->symbol.stencil;
    fdm_stencil allowed = {search->free.count, search->free.points};
    for (size_t p = 0; p < stencil->count; p++)
        if (fdm_stencil_weight(&allowed, stencil->points[p].j, stencil->points[p].k) == 0)
            return false;
    return fabs(baseline->grid.tau * fdm_stencil_time_weight(stencil) - 1) <=
               FDM_MOMENT_TOLERANCE &&
           fdm_order(stencil, baseline->grid.sigma) >= search->order &&
           fdm_is_stable(&baseline->symbol, baseline->spec.growth_tolerance) &&
           !fdm_is_marginal(&baseline->symbol);
}

static bool refuse(fdm_context *ctx, const weight_search *w) {
    int order = w->searcher->search->order;
    double cfl = w->searcher->baseline->grid.cfl;
    if (w->set_count == 0)
        return FDM_FAIL(ctx, FDM_INFEASIBLE, NULL,
                        "No scheme on these points has order %d at cfl %.12g. Add weights to vary, "
                        "or lower the order.",
                        order, cfl);
    if (w->searcher->guards_ends)
        return FDM_FAIL(ctx, FDM_INFEASIBLE, NULL,
                        "Every stable scheme of order %d that was found on these points makes an "
                        "end unstable. Choose an end such as \"outflow\", or add weights to vary.",
                        order);
    return FDM_FAIL(ctx, FDM_INFEASIBLE, NULL,
                    "Among the schemes of order %d on these points, none was found that is stable "
                    "at cfl %.12g and well conditioned. Lower cfl or the order, or add weights to "
                    "vary, such as zeta and theta.",
                    order, cfl);
}

/* The finalists are compared as a user will see them: divided by tau, and stepped. */
static bool choose_best(fdm_context *ctx, weight_search *w, fdm_problem *best) {
    fdm_searcher *searcher = w->searcher;
    double least = INFINITY;
    *best = *searcher->baseline;
    if (baseline_competes(best, searcher->search) &&
        !fdm_evaluate(ctx, searcher, best, least, &least))
        return false;
    for (descent *d = w->descents; d < w->descents + w->descent_count; d++) {
        fdm_problem problem;
        double value = INFINITY;
        if (!(d->best.value < least))
            continue;
        if (!fdm_member_problem(ctx, searcher->baseline, &d->set->family, d->best.at, &problem))
            return false;
        if (fdm_is_stable(&problem.symbol, problem.spec.growth_tolerance) &&
            !fdm_evaluate(ctx, searcher, &problem, least, &value))
            return false;
        if (value < least) {
            least = value;
            *best = problem;
        }
    }
    return isfinite(least) || refuse(ctx, w);
}

static void add_descent(weight_search *w, const fdm_admissible_set *set, descent_start start,
                        size_t seed) {
    w->descents[w->descent_count++] =
        (descent){w->searcher, set, start, set->seeds[seed], set->seeds[seed]};
}

/* The longest come first, so that threads finish together. */
static void list_descents(weight_search *w) {
    for (size_t k = w->set_count; k-- > 0;) {
        const fdm_admissible_set *set = &w->sets[k];
        if (set->count == 0 || evolutions(set) == 0)
            continue;
        add_descent(w, set, AFTER_EVOLVING_SEEDS, 0);
        add_descent(w, set, AFTER_EVOLVING_RANDOM_MEMBERS, 0);
    }
    for (const fdm_admissible_set *set = w->sets; set < w->sets + w->set_count; set++)
        for (size_t i = 0; i < set->count && i < fdm_max(1, starts(set)); i++)
            add_descent(w, set, AT_SEED, i);
}

bool fdm_search_weights(fdm_context *ctx, fdm_searcher *searcher, fdm_problem *best) {
    const fdm_search *search = searcher->search;
    size_t levels = fdm_stencil_levels(&(fdm_stencil){search->free.count, search->free.points});
    weight_search *w = fdm_new(ctx, 1, sizeof *w);
    if (!w || !list_families(ctx, searcher->baseline, search, w))
        return false;
    w->searcher = searcher;
    if (search->objective == FDM_OBJECTIVE_ERROR && w->set_count > 0 &&
        !fdm_waves_create(ctx, searcher->baseline, levels, &searcher->waves))
        return false;
    if (!fdm_parallel(ctx, w->set_count, seed_family, w))
        return false;
    list_descents(w);
    return fdm_parallel(ctx, w->descent_count, descend, w) && choose_best(ctx, w, best);
}
