/* Takes a body through the API layer, as the command line does. */
#ifndef TESTS_SERVER_ONE_CALL_H
#define TESTS_SERVER_ONE_CALL_H

#include "api/route_table.h"
#include "api/steps.h"

static inline void discard_line(void *listener, const buffer *line) {
    (void)listener;
    (void)line;
}

/* The caller frees the call. */
static inline void make_call(call *c, api_service *service, const api_route *route,
                             api_format format, const char *body, size_t size) {
    *c = (call){.emit = discard_line};
    call_init(c, service, route);
    c->preference[format] = 2;
    if (call_receive(c, body, size, size))
        call_run(c);
    call_finish(c, false);
}

#endif
