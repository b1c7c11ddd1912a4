/* A dense matrix: an array of rows, a base64 object, or a bare number. Its shape is read first, so
 * that limits can be checked before its entries are allocated. */
#ifndef SERVER_API_READ_MATRIX_H
#define SERVER_API_READ_MATRIX_H

#include "api/read_values.h"
#include "fdmatrix/matrix.h"

bool read_matrix_shape(const field *f, fdm_matrix *out);
/* For a matrix whose shape was read. All entries must be finite. */
bool read_matrix_entries(const field *f, fdm_matrix *matrix);

#endif
