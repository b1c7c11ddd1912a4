#include "http/metrics.h"

#include "version.h"

static const double BOUNDS[LATENCY_BUCKETS] = {
    0.0001, 0.00025, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 30, 60};

void metrics_count(metrics *m, size_t route_index, unsigned status, double seconds) {
    route_metrics *r = &m->routes[route_index];
    size_t slot = 0;
    while (slot + 1 < STATUS_SLOTS && r->by_status[slot].count > 0 &&
           r->by_status[slot].status != status)
        slot++;
    r->by_status[slot].status = status;
    r->by_status[slot].count++;
    for (size_t i = 0; i < LATENCY_BUCKETS; i++)
        r->buckets[i] += seconds <= BOUNDS[i];
    r->count++;
    r->seconds += seconds;
}

static void declare(buffer *out, const char *name, const char *type, const char *help) {
    buffer_printf(out, "# HELP fdmatrix_%s %s\n# TYPE fdmatrix_%s %s\n", name, help, name, type);
}

static void write_single(buffer *out, const char *name, const char *type, const char *help,
                         size_t value) {
    declare(out, name, type, help);
    buffer_printf(out, "fdmatrix_%s %zu\n", name, value);
}

static void write_requests(const metrics *m, buffer *out) {
    declare(out, "requests_total", "counter", "Requests, by route and status.");
    for (size_t i = 0; i < ROUTE_COUNT; i++) {
        const route_metrics *r = &m->routes[i];
        for (size_t slot = 0; slot < STATUS_SLOTS && r->by_status[slot].count > 0; slot++)
            buffer_printf(out, "fdmatrix_requests_total{route=\"%s\",status=\"%u\"} %zu\n",
                          route_label(i).text, r->by_status[slot].status, r->by_status[slot].count);
    }
}

static void write_latency(const metrics *m, buffer *out) {
    static const char name[] = "fdmatrix_request_duration_seconds";
    declare(out, "request_duration_seconds", "histogram",
            "Time from a request's headers to the end of its answer.");
    for (size_t i = 0; i < ROUTE_COUNT; i++) {
        const route_metrics *r = &m->routes[i];
        route_name label = route_label(i);
        if (r->count == 0 && i >= API_ROUTE_COUNT)
            continue;
        for (size_t k = 0; k < LATENCY_BUCKETS; k++)
            buffer_printf(out, "%s_bucket{route=\"%s\",le=\"%g\"} %zu\n", name, label.text,
                          BOUNDS[k], r->buckets[k]);
        buffer_printf(out, "%s_bucket{route=\"%s\",le=\"+Inf\"} %zu\n", name, label.text, r->count);
        buffer_printf(out, "%s_sum{route=\"%s\"} %.9g\n", name, label.text, r->seconds);
        buffer_printf(out, "%s_count{route=\"%s\"} %zu\n", name, label.text, r->count);
    }
}

static void write_lanes(buffer *out, const char *name, const char *help, size_t small,
                        size_t long_jobs) {
    declare(out, name, "gauge", help);
    buffer_printf(out, "fdmatrix_%s{lane=\"small\"} %zu\nfdmatrix_%s{lane=\"long\"} %zu\n", name,
                  small, name, long_jobs);
}

void write_metrics(const metrics *m, const gauges *now, buffer *out) {
    write_requests(m, out);
    write_latency(m, out);
    write_lanes(out, "queue_length", "Jobs that wait for a worker.", now->small.waiting,
                now->long_jobs.waiting);
    write_single(out, "queue_limit", "gauge", "Long jobs that may wait.", now->queue_limit);
    write_lanes(out, "workers_busy", "Workers that have a job.", now->small.running,
                now->long_jobs.running);
    write_single(out, "workers", "gauge", "Workers in each lane.", now->workers);
    write_single(out, "memory_reserved_bytes", "gauge", "Memory reserved by requests.",
                 now->memory_reserved);
    write_single(out, "memory_limit_bytes", "gauge", "The memory budget.", now->memory_limit);
    write_single(out, "connections", "gauge", "Open connections.", now->connections);
    write_single(out, "log_lines_dropped_total", "counter",
                 "Log lines lost because standard error was not read in time.",
                 now->log_lines_dropped);
    declare(out, "build_info", "gauge", "The program's version.");
    buffer_text(out, "fdmatrix_build_info{version=\"" FDM_VERSION "\"} 1\n");
}
