/* Combinations are solved in parallel and finish in any order. Each keeps its results in a context
 * of its own until all before it are done; whichever thread completes that run hands them on. */
#include "fdmatrix/sweep.h"

#include "fdmatrix/team.h"
#include "optimize/convergence.h"

#include <math.h>
#include <pthread.h>
#include <stdio.h>

size_t fdm_sweep_size(const fdm_sweep *sweep) {
    return sweep->scheme_count * sweep->cfl_count * sweep->nx_count;
}

fdm_spec fdm_sweep_spec(const fdm_sweep *sweep, size_t index) {
    fdm_spec spec = sweep->spec;
    spec.grid.nx = sweep->nx[index % sweep->nx_count];
    spec.grid.cfl = sweep->cfl[index / sweep->nx_count % sweep->cfl_count];
    spec.scheme = sweep->schemes[index / sweep->nx_count / sweep->cfl_count];
    return spec;
}

typedef struct {
    const fdm_sweep *sweep;
    fdm_sweep_sink sink;
    void *listener;

    pthread_mutex_t lock; /* for all below, and for calls to the sink */
    fdm_sweep_entry **finished;
    size_t done, delivered;
    fdm_run before;
    double earliest_end, latest_end;
    size_t low_orders;
    char first_low_order[FDM_MESSAGE_SIZE];
} runner;

/* An entry lives in a block of its own context. */
static fdm_sweep_entry *entry_create(fdm_context *ctx) {
    fdm_context own;
    fdm_context_fork(ctx, &own);
    fdm_sweep_entry *entry = fdm_new(&own, 1, sizeof *entry);
    if (entry)
        entry->ctx = own;
    else
        fdm_context_join(ctx, &own);
    return entry;
}

static void entry_free(fdm_sweep_entry *entry) {
    if (!entry)
        return;
    fdm_context own;
    own.blocks = entry->ctx.blocks;
    own.held = entry->ctx.held;
    fdm_context_clear(&own);
}

static void solve_entry(const fdm_sweep *sweep, fdm_sweep_entry *entry) {
    fdm_context *ctx = &entry->ctx;
    const fdm_block *mark = fdm_mark(ctx);
    fdm_spec spec = fdm_sweep_spec(sweep, entry->index);
    bool ok = fdm_problem_create(ctx, &spec, &entry->problem);
    double size = fdm_stencil_size(&entry->problem.stencil);
    entry->has_grid = entry->problem.grid.nt > 0;
    entry->has_stencil = size > 0 && isfinite(size);
    entry->observed_order = NAN;
    if (entry->has_stencil)
        ok = fdm_judge(ctx, &entry->problem, &entry->verdict) && ok;
    if (!ok || !fdm_solve(ctx, &entry->problem, &sweep->wants, &entry->solution))
        fdm_rewind(ctx, mark);
}

static void deliver(runner *r, fdm_sweep_entry *entry) {
    if (entry->index % r->sweep->nx_count > 0 && fdm_observe_order(&r->before, entry) &&
        r->low_orders++ == 0)
        snprintf(r->first_low_order, FDM_MESSAGE_SIZE, "%s",
                 fdm_warning_message(&entry->ctx, entry->ctx.warning_count - 1));
    r->before = fdm_run_of(entry);
    if (entry->has_grid) {
        r->earliest_end = fmin(r->earliest_end, entry->problem.grid.t_end);
        r->latest_end = fmax(r->latest_end, entry->problem.grid.t_end);
    }
    r->sink(r->listener, entry);
}

static bool run_entry(fdm_context *ctx, void *shared, size_t index) {
    runner *r = shared;
    size_t total = fdm_sweep_size(r->sweep);
    fdm_sweep_entry *entry = entry_create(ctx);
    if (!entry)
        return false;
    entry->index = index;
    solve_entry(r->sweep, entry);
    if (fdm_must_stop(entry->ctx.error.status)) {
        ctx->error = entry->ctx.error;
        entry_free(entry);
        return false;
    }
    pthread_mutex_lock(&r->lock);
    r->finished[index] = entry;
    for (; r->delivered < total && r->finished[r->delivered]; r->delivered++) {
        deliver(r, r->finished[r->delivered]);
        entry_free(r->finished[r->delivered]);
    }
    fdm_report_progress(ctx, ++r->done, total);
    pthread_mutex_unlock(&r->lock);
    return true;
}

bool fdm_sweep_run(fdm_context *ctx, const fdm_sweep *sweep, fdm_sweep_sink sink, void *listener) {
    size_t total = fdm_sweep_size(sweep);
    runner r = {.sweep = sweep,
                .sink = sink,
                .listener = listener,
                .lock = PTHREAD_MUTEX_INITIALIZER,
                .finished = fdm_new(ctx, total, sizeof(void *)),
                .earliest_end = INFINITY};
    if (!r.finished)
        return false;
    bool ok = fdm_parallel(ctx, total, run_entry, &r);
    for (size_t i = r.delivered; i < total; i++)
        entry_free(r.finished[i]);
    pthread_mutex_destroy(&r.lock);
    if (r.latest_end > r.earliest_end * (1 + 1e-9))
        fdm_warn(ctx, FDM_WARN_DIFFERENT_TIMES,
                 "The entries end at different times, from %.6g to %.6g, so their errors do not "
                 "compare directly. Send t_end, and not nt, to end them together.",
                 r.earliest_end, r.latest_end);
    if (r.low_orders > 0)
        fdm_warn(ctx, FDM_WARN_LOW_ORDER,
                 "Entries that converge too slowly: %zu. For the first: %s", r.low_orders,
                 r.first_low_order);
    return ok;
}
