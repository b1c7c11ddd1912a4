/* Tables and matrices as people save, print and type them: rows on lines as in CSV, the brackets of
 * MATLAB and NumPy, Matrix Market, and NumPy's .npy files. Nothing here allocates. */
#ifndef SERVER_TEXT_TABLE_H
#define SERVER_TEXT_TABLE_H

#include "fdmatrix/context.h"

/* Bytes from `at` up to `end`, with no terminator. */
typedef struct {
    const char *at, *end;
} span;

typedef struct {
    span source; /* UTF-8 without a byte-order mark, or a .npy file */
    /* Whether samples are expected, and not a matrix whose shape the caller will check. */
    bool samples;

    size_t rows, columns;
    char fault[FDM_MESSAGE_SIZE]; /* the place, the cause and the remedy, after a failure */
} table;

/* Finds the shape, which has at least one entry. There are no more entries than the source has
 * bytes, but for Matrix Market, whose declared sizes the caller must check before it allocates. */
bool table_measure(table *t);
/* For a table that was measured: its entries, column by column, all finite. */
bool table_read(table *t, double *out);

typedef enum {
    TEXT_IS_FORMULA, /* or a word, or one number: anything but a table */
    TEXT_IS_TABLE,
    /* Three or more numbers parted by spaces that also make a sum, such as "0 -1 -2". */
    TEXT_IS_SUM_OR_ROW,
} text_kind;

text_kind table_classify(span source);
bool is_npy(span source);

#endif
