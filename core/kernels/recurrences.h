/* The kernels that solve with a band. */
#ifndef FDM_KERNELS_RECURRENCES_H
#define FDM_KERNELS_RECURRENCES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    /* Padded. x[i] += up x[i-1] for rising i, then x[i] += down x[i+1] for falling i. */
    void (*recur)(size_t n, double up, double down, double *x);
} fdm_recurrence_kernels;

#endif
