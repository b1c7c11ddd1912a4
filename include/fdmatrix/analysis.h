/* What can be said of a scheme and its matrices without solving. All of it comes from the weights;
 * nothing is looked up by a scheme's name. */
#ifndef FDMATRIX_ANALYSIS_H
#define FDMATRIX_ANALYSIS_H

#include "fdmatrix/solve.h"

/* The order of a scheme whose moments all vanish. */
enum { FDM_ORDER_EXACT = 8 };

typedef struct {
    int order; /* 0 if inconsistent */
    bool stable;
    bool marginal; /* stable, but with a double root on the unit circle */
} fdm_verdict;

/* Also raises the warnings that go with the verdict. */
bool fdm_judge(fdm_context *ctx, const fdm_problem *problem, fdm_verdict *out);

enum { FDM_MAX_RANGES = 202 }; /* every other point of the scan */

typedef struct {
    bool tied; /* the weights belong to one cfl, so there are no ranges */
    size_t count;
    struct {
        double low, high; /* 0 and infinity where they reach the limits of the search */
    } range[FDM_MAX_RANGES];
} fdm_cfl_ranges;

enum { FDM_MODIFIED_TERMS = 4, FDM_DISPERSION_ANGLES = 127 };

typedef struct {
    double angle[FDM_DISPERSION_ANGLES], amplitude[FDM_DISPERSION_ANGLES];
    double phase_velocity[FDM_DISPERSION_ANGLES], group_velocity[FDM_DISPERSION_ANGLES];
    double points_per_wavelength;
} fdm_dispersion;

/* A fact that may have been too costly to find. */
typedef enum { FDM_UNKNOWN, FDM_NO, FDM_YES } fdm_answer;

typedef struct {
    int sign;
    double log10; /* minus infinity when the sign is 0 */
} fdm_determinant;

/* Numbers that were skipped, or that do not exist, are NaN; such arrays are NULL. */
typedef struct {
    size_t size;
    double spectral_radius, frobenius_norm, log10_condition;
    fdm_answer invertible, nilpotent;
    bool normal;
    fdm_determinant determinant;
    double *re, *im, *singular_values;
} fdm_matrix_facts;

typedef enum {
    FDM_PUBLISHED_DETERMINANT,
    FDM_PUBLISHED_EIGENVALUES,
    FDM_PUBLISHED_SINGULAR_VALUES,
    FDM_PUBLISHED_FROBENIUS_NORM,
    FDM_PUBLISHED_UNIQUE,
    FDM_PUBLISHED_FORMS
} fdm_published_form;

/* The paper's closed forms as it prints them, for M1 and M2. */
typedef struct {
    fdm_determinant determinant;
    double re[2][2], im[2][2], singular_values[2][2], frobenius_norm[2];
    bool unique;
    bool differs[FDM_PUBLISHED_FORMS];
} fdm_published;

typedef enum {
    FDM_WITH_EIGENVALUES,
    FDM_WITH_SINGULAR_VALUES,
    FDM_WITH_CONDITION,
    FDM_WITH_DISPERSION,
    FDM_WITH_GROWTH,
    FDM_WITH_PUBLISHED,
    FDM_ANALYSIS_PARTS
} fdm_analysis_part;

typedef struct {
    bool part[FDM_ANALYSIS_PARTS];
    fdm_allowance allowance; /* for each costly part, which is otherwise skipped with a warning */
} fdm_analysis_wants;

typedef struct {
    fdm_verdict verdict;
    double max_amplification, power_norm;
    fdm_cfl_ranges ranges;
    double modified[FDM_MODIFIED_TERMS]; /* of u_xx to u_xxxxx, if consistent */
    fdm_matrix_facts matrix[2];          /* M1 and M2 */
    fdm_answer unique;
    double eigenvalue_gap, condition;
    fdm_dispersion *dispersion;
    fdm_published *published;
} fdm_analysis;

bool fdm_analyze(fdm_context *ctx, const fdm_problem *problem, const fdm_analysis_wants *wants,
                 fdm_analysis *out);
fdm_cost fdm_analyze_cost(const fdm_problem *problem, const fdm_analysis_wants *wants);

#endif
