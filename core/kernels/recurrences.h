/* The kernels that solve with a band. */
#ifndef FDM_KERNELS_RECURRENCES_H
#define FDM_KERNELS_RECURRENCES_H

#include <stdbool.h>
#include <stddef.h>

/* x[i] += near x[i-1] + far x[i-2] for rising i, or its mirror image for falling i. */
typedef struct {
    double near, far;
    bool rising;
} fdm_row_factor;

enum { FDM_RIGHT_SIDES = 32 };

typedef struct {
    /* Runs the factors in turn, each from zeros beyond the array. It overwrites the entries past n,
     * up to the next multiple of FDM_PAD. */
    void (*recur)(size_t n, size_t count, const fdm_row_factor *factors, double *x);
    /* One row of a substitution for many right sides at once: out[k] is start[k] plus the sum of
     * weights[j] known[j * FDM_RIGHT_SIDES + k], for j below `count`. */
    void (*substitute)(size_t count, const double *weights, const double *known,
                       const double *start, double *out);
} fdm_recurrence_kernels;

#endif
