#include "api/route_table.h"

#include "api/routes/routes.h"

#include <string.h>

const api_route *const API_ROUTES[API_ROUTE_COUNT] = {
    &SOLVE_ROUTE, &ANALYZE_ROUTE, &ERROR_ROUTE, &OPTIMIZE_ROUTE, &SWEEP_ROUTE, &SYLVESTER_ROUTE};

const api_route *api_find_route(const char *name) {
    for (size_t i = 0; i < API_ROUTE_COUNT; i++)
        if (strcmp(API_ROUTES[i]->name, name) == 0)
            return API_ROUTES[i];
    return NULL;
}
