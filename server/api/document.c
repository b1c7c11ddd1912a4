/* Jansson allocates from an arena in the call's context, so a tree is charged to the budget as it
 * grows and is freed in one piece. Jansson's lexer does not survive a failed allocation, so the
 * allocator never returns NULL: it jumps out of the parse, and the context frees what was built. */
#include "api/document.h"

#include "api/long_strings.h"
#include "api/malformed.h"
#include "text/unicode.h"

#include <jansson.h>
#include <pthread.h>
#include <setjmp.h>

enum { ALIGNMENT = 8, FIRST_CHUNK = 2048, LARGEST_CHUNK = 256 << 10 };

typedef struct {
    call *call;
    char *next;
    size_t left, chunk;
    jmp_buf escape;
} arena;

static _Thread_local arena *current;

static char *take(call *c, size_t bytes) {
    bool ok = fdm_proceed(&c->ctx) && call_charge(c, bytes);
    return ok ? (char *)fdm_doubles(&c->ctx, bytes / sizeof(double) + 1) : NULL;
}

static void *allocate(size_t size) {
    arena *a = current;
    size = (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (size > a->left) {
        a->left = size > a->chunk ? size : a->chunk;
        a->next = take(a->call, a->left);
        if (!a->next)
            longjmp(a->escape, 1);
        if (a->chunk < LARGEST_CHUNK)
            a->chunk *= 2;
    }
    a->left -= size;
    a->next += size;
    return a->next - size;
}

static void keep(void *memory) {
    (void)memory;
}

static void install_allocator(void) {
    json_object_seed(0);
    json_set_alloc_funcs(allocate, keep);
}

/* JavaScript prints 1e20 in full, which is no 64-bit integer. */
static const size_t FLAGS = JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES;

/* A fault is always reported from the whole text, so that its place is right. */
static json_t *load(const char *text, size_t length, json_error_t *error) {
    long_strings found;
    if (long_strings_find(text, length, &found)) {
        char *shortened = allocate(found.shortened_length);
        long_strings_lift(&found, text, length, shortened);
        json_t *tree = json_loadb(shortened, found.shortened_length, FLAGS, error);
        if (tree && long_strings_restore(&found, tree))
            return tree;
    }
    return json_loadb(text, length, FLAGS, error);
}

static bool parse_utf8(call *c, const char *text, size_t length) {
    arena a = {.call = c, .chunk = FIRST_CHUNK};
    json_error_t error;
    if (setjmp(a.escape) != 0) {
        current = NULL;
        return call_fail(c);
    }
    current = &a;
    c->text = text;
    c->text_length = length;
    c->document = load(text, length, &error);
    current = NULL;
    return c->document || refuse_malformed(&c->refusal, text, length, &error);
}

bool document_parse(call *c) {
    static pthread_once_t installed = PTHREAD_ONCE_INIT;
    pthread_once(&installed, install_allocator);
    const char *bytes = c->body.size > 0 ? c->body.data : "";
    size_t size = c->body.size, length = 0;
    unicode_encoding encoding = unicode_detect(bytes, size);
    if (encoding.unit == 1)
        return parse_utf8(c, bytes + encoding.mark, size - encoding.mark);
    char *text = take(c, size + size / 2);
    if (!text)
        return call_fail(c);
    if (!unicode_to_utf8(encoding, bytes, size, text, &length))
        return refuse_malformed_at(&c->refusal, text, length,
                                   "The body starts as UTF-16 or UTF-32, but is cut short or "
                                   "broken here. Save it as UTF-8.");
    return parse_utf8(c, text, length);
}
