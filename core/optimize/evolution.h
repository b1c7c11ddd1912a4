/* Differential evolution within a territory. In three dimensions or more the stable schemes form
 * several islands, with narrow valleys that no simplex from a known scheme reaches. */
#ifndef CORE_OPTIMIZE_EVOLUTION_H
#define CORE_OPTIMIZE_EVOLUTION_H

#include "optimize/territory.h"

/* Evaluations; 0 where simplex searches are enough. */
size_t fdm_evolution_budget(size_t dimension);
/* Starts from the seeds, or from members strewn over the family, and finds the best member met.
 * Its value is infinite if none was admissible. */
bool fdm_evolve(fdm_context *ctx, fdm_searcher *searcher, const fdm_territory *land,
                bool from_seeds, fdm_member *best);

#endif
