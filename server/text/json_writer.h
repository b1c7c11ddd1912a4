/* Writes JSON straight into a buffer. `key` is one of our own names inside an object, and NULL
 * elsewhere. Commas follow from what the buffer already ends with. */
#ifndef SERVER_TEXT_JSON_WRITER_H
#define SERVER_TEXT_JSON_WRITER_H

#include "text/buffer.h"

/* Starts a value that the caller writes itself. */
void put_key(buffer *b, const char *key);
void open_object(buffer *b, const char *key);
void close_object(buffer *b);
void open_array(buffer *b, const char *key);
void close_array(buffer *b);

void put_null(buffer *b, const char *key);
void put_bool(buffer *b, const char *key, bool value);
void put_count(buffer *b, const char *key, size_t value);
/* null unless it is finite. */
void put_number(buffer *b, const char *key, double value);
/* Takes any bytes: those that are not UTF-8 become U+FFFD. */
void put_string(buffer *b, const char *key, const char *text);

#endif
