/* How well a stencil approximates the equation at the signed Courant number sigma. */
#ifndef FDM_ANALYSIS_ACCURACY_H
#define FDM_ANALYSIS_ACCURACY_H

#include "fdmatrix/analysis.h"

/* How far a point lies from the characteristic through the centre, j - sigma k, divided by a
 * common scale that keeps its powers in range. */
double fdm_point_distance(size_t point, double sigma);

/* 0 if inconsistent, up to FDM_ORDER_EXACT. */
int fdm_order(const fdm_stencil *stencil, double sigma);

/* For a consistent scheme only. */
void fdm_modified_equation(const fdm_stencil *stencil, const fdm_grid *grid,
                           double terms[FDM_MODIFIED_TERMS]);
void fdm_dispersion_curves(const fdm_stencil *stencil, double sigma, fdm_dispersion *out);
/* The root mean square of |g - exp(-i sigma phi)| for phi up to this angle. */
double fdm_dispersion_error(const fdm_stencil *stencil, double sigma, double max_angle);

#endif
