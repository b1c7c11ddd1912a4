#include "fdmatrix/sweep.h"

#include "api/read_problem.h"
#include "api/read_scheme.h"
#include "api/routes/routes.h"
#include "api/write_entry.h"
#include "api/write_problem.h"
#include "text/json_writer.h"

#include <math.h>

enum { ENTRY_BYTES = 2048 }; /* of one entry's text, with a warning or two but without its curves */

static const char *const FIELDS[] = {"over", "max_rows", "max_columns", NULL};
static const char *const LISTS[] = {"scheme", "cfl", "nx", NULL};
static const char *const PARTS[] = {"history", "final", NULL};

/* An absent list stands for the request's own value. */
static size_t length_of(const field *list) {
    if (list->json && list_size(list) == 0)
        invalid(list, "The list is empty. Send at least one value, or leave it out.");
    return list_size(list) > 0 ? list_size(list) : 1;
}

/* The entry of a list, or no value where the list is absent. */
static field entry_of(const field *list, size_t index) {
    field entry = element(list, index);
    if (list_size(list) > 0 && !entry.json)
        wrong_type(&entry, "a value");
    return entry;
}

static bool read_lists(const field *over, fdm_sweep *sweep) {
    call *c = over->call;
    const api_limits *limits = &c->service->limits;
    field scheme_list = member(over, "scheme"), cfl_list = member(over, "cfl"),
          nx_list = member(over, "nx");
    sweep->scheme_count = length_of(&scheme_list);
    sweep->cfl_count = length_of(&cfl_list);
    sweep->nx_count = length_of(&nx_list);
    double combinations =
        (double)sweep->scheme_count * (double)sweep->cfl_count * (double)sweep->nx_count;
    if (combinations > (double)limits->sweep)
        return too_large(over,
                         "The lists make %.0f combinations; the limit max-sweep is %zu. Shorten "
                         "them, or split the sweep.",
                         combinations, limits->sweep);

    fdm_scheme *schemes = plan_memory(c, sweep->scheme_count, sizeof *schemes);
    double *cfl = plan_memory(c, sweep->cfl_count, sizeof *cfl);
    size_t *nx = plan_memory(c, sweep->nx_count, sizeof *nx);
    if (!schemes || !cfl || !nx)
        return false;
    for (size_t i = 0; i < sweep->scheme_count; i++) {
        field entry = entry_of(&scheme_list, i);
        schemes[i] = sweep->spec.scheme;
        if (entry.json)
            read_scheme(&entry, &sweep->spec.grid, &schemes[i]);
    }
    for (size_t i = 0; i < sweep->cfl_count; i++) {
        field entry = entry_of(&cfl_list, i);
        cfl[i] = sweep->spec.grid.cfl;
        read_positive(&entry, &cfl[i]);
    }
    for (size_t i = 0; i < sweep->nx_count; i++) {
        field entry = entry_of(&nx_list, i);
        nx[i] = sweep->spec.grid.nx;
        read_count(&entry, 3, limits->nx, "max-nx", &nx[i]);
    }
    sweep->schemes = schemes;
    sweep->cfl = cfl;
    sweep->nx = nx;
    return true;
}

/* A combination that cannot even be set up costs nothing; it will be an entry with a problem. */
static bool estimate(call *c, const fdm_sweep *sweep) {
    double cells = 0, largest = 0, threads = fmin((double)c->service->threads, (double)c->steps);
    for (size_t i = 0; i < c->steps; i++) {
        fdm_spec spec = fdm_sweep_spec(sweep, i);
        fdm_problem problem;
        if (!fdm_problem_create(&c->ctx, &spec, &problem)) {
            if (fdm_must_stop(c->ctx.error.status))
                return false;
            fdm_recover(&c->ctx, c->ctx.error.status);
            continue;
        }
        fdm_cost cost = fdm_solve_cost(&problem, &sweep->wants);
        c->cost.seconds += cost.seconds;
        c->cost.dense_seconds = fmax(c->cost.dense_seconds, cost.dense_seconds);
        c->numbers += curve_numbers(&problem, &sweep->wants);
        largest = fmax(largest, cost.bytes);
        cells += marched_cells(&problem);
    }
    /* At worst, every entry waits for the first to finish. */
    c->cost.bytes = threads * largest +
                    (double)c->steps * (sizeof(fdm_sweep_entry) + 2 * (size_t)ENTRY_BYTES) +
                    c->numbers * sizeof(double);
    c->cost.seconds += 10e-6 * (double)c->steps;
    return check_cells(c, cells);
}

static bool plan(call *c, void *memory) {
    fdm_sweep *sweep = memory;
    field root = root_field(c), over = member(&root, "over"), schemes = member(&over, "scheme");
    if (!read_spec(&root, FIELDS, !schemes.json, &sweep->spec))
        return false;
    read_include(&root, PARTS, &sweep->wants.part[FDM_HISTORY]);
    read_thinning(&root, &sweep->wants);
    if (over.json && !json_is_object(over.json))
        return wrong_type(&over,
                          "lists for any of scheme, cfl and nx, as in {\"nx\": [50, 100, 200]}");
    if (over.json)
        check_object(&over, LISTS, NULL);
    if (!read_lists(&over, sweep) || !faultless(c))
        return false;
    c->steps = fdm_sweep_size(sweep);
    c->offered[FORMAT_CSV] = c->offered[FORMAT_NDJSON] = true;
    return estimate(c, sweep);
}

typedef struct {
    call *call;
    const fdm_sweep *sweep;
} delivery;

static void deliver(void *listener, const fdm_sweep_entry *entry) {
    const delivery *d = listener;
    call *c = d->call;
    buffer *b = &c->answer;
    if (c->format == FORMAT_CSV) {
        put_entry_row(b, entry, entry->index / d->sweep->nx_count / d->sweep->cfl_count);
        return;
    }
    size_t start = b->size + (entry->index > 0); /* past the comma */
    put_entry(c, entry);
    if (!b->failed)
        emit_result(c, b->data + start, b->size - start);
}

static bool run(call *c, void *memory) {
    delivery d = {c, memory};
    buffer *b = &c->answer;
    buffer_text(b, c->format == FORMAT_CSV ? ENTRY_COLUMNS : "{\"results\":[");
    if (!fdm_sweep_run(&c->ctx, d.sweep, deliver, &d))
        return false;
    if (c->format == FORMAT_CSV)
        return true;
    close_array(b);
    put_warnings(b, &c->ctx);
    close_object(b);
    return true;
}

const api_route SWEEP_ROUTE = {"sweep", "one problem over lists of schemes, cfl numbers and grids",
                               sizeof(fdm_sweep), plan, run};
