/* The paths that the server knows: the API's routes, which become jobs, and the pages, which the
 * network thread answers itself. */
#ifndef SERVER_HTTP_ROUTES_H
#define SERVER_HTTP_ROUTES_H

#include "api/route_table.h"
#include "http/page.h"

/* Routes are numbered, for the metrics too. The API's come first. */
enum {
    ROUTE_SCHEMES = API_ROUTE_COUNT,
    ROUTE_HEALTH,
    ROUTE_READINESS,
    ROUTE_METRICS,
    ROUTE_PLAYGROUND,
    ROUTE_DOCS,
    ROUTE_OPENAPI_YAML,
    ROUTE_OPENAPI_JSON,
    ROUTE_ASSETS, /* stands for all of the playground's files */
    ROUTE_UNKNOWN,
    ROUTE_COUNT,
};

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

#endif
