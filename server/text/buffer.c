#include "text/buffer.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { FIRST_CAPACITY = 1000, PAGE = 4096, HUGE_FROM = 4 << 20 };

bool buffer_reserve(buffer *b, size_t capacity) {
    if (b->failed || capacity <= b->capacity)
        return !b->failed;
    char *data = realloc(b->data, capacity);
    b->failed = !data;
    if (!data)
        return false;
    /* Otherwise page faults take longer than writing the bytes. The advice covers all of the
     * block's pages: a mapping split in two could no longer be grown in place. */
    size_t offset = (uintptr_t)data % PAGE;
    if (capacity >= HUGE_FROM)
        madvise(data - offset, capacity + offset, MADV_HUGEPAGE);
    b->data = data;
    b->capacity = capacity;
    return true;
}

char *buffer_room(buffer *b, size_t count) {
    size_t needed = b->size + count;
    if (needed > b->capacity || !b->data)
        buffer_reserve(b, needed + b->size / 2 + FIRST_CAPACITY);
    return b->failed ? NULL : b->data + b->size;
}

void buffer_add(buffer *b, const void *bytes, size_t count) {
    char *room = count > 0 ? buffer_room(b, count) : NULL;
    if (!room)
        return;
    memcpy(room, bytes, count);
    b->size += count;
}

void buffer_text(buffer *b, const char *text) {
    buffer_add(b, text, strlen(text));
}

void buffer_char(buffer *b, char c) {
    char *room = buffer_room(b, 1);
    if (!room)
        return;
    *room = c;
    b->size++;
}

void buffer_printf(buffer *b, const char *format, ...) {
    for (size_t size = 256;;) {
        char *room = buffer_room(b, size);
        if (!room)
            return;
        va_list arguments;
        va_start(arguments, format);
        size_t length = (size_t)vsnprintf(room, size, format, arguments);
        va_end(arguments);
        if (length < size) {
            b->size += length;
            return;
        }
        size = length + 1;
    }
}

const char *buffer_string(buffer *b) {
    char *end = buffer_room(b, 1);
    if (!end)
        return "";
    *end = '\0';
    return b->data;
}

void buffer_free(buffer *b) {
    free(b->data);
    *b = (buffer){0};
}
