/* Dense matrices, and the bands that stand for a time level or for M2. */
#ifndef FDMATRIX_MATRIX_H
#define FDMATRIX_MATRIX_H

#include "fdmatrix/context.h"

/* Column by column, as LAPACK has it: a time level of U is contiguous. */
typedef struct {
    size_t rows, columns;
    double *data; /* NULL for a matrix that was not computed */
} fdm_matrix;

/* The entries are left unset. */
bool fdm_matrix_create(fdm_context *ctx, size_t rows, size_t columns, fdm_matrix *out);

static inline double *fdm_column(const fdm_matrix *a, size_t column) {
    return a->data + column * a->rows;
}

static inline size_t fdm_entries(const fdm_matrix *a) {
    return a->rows * a->columns;
}

/* Into a matrix of the transposed shape. */
void fdm_transpose(const fdm_matrix *a, fdm_matrix *out);

/* max |x|, or infinity if an entry is not finite. */
double fdm_largest(const fdm_context *ctx, size_t n, const double *x);

/* Places in a row of a band or a stencil: the node offsets -1, 0 and +1. */
enum { FDM_WEST, FDM_CENTRE, FDM_EAST, FDM_WIDTH };

/* A band whose rows are all alike, except the first and the last. If it is periodic those two wrap
 * into the corners; if not, their outer entries are 0. */
typedef struct {
    size_t size;
    bool periodic;
    double first[FDM_WIDTH], inner[FDM_WIDTH], last[FDM_WIDTH];
} fdm_band;

/* `kept` of the indices 0 to total - 1, evenly spread, with both ends among them. */
typedef struct {
    size_t total, kept;
} fdm_selection;

/* A `most` of 0 keeps all. */
fdm_selection fdm_select(size_t total, size_t most);
size_t fdm_selected_index(fdm_selection selection, size_t k);
/* How many of the kept indices lie below `index`. */
size_t fdm_selected_below(fdm_selection selection, size_t index);

#endif
