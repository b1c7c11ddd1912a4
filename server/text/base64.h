/* Base64, as in RFC 4648. */
#ifndef SERVER_TEXT_BASE64_H
#define SERVER_TEXT_BASE64_H

#include <stdbool.h>
#include <stddef.h>

static inline size_t base64_length(size_t bytes) {
    return (bytes + 2) / 3 * 4;
}

/* Writes base64_length(size) characters, with no terminator. */
void base64_encode(const void *bytes, size_t size, char *out);
/* Also takes the URL-safe alphabet, white space, and missing padding. Writes at most `capacity`
 * bytes, and sets `size` to all that the text holds. On a character that does not belong, returns
 * false and sets `size` to its index. */
bool base64_decode(const char *text, size_t length, void *out, size_t capacity, size_t *size);

#endif
