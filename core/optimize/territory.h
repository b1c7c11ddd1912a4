/* The part of a family that a search over weights may use: its stable, well-conditioned members. */
#ifndef FDM_OPTIMIZE_TERRITORY_H
#define FDM_OPTIMIZE_TERRITORY_H

#include "optimize/family.h"
#include "optimize/objective.h"

enum {
    FDM_KNOWN_SEEDS = 24,
    FDM_SEEDS_PER_DIMENSION = 6,
    FDM_MAX_SEEDS = FDM_KNOWN_SEEDS + FDM_SEEDS_PER_DIMENSION * FDM_POINTS
};

/* By its coordinates in the family. */
typedef struct {
    double at[FDM_POINTS], value;
} fdm_member;

typedef struct {
    fdm_constraints constraints;
    fdm_family family;
    size_t count;
    fdm_member seeds[FDM_MAX_SEEDS]; /* admissible, and the best first */
} fdm_territory;

/* With known schemes and random admissible ones, which it evaluates. */
bool fdm_seed_territory(fdm_context *ctx, fdm_searcher *searcher, fdm_territory *land);

/* At most 1 for an admissible member. It costs far less than an evaluation. */
double fdm_violation_at(const fdm_searcher *searcher, const fdm_territory *land, const double *at);
void fdm_member_problem(const fdm_problem *baseline, const fdm_territory *land, const double *at,
                        fdm_problem *out);
bool fdm_evaluate_member(fdm_context *ctx, fdm_searcher *searcher, const fdm_territory *land,
                         fdm_member *p);
double fdm_separation(size_t dimension, const double *a, const double *b);

#endif
