#include "api/route_table.h"

#include "api/routes/routes.h"
#include "text/words.h"

#include <string.h>

const api_route *const API_ROUTES[API_ROUTE_COUNT] = {
    &SOLVE_ROUTE, &ANALYZE_ROUTE, &ERROR_ROUTE, &OPTIMIZE_ROUTE, &SWEEP_ROUTE, &SYLVESTER_ROUTE};

const api_route *api_find_route(const char *name) {
    for (size_t i = 0; i < API_ROUTE_COUNT; i++)
        if (strcmp(API_ROUTES[i]->name, name) == 0)
            return API_ROUTES[i];
    return NULL;
}

const char *api_equation_named(const char *name) {
    if (find_word(name, (const char *[]){"lyapunov", "lyap", "continuous-lyapunov", NULL}) >= 0)
        return "A X + X A' + Q = 0";
    if (find_word(name, (const char *[]){"stein", "dlyap", "discrete-lyapunov", NULL}) >= 0)
        return "A X A' - X + Q = 0";
    return NULL;
}
