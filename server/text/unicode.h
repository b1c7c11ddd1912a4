/* The encodings in which editors and Windows tools save a request. */
#ifndef SERVER_TEXT_UNICODE_H
#define SERVER_TEXT_UNICODE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t unit; /* bytes: 1 for UTF-8, 2 for UTF-16, 4 for UTF-32 */
    bool big_endian;
    size_t mark; /* bytes of the byte-order mark */
} unicode_encoding;

/* By the byte-order mark, or by the zero bytes around JSON's first character, which is ASCII. */
unicode_encoding unicode_detect(const char *bytes, size_t size);
/* From UTF-16 or UTF-32 into `out`, which has room for size * 3 / 2 bytes. Returns false at a unit
 * that is no character; `length` is what was written either way. */
bool unicode_to_utf8(unicode_encoding encoding, const char *bytes, size_t size, char *out,
                     size_t *length);
/* The bytes of the character that starts a C string, or 0 if it is not UTF-8. */
size_t utf8_length(const char *text);

#endif
