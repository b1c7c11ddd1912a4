/* M1 and M2, one at a time and as a pair. */
#ifndef FDM_ANALYSIS_MATRIX_FACTS_H
#define FDM_ANALYSIS_MATRIX_FACTS_H

#include "fdmatrix/analysis.h"

/* Without `eigenvalues`, what follows from them stays unknown. */
bool fdm_matrix_facts_of(fdm_context *ctx, const fdm_band *a, bool eigenvalues,
                         fdm_matrix_facts *out);
/* Adds the singular values and the condition number. */
bool fdm_add_singular_values(fdm_context *ctx, const fdm_band *a, fdm_matrix_facts *facts);

/* min |lambda + mu| over the eigenvalues of the two. */
bool fdm_eigenvalue_gap(fdm_context *ctx, const fdm_matrix_facts *a, const fdm_matrix_facts *b,
                        double *gap);

bool fdm_problem_singular_values(fdm_context *ctx, const fdm_problem *problem,
                                 fdm_singular_values *out);
fdm_cost fdm_problem_singular_values_cost(const fdm_problem *problem);

#endif
