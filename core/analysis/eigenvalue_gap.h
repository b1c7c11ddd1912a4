/* How near a Sylvester equation is to having no unique solution. */
#ifndef FDM_ANALYSIS_EIGENVALUE_GAP_H
#define FDM_ANALYSIS_EIGENVALUE_GAP_H

#include "fdmatrix/context.h"
#include "fdmatrix/matrix_facts.h"

#include <math.h>

/* hypot is slow, and most eigenvalues here lie on an axis. */
static inline double fdm_modulus(double re, double im) {
    return im == 0 ? fabs(re) : re == 0 ? fabs(im) : hypot(re, im);
}

/* min |lambda + mu| over the eigenvalues of the two. */
bool fdm_eigenvalue_gap(fdm_context *ctx, const fdm_matrix_facts *a, const fdm_matrix_facts *b,
                        double *gap);

#endif
