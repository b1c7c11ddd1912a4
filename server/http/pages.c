#include "http/pages.h"

#include "api/routes/routes.h"

static page metrics_page(const server *s, buffer *text) {
    const gauges now = {.small = pool_load(s->pool, LANE_SMALL),
                        .long_jobs = pool_load(s->pool, LANE_LONG),
                        .queue_limit = s->settings->queue,
                        .workers = s->settings->workers,
                        .memory_reserved = s->service->budget.used,
                        .memory_limit = s->service->budget.limit,
                        .connections = s->connections,
                        .log_lines_dropped = log_dropped(s->log)};
    write_metrics(&s->metrics, &now, text);
    return (page){200, "text/plain; version=0.0.4; charset=utf-8", text->data, text->size};
}

static page not_ready_page(buffer *text) {
    refusal why = {0};
    refuse(&why, REFUSE_BUSY, "The server is shutting down. Send new requests to another replica.");
    put_refusal_line(text, &why, false);
    return (page){refusal_status(why.kind), PROBLEM_TYPE, text->data, text->size};
}

page route_page(const http_route *r, const server *s, buffer *text) {
    if (r->file.bytes)
        return r->file;
    if (r->index == ROUTE_METRICS)
        return metrics_page(s, text);
    if (r->index == ROUTE_READINESS && s->stage != SERVING)
        return not_ready_page(text);
    if (r->index == ROUTE_SCHEMES)
        write_schemes(text);
    else
        buffer_text(text, "{\"status\":\"ok\"}\n");
    return (page){200, FORMAT_TYPES[FORMAT_JSON], text->data, text->size};
}
