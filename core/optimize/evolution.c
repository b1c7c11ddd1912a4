#include "optimize/evolution.h"

#include "runtime/random.h"

#include <math.h>

enum { DRAWS_PER_EVALUATION = 10 }; /* most trials are unstable, and those are not evaluated */

/* Of two inadmissible members, the one that misses by less is the better. */
typedef struct {
    fdm_member member;
    double violation;
} individual;

size_t fdm_evolution_budget(size_t dimension) {
    return dimension < 3 ? 0 : 150 * dimension * dimension;
}

static bool beats(const individual *a, const individual *b) {
    return a->violation <= 1 && b->violation <= 1 ? a->member.value < b->member.value
                                                  : a->violation < b->violation;
}

static const double *pick(uint64_t *state, const individual *population, size_t count) {
    return population[(size_t)((fdm_random(state) + 1) / 2 * (double)count) % count].member.at;
}

bool fdm_evolve(fdm_context *ctx, fdm_searcher *searcher, const fdm_territory *land,
                bool from_seeds, fdm_member *best) {
    size_t dimension = land->family.dimension, left = fdm_evolution_budget(dimension),
           count = from_seeds ? land->count : 10 * dimension;
    individual population[FDM_MAX_SEEDS + 10 * FDM_POINTS];
    uint64_t state = 1;
    *best = from_seeds ? land->seeds[0] : (fdm_member){.value = INFINITY};
    for (size_t i = 0; i < count; i++)
        population[i] =
            from_seeds ? (individual){land->seeds[i], 0} : (individual){.violation = INFINITY};
    for (size_t draw = 0, draws = DRAWS_PER_EVALUATION * left;
         count > 3 && left > 0 && draw < draws; draw++) {
        const double *base =
            from_seeds && draw % 3 == 0 ? best->at : pick(&state, population, count);
        const double *from = pick(&state, population, count), *to = pick(&state, population, count);
        double step = 0.65 + 0.25 * fdm_random(&state),
               radius = fmax(1, searcher->baseline->grid.cfl);
        individual trial = {.member.value = INFINITY};
        for (size_t k = 0; k < dimension; k++)
            trial.member.at[k] = !from_seeds && draw < 20 * count
                                     ? radius * fdm_random(&state)
                                     : base[k] + step * (to[k] - from[k]);
        trial.violation = fdm_violation_at(searcher, land, trial.member.at);
        left -= trial.violation <= 1;
        if (trial.violation <= 1 && !fdm_evaluate_member(ctx, searcher, land, &trial.member))
            return false;
        if (beats(&trial, &population[draw % count]))
            population[draw % count] = trial;
        if (trial.member.value < best->value)
            *best = trial.member;
    }
    return true;
}
