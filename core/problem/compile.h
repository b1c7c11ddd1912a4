/* From a problem's symbol and ends to its recurrence. A stencil's sets `levels` too, counting those
 * of its ends' rows. */
#ifndef FDM_PROBLEM_COMPILE_H
#define FDM_PROBLEM_COMPILE_H

#include "problem/recurrence.h"

bool fdm_compile_stencil(fdm_context *ctx, fdm_problem *problem, fdm_recurrence *out);
bool fdm_compile_lines(fdm_context *ctx, fdm_problem *problem, fdm_recurrence *out);

#endif
