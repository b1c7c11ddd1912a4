/* The field `boundary`. */
#ifndef SERVER_API_READ_BOUNDARY_H
#define SERVER_API_READ_BOUNDARY_H

#include "api/read_values.h"
#include "fdmatrix/problem.h"

/* Sets the spec's `periodic` and its ends. */
bool read_boundary(const field *root, const fdm_scope *scope, fdm_spec *spec);

#endif
