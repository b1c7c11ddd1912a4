/* Doubles to text and back, several times faster than the C library and free of its locale. */
#ifndef SERVER_TEXT_NUMBER_H
#define SERVER_TEXT_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { NUMBER_SIZE = 24 }; /* as in -2.2250738585072014e-308 */

/* Each writes at most NUMBER_SIZE bytes, with no terminator, and returns their end. A double gets
 * the shortest text that reads back to it. */
char *number_print(char *out, double value);
char *number_print_count(char *out, size_t value);
/* Reads the finite decimal number that the text starts with, and returns its end; or NULL. */
const char *number_scan(const char *text, const char *end, double *out);
/* False unless the whole text is one finite decimal number. */
bool number_parse(const char *text, size_t length, double *out);

#ifdef __cplusplus
}
#endif

#endif
