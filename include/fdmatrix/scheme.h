/* Schemes: weights by offset, as formulas or as numbers, and the catalogue. */
#ifndef FDMATRIX_SCHEME_H
#define FDMATRIX_SCHEME_H

#include "fdmatrix/formula.h"
#include "fdmatrix/matrix.h"

/* The time offsets -1, 0 and +1. */
enum { FDM_BEFORE, FDM_NOW, FDM_NEXT, FDM_LEVELS };
enum { FDM_POINTS = FDM_LEVELS * FDM_WIDTH };

/* A point of the stencil is level * FDM_WIDTH + place. */
typedef union {
    double at[FDM_LEVELS][FDM_WIDTH];
    double point[FDM_POINTS];
} fdm_stencil;

/* The paper's name for each point, in the paper's order. */
typedef struct {
    const char *name, *field;
    size_t point;
} fdm_weight_name;
extern const fdm_weight_name fdm_weight_names[FDM_POINTS];

/* The variables of a weight's formula. */
enum { FDM_VAR_C, FDM_VAR_H, FDM_VAR_TAU, FDM_VAR_SIGMA, FDM_VAR_CFL, FDM_WEIGHT_VARIABLES };
extern const char *const fdm_weight_variables[FDM_WEIGHT_VARIABLES + 1];

typedef struct {
    const char *name, *title;
    const char *aliases[4];                     /* ends with NULL */
    const char *weights[FDM_LEVELS][FDM_WIDTH]; /* for c > 0; NULL is 0 */
    const char *stability;                      /* in words, for the listing only */
    int order;                                  /* 0 if inconsistent */
    bool never_mirrored;
} fdm_catalogue_entry;

extern const fdm_catalogue_entry fdm_catalogue[];
extern const size_t fdm_catalogue_size;

/* By its exact name; NULL if there is none. */
const fdm_catalogue_entry *fdm_catalogue_find(const char *name);
size_t fdm_catalogue_levels(const fdm_catalogue_entry *entry);

typedef struct {
    const fdm_catalogue_entry *entry;      /* NULL for a custom scheme */
    const fdm_formula *weight[FDM_POINTS]; /* NULL is 0 */
} fdm_scheme;

bool fdm_scheme_from_catalogue(fdm_context *ctx, const fdm_catalogue_entry *entry, fdm_scheme *out);
const char *fdm_scheme_name(const fdm_scheme *scheme);

/* The scheme's weights at `count` time steps tau, with their cfl numbers. A catalogue scheme is
 * mirrored when the velocity is negative. Weights that are not finite are left for the caller. */
bool fdm_scheme_evaluate(fdm_context *ctx, const fdm_scheme *scheme, double velocity, double h,
                         size_t count, const double *tau, const double *cfl, fdm_stencil *out);

size_t fdm_stencil_levels(const fdm_stencil *stencil);
bool fdm_stencil_is_explicit(const fdm_stencil *stencil);
bool fdm_stencil_has_corners(const fdm_stencil *stencil);
/* The sum of the weights' magnitudes. */
double fdm_stencil_size(const fdm_stencil *stencil);
/* The sum of a(j,k) k, which multiplies tau u_t; 0 if that is lost in rounding. */
double fdm_stencil_time_weight(const fdm_stencil *stencil);
/* Scaled to size 1, unless it is all zero. */
fdm_stencil fdm_stencil_normalized(const fdm_stencil *stencil);

#endif
