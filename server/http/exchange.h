/* A connection, and the one request on it at a time. All of this runs on the network thread.
 * exchange.c takes a request in, reply.c sends its answer, and supervise.c ends what is overdue. */
#ifndef SERVER_HTTP_EXCHANGE_H
#define SERVER_HTTP_EXCHANGE_H

#include "http/routes.h"
#include "http/server.h"

#include <microhttpd.h>

typedef enum {
    AWAITING, /* a request's headers */
    RECEIVING,
    WORKING, /* a job runs, and may be streaming */
    SENDING,
    DROPPED, /* only libmicrohttpd's notice of the end is still to come */
} exchange_phase;

enum { ID_SIZE = 129, PATH_SIZE = 129, METHOD_SIZE = 17 };

typedef struct {
    double started;
    char id[ID_SIZE], method[METHOD_SIZE], path[PATH_SIZE];
    http_route route;
    const char *allowed_origin; /* for the CORS headers */
    size_t expected, received;  /* bytes of the body */
    job *job;
    refusal refusal; /* the server's own, which comes before a job's answer */
    buffer page;
    unsigned status; /* 0 until a reply is made */
    const char *code;
    size_t bytes;
} request;

typedef struct exchange {
    server *server;
    struct exchange *next, **link;
    struct MHD_Connection *connection;
    int socket;
    exchange_phase phase;
    double since;     /* when this phase began */
    double allowance; /* the seconds that its transfer may take beyond the idle timeout */
    bool suspended;
    request request;
} exchange;

/* libmicrohttpd's callbacks. */
enum MHD_Result exchange_handle(void *closure, struct MHD_Connection *connection, const char *url,
                                const char *method, const char *version, const char *upload,
                                size_t *upload_size, void **state);
void exchange_completed(void *closure, struct MHD_Connection *connection, void **state,
                        enum MHD_RequestTerminationCode reason);
void exchange_connection_changed(void *closure, struct MHD_Connection *connection, void **context,
                                 enum MHD_ConnectionNotificationCode change);

/* NULL if the request has none. */
const char *exchange_header(const exchange *x, const char *name);
void exchange_enter(exchange *x, exchange_phase phase, size_t bytes);
void exchange_suspend(exchange *x);
/* Takes an exchange. */
void exchange_wake(void *owner);
/* Stops the job for the request's own refusal, unless it has just finished. */
void exchange_abandon(exchange *x);

/* Queues whatever the request now has: a refusal, a job's answer or stream, or a page. */
enum MHD_Result exchange_reply(exchange *x);
/* libmicrohttpd can queue nothing while a body is on its way, so this writes the refusal itself.
 * The connection must then be closed. */
void exchange_refuse_now(exchange *x);

void exchanges_supervise(server *s, double now);

#endif
