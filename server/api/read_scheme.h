/* The `scheme` and `start` fields. */
#ifndef SERVER_API_READ_SCHEME_H
#define SERVER_API_READ_SCHEME_H

#include "api/read_values.h"
#include "fdmatrix/problem.h"

/* A catalogue name, an object of weights, or the scheme object of an answer. `grid` is the
 * request's, against which such an object is checked. */
bool read_scheme(const field *f, const fdm_grid_spec *grid, fdm_scheme *out);
bool read_start(const field *f, fdm_scheme *out);
/* The weights' names in the order of fdm_weight_names, and NULL. */
void list_weight_names(const char *names[FDM_POINTS + 1]);

#endif
