/* Putting a scheme's stability into words. */
#ifndef FDM_ANALYSIS_VERDICT_H
#define FDM_ANALYSIS_VERDICT_H

#include "fdmatrix/analysis.h"

fdm_verdict fdm_verdict_of(const fdm_stencil *stencil, double sigma);
/* If the context holds an overflow, adds its cause and the stable range. */
void fdm_explain_overflow(fdm_context *ctx, const fdm_problem *problem);

#endif
