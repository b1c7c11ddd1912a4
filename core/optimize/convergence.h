/* The order of convergence that two runs show, and why it may fall short. */
#ifndef FDM_OPTIMIZE_CONVERGENCE_H
#define FDM_OPTIMIZE_CONVERGENCE_H

#include "fdmatrix/sweep.h"

typedef struct {
    bool measurable; /* solved, with an error above rounding level */
    double nx, t_end, l2;
    double relative; /* l2 over the size of the data */
} fdm_run;

fdm_run fdm_run_of(const fdm_sweep_entry *entry);
/* Sets the entry's observed order against the run before. If that is well below the formal order,
 * warns in the entry and returns true. */
bool fdm_observe_order(const fdm_run *before, fdm_sweep_entry *entry);

#endif
