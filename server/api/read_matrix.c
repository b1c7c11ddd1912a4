#include "api/read_matrix.h"

#include "text/base64.h"
#include "text/words.h"

#include <math.h>

static const char *const FIELDS[] = {"dtype", "shape", "bdata", NULL};
static const char *const DOUBLE_NAMES[] = {"f8", "<f8", "float64", NULL};

static bool read_encoded_shape(const field *f, fdm_matrix *out) {
    field dtype = member(f, "dtype"), shape = member(f, "shape"), bdata = member(f, "bdata");
    field rows = element(&shape, 0), columns = element(&shape, 1);
    size_t most = f->call->service->limits.body;
    check_object(f, FIELDS, NULL);
    bool ok = !dtype.json || find_word(field_text(&dtype), DOUBLE_NAMES) >= 0 ||
              invalid(&dtype, "Only \"f8\" is read: little-endian doubles. Convert the matrix, as "
                              "with NumPy's astype(\"<f8\").");
    ok &= json_is_string(bdata.json) || wrong_type(&bdata, "the entries in base64, row by row");
    if (list_size(&shape) != 2 || !rows.json || !columns.json)
        return invalid(&shape, "Send the shape as [rows, columns].");
    ok &= read_count(&rows, 1, most, "max-body", &out->rows);
    return read_count(&columns, 1, most, "max-body", &out->columns) && ok;
}

static bool read_rows_shape(const field *f, fdm_matrix *out) {
    field first = element(f, 0);
    *out = (fdm_matrix){list_size(f), list_size(&first), NULL};
    if (out->rows == 0)
        return invalid(f,
                       "The matrix is empty. Send at least one row with one number, as in [[1]].");
    bool ok = true;
    for (size_t i = 0; i < out->rows && !refusal_is_full(&f->call->refusal); i++) {
        field row = element(f, i);
        if (!json_is_array(row.json))
            ok = wrong_type(
                &row, "each row as a list, as in [[1, 2], [3, 4]], or [[1], [2]] for a column");
        else if (list_size(&row) == 0)
            ok = invalid(&row, "The row is empty. Send at least one number.");
        else if (list_size(&row) != out->columns)
            ok = invalid(
                &row, "This row has %zu entries and the first has %zu. Make all rows equally long.",
                list_size(&row), out->columns);
    }
    return ok;
}

bool read_matrix_shape(const field *f, fdm_matrix *out) {
    if (json_is_object(f->json))
        return read_encoded_shape(f, out);
    if (json_is_array(f->json))
        return read_rows_shape(f, out);
    *out = (fdm_matrix){1, 1, NULL};
    return json_is_number(f->json) || json_is_string(f->json) ||
           wrong_type(f, "a matrix: a list of rows, a base64 object, or one number");
}

static bool decode(const field *bdata, const fdm_matrix *by_rows) {
    size_t count = fdm_entries(by_rows), bytes = count * sizeof(double), size = 0;
    if (!base64_decode(field_text(bdata), json_string_length(bdata->json), by_rows->data, bytes,
                       &size))
        return invalid(bdata,
                       "Character %zu does not belong in base64. Encode the raw bytes of the "
                       "entries in one piece.",
                       size + 1);
    if (size != bytes)
        return invalid(bdata,
                       "This holds %zu bytes, but the shape needs %zu: 8 for each entry. Check the "
                       "shape, and that the entries are doubles.",
                       size, bytes);
    if (isfinite(fdm_largest(&bdata->call->ctx, count, by_rows->data)))
        return true;
    size_t at = 0;
    while (isfinite(by_rows->data[at]))
        at++;
    return invalid(bdata,
                   "The entry in row %zu, column %zu (counting from 0) is not finite. Send finite "
                   "little-endian doubles.",
                   at / by_rows->rows, at % by_rows->rows);
}

static bool read_encoded_entries(const field *f, fdm_matrix *matrix) {
    call *c = f->call;
    field bdata = member(f, "bdata");
    const fdm_block *mark = fdm_mark(&c->ctx);
    size_t held = c->account.held;
    fdm_matrix by_rows = {matrix->columns, matrix->rows,
                          plan_memory(c, fdm_entries(matrix), sizeof(double))};
    bool ok = by_rows.data && decode(&bdata, &by_rows);
    if (ok)
        fdm_transpose(&by_rows, matrix);
    fdm_rewind(&c->ctx, mark);
    account_set(&c->account, held);
    return ok;
}

bool read_matrix_entries(const field *f, fdm_matrix *matrix) {
    field bdata = member(f, "bdata");
    if (bdata.json && json_string_length(bdata.json) < fdm_entries(matrix))
        return invalid(&bdata,
                       "This is too short for the shape, which needs %zu bytes: 8 for each entry.",
                       fdm_entries(matrix) * sizeof(double));
    matrix->data = plan_memory(f->call, fdm_entries(matrix), sizeof(double));
    if (!matrix->data)
        return false;
    if (bdata.json)
        return read_encoded_entries(f, matrix);
    bool ok = true;
    for (size_t i = 0; i < matrix->rows && !refusal_is_full(&f->call->refusal); i++) {
        field row = element(f, i);
        ok &= read_numbers(&row, matrix->data + i, matrix->rows);
    }
    return ok;
}
