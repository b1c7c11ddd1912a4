/* What a reply carries. The bytes belong to the request, or are embedded in the program. */
#ifndef SERVER_HTTP_PAGE_H
#define SERVER_HTTP_PAGE_H

#include <stddef.h>

#define PROBLEM_TYPE "application/problem+json"

typedef struct {
    unsigned status;
    const char *type, *bytes;
    size_t size;
} page;

#endif
