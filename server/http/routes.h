/* The paths that the server knows: the API's routes, which become jobs, and the pages, which the
 * network thread answers itself. */
#ifndef SERVER_HTTP_ROUTES_H
#define SERVER_HTTP_ROUTES_H

#include "api/call.h"

#define PROBLEM_TYPE "application/problem+json"

struct server;

typedef struct {
    unsigned status;
    const char *type, *bytes;
    size_t size;
} page;

/* For the metrics, routes are numbered: the API's, the pages, and last any other path. */
enum { PAGE_COUNT = 8, ROUTE_COUNT = API_ROUTE_COUNT + PAGE_COUNT + 1 };

typedef struct {
    size_t index;
    const api_route *api;
    page file; /* if it is an embedded file */
} http_route;

http_route route_find(const char *url);
typedef struct {
    char text[32];
} route_name;
route_name route_label(size_t index);
const char *route_methods(const http_route *r);
/* Refuses an unknown path, or a method that the route does not take. */
bool route_check(const http_route *r, const char *path, const char *method, refusal *why);
/* A page that is made for the request is written into `text`. */
page route_page(const http_route *r, struct server *s, buffer *text);

#endif
