/* libmicrohttpd calls the handler with the headers, with each piece of the body, at the body's end,
 * and again each time a suspended connection is resumed. */
#include "http/intake.h"

#include "http/accept.h"
#include "http/access.h"
#include "http/reply.h"
#include "text/json_writer.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A refused body up to this size is read to its end, which keeps the connection usable. */
enum { DRAINED = 64 << 10 };

static void copy_text(char *out, size_t size, const char *text) {
    *(char *)mempcpy(out, text, strnlen(text, size - 1)) = '\0';
}

/* The client's own id is kept if it is safe to repeat in a header. */
static void identify(exchange *x) {
    const char *given = exchange_header(x, "X-Request-Id");
    size_t length = 0;
    while (given && isgraph((unsigned char)given[length]))
        length++;
    if (length > 0 && length < ID_SIZE && !given[length])
        copy_text(x->request.id, ID_SIZE, given);
    else
        snprintf(x->request.id, ID_SIZE, "%016" PRIx64, x->server->next_id++);
}

static void start_job(exchange *x) {
    request *r = &x->request;
    r->job = job_create(x->server->service, r->route.api, &x->server->mailbox, x);
    if (!r->job) {
        refuse_for_memory(&r->refusal);
        return;
    }
    read_accept(exchange_header(x, MHD_HTTP_HEADER_ACCEPT), r->job->call.preference);
}

/* Until it is submitted, the job is the network thread's. */
static void receive(exchange *x, const char *bytes, size_t count) {
    request *r = &x->request;
    r->received += count;
    exchange_allow(x, r->received);
    if (!r->job || call_receive(&r->job->call, bytes, count, r->expected))
        return;
    refuse(&r->refusal, r->job->call.refusal.kind, "%s", r->job->call.refusal.detail);
    job_release(r->job);
    r->job = NULL;
}

static void open_request(exchange *x, const char *url, const char *method) {
    request *r = &x->request;
    const char *length = exchange_header(x, MHD_HTTP_HEADER_CONTENT_LENGTH);
    exchange_enter(x, RECEIVING, 0);
    *r = (request){.started = x->since,
                   .route = route_find(url),
                   .expected = length ? strtoull(length, NULL, 10) : 0};

    x->server->requests_open++;
    copy_text(r->method, METHOD_SIZE, method);
    copy_text(r->path, PATH_SIZE, url);
    identify(x);
    if (!check_access(x) || !route_check(&r->route, r->path, method, &r->refusal) ||
        !r->route.api || strcmp(method, "POST") != 0)
        return;
    start_job(x);
    receive(x, NULL, 0);
}

/* Whether a refused or unwanted body is too long, or still held back, to be read to its end. */
static bool must_cut_short(const exchange *x) {
    const request *r = &x->request;
    if (r->refusal.kind == REFUSE_NOTHING)
        return false;
    return r->expected > DRAINED || r->received > DRAINED ||
           (r->received == 0 && exchange_header(x, MHD_HTTP_HEADER_EXPECT));
}

static enum MHD_Result proceed(exchange *x) {
    request *r = &x->request;
    if (r->job && x->phase == RECEIVING) {
        exchange_enter(x, WORKING, 0);
        if (x->server->stage == CLOSING)
            refuse(&r->refusal, REFUSE_BUSY, "The server is shutting down. Try again.");
        else
            pool_submit(x->server->pool, r->job);
    }
    if (r->job && r->refusal.kind == REFUSE_NOTHING) {
        job_state state = job_state_of(r->job);
        if (!state.finished && !state.streaming) {
            exchange_suspend(x);
            return MHD_YES;
        }
    }
    return exchange_reply(x);
}

enum MHD_Result exchange_handle(void *closure, struct MHD_Connection *connection, const char *url,
                                const char *method, const char *version, const char *upload,
                                size_t *upload_size, void **state) {
    (void)closure;
    (void)version;
    exchange *x =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    if (!x || x->phase == DROPPED)
        return MHD_NO;
    if (!*state) {
        *state = x;
        open_request(x, url, method);
    } else if (*upload_size > 0) {
        receive(x, upload, *upload_size);
        *upload_size = 0;
    } else {
        return proceed(x);
    }
    if (!must_cut_short(x))
        return MHD_YES;
    exchange_refuse_now(x);
    linger_add(&x->server->lingering, x->socket);
    return MHD_NO;
}

static void record(const exchange *x, bool complete) {
    const request *r = &x->request;
    server *s = x->server;
    double seconds = fdm_now() - r->started;
    unsigned status = r->status ? r->status : refusal_status(REFUSE_CANCELLED);
    metrics_count(&s->metrics, r->route.index, status, seconds);
    buffer *line = log_open(s->log, "request");
    put_string(line, "request_id", r->id);
    put_string(line, "method", r->method);
    put_string(line, "path", r->path);
    put_count(line, "status", status);
    if (r->code && *r->code)
        put_string(line, "code", r->code);
    put_number(line, "duration_ms", rint(1e6 * seconds) / 1e3);
    put_count(line, "bytes_in", r->received);
    put_count(line, "bytes_out", r->bytes);
    if (!complete)
        put_bool(line, "closed_early", true);
    log_close(s->log);
}

void exchange_completed(void *closure, struct MHD_Connection *connection, void **state,
                        enum MHD_RequestTerminationCode reason) {
    (void)closure;
    (void)connection;
    exchange *x = *state;
    if (!x)
        return;
    request *r = &x->request;
    record(x, reason == MHD_REQUEST_TERMINATED_COMPLETED_OK);
    if (r->job) {
        if (x->phase != SENDING)
            exchange_abandon(x);
        r->job->owner = NULL;
        job_release(r->job);
    }
    buffer_free(&r->page);

    x->server->requests_open--;
    exchange_enter(x, AWAITING, 0);
    *state = NULL;
}
