/* A family of stencils: those that meet a set of linear constraints. Weights are times tau. */
#ifndef FDM_OPTIMIZE_FAMILY_H
#define FDM_OPTIMIZE_FAMILY_H

#include "fdmatrix/scheme.h"

typedef struct {
    const bool *free_point;
    int order;
    double sigma;
    bool two_levels;
    /* Antisymmetric about the stencil's centre, so that it neither damps nor amplifies. Stable
     * schemes of this kind fill no volume, and a search of the whole family would miss them. */
    bool neutral;
} fdm_constraints;

/* origin + any combination of the orthonormal directions. */
typedef struct {
    size_t dimension;
    long double origin[FDM_POINTS], direction[FDM_POINTS][FDM_POINTS];
} fdm_family;

/* The moments up to the order vanish and the weights of u_t sum to 1. False if no stencil does. */
bool fdm_family_create(fdm_constraints constraints, fdm_family *out);
fdm_stencil fdm_family_member(const fdm_family *family, const double *coordinates);
/* The coordinates of the nearest member. */
void fdm_family_project(const fdm_family *family, const fdm_stencil *stencil, double *coordinates);

#endif
