/* Formulas: parsed once, then evaluated on many values at a time. */
#ifndef FDMATRIX_FORMULA_H
#define FDMATRIX_FORMULA_H

#include "fdmatrix/context.h"

typedef struct fdm_formula fdm_formula;

typedef struct {
    size_t length, depth; /* characters, and levels of nesting */
} fdm_formula_limits;

/* `variables` ends with NULL. Fails as FDM_INVALID or FDM_TOO_LARGE, naming the place. */
const fdm_formula *fdm_formula_parse(fdm_context *ctx, const char *text,
                                     const char *const *variables, fdm_formula_limits limits);
const fdm_formula *fdm_formula_constant(fdm_context *ctx, double value);

/* A variable's value at point i is factor * values[i], or just factor when values is NULL. */
typedef struct {
    const double *values;
    double factor;
} fdm_variable;

/* Results that are not finite are left for the caller to judge. */
bool fdm_formula_evaluate(fdm_context *ctx, const fdm_formula *formula,
                          const fdm_variable *variables, size_t count, double *out);

/* What the formula's operations may do to the graph of its first variable. */
typedef enum { FDM_SMOOTH, FDM_KINKS, FDM_JUMPS } fdm_roughness;

fdm_roughness fdm_formula_roughness(const fdm_formula *formula);
bool fdm_formula_uses(const fdm_formula *formula, size_t variable);
/* An estimate for one value. */
double fdm_formula_seconds(const fdm_formula *formula);

#endif
