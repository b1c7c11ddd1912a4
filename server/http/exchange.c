#include "http/exchange.h"

#include <stdlib.h>

/* A client may be as slow as this, in bytes a second, on top of the idle timeout. */
static const double SLOWEST_RATE = 1e5;

const char *exchange_header(const exchange *x, const char *name) {
    return MHD_lookup_connection_value(x->connection, MHD_HEADER_KIND, name);
}

void exchange_enter(exchange *x, exchange_phase phase, size_t bytes) {
    x->phase = phase;
    x->since = fdm_now();
    exchange_allow(x, bytes);
}

void exchange_allow(exchange *x, size_t bytes) {
    x->allowance = (double)bytes / SLOWEST_RATE;
}

void exchange_suspend(exchange *x) {
    x->suspended = true;
    MHD_suspend_connection(x->connection);
}

void exchange_wake(void *owner) {
    exchange *x = owner;
    if (x->suspended)
        MHD_resume_connection(x->connection);
    x->suspended = false;
}

void exchange_abandon(exchange *x) {
    request *r = &x->request;
    if (job_abandon(r->job, &r->refusal))
        pool_withdraw(x->server->pool, r->job);
    else
        refusal_free(&r->refusal);
    exchange_wake(x);
}

void exchange_connection_changed(void *closure, struct MHD_Connection *connection, void **context,
                                 enum MHD_ConnectionNotificationCode change) {
    server *s = closure;
    exchange *x = *context;
    if (change == MHD_CONNECTION_NOTIFY_STARTED) {
        *context = x = malloc(sizeof *x);
        if (!x)
            return;
        *x = (exchange){
            s,
            s->exchanges,
            &s->exchanges,
            connection,
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
            .since = fdm_now()};
        if (x->next)
            x->next->link = &x->next;
        s->exchanges = x;
        s->connections++;
    } else if (x) {
        *x->link = x->next;
        if (x->next)
            x->next->link = x->link;
        s->connections--;
        free(x);
    }
}
