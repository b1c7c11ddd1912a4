#include "api/write_entry.h"

#include "api/fields.h"
#include "api/write_problem.h"
#include "text/json_writer.h"
#include "text/number.h"

#include <math.h>

static bool solved(const fdm_sweep_entry *entry) {
    return entry->ctx.error.status == FDM_OK;
}

static void put_failure(call *c, const fdm_error *error) {
    refusal r = {0};
    refuse_core_error(&r, c->document, error);
    put_refusal(&c->answer, "problem", &r);
    c->answer.failed |= r.kind == REFUSE_BUSY;
    refusal_free(&r);
}

/* What is known of a grid that could not be resolved. */
static void put_asked_grid(buffer *b, const fdm_grid_spec *spec) {
    open_object(b, "grid");
    put_count(b, "nx", spec->nx);
    if (spec->cfl > 0)
        put_number(b, "cfl", spec->cfl);
    close_object(b);
}

void put_entry(call *c, const fdm_sweep_entry *entry) {
    buffer *b = &c->answer;
    const fdm_solution *solution = &entry->solution;
    open_object(b, NULL);
    if (entry->has_stencil)
        put_scheme(b, &entry->problem);
    else
        buffer_printf(b, "\"scheme\":{\"name\":\"%s\"}",
                      fdm_scheme_name(&entry->problem.spec.scheme));
    if (entry->has_grid)
        put_grid(b, &entry->problem.grid);
    else
        put_asked_grid(b, &entry->problem.spec.grid);
    if (entry->has_stencil)
        put_bool(b, "stable", entry->verdict.stable);
    else
        put_null(b, "stable");
    put_error_norms(b, solved(entry) ? &solution->norms : NULL,
                    solution->history ? &solution->frobenius : NULL);
    put_number(b, "observed_order", entry->observed_order);
    put_warnings(b, &entry->ctx);
    if (solved(entry)) {
        fdm_context scratch;
        fdm_context_init(&scratch, NULL, fdm_best_kernels());
        put_curves(&scratch, b, &entry->problem, solution);
        b->failed |= scratch.error.status != FDM_OK;
        fdm_context_clear(&scratch);
    } else {
        put_failure(c, &entry->ctx.error);
    }
    close_object(b);
}

const char ENTRY_COLUMNS[] =
    "scheme,nx,nt,cfl,t_end,stable,l1,l2,linf,observed_order,warnings,problem,scheme_index\r\n";

static void put_cell(buffer *b, bool known, double value) {
    char text[NUMBER_SIZE + 1] = ",";
    buffer_add(
        b, text,
        (size_t)((known && isfinite(value) ? number_print(text + 1, value) : text + 1) - text));
}

void put_entry_row(buffer *b, const fdm_sweep_entry *entry, size_t scheme_index) {
    const fdm_problem *problem = &entry->problem;
    const fdm_error_norms *norms = &entry->solution.norms;
    buffer_printf(b, "%s,%zu,", fdm_scheme_name(&problem->spec.scheme), problem->spec.grid.nx);
    if (entry->has_grid)
        buffer_printf(b, "%zu", problem->grid.nt);
    put_cell(b, entry->has_grid || problem->spec.grid.cfl > 0,
             entry->has_grid ? problem->grid.cfl : problem->spec.grid.cfl);
    put_cell(b, entry->has_grid, problem->grid.t_end);
    buffer_text(b, !entry->has_stencil ? "," : entry->verdict.stable ? ",true" : ",false");
    put_cell(b, solved(entry), norms->l1);
    put_cell(b, solved(entry), norms->l2);
    put_cell(b, solved(entry), norms->linf);
    put_cell(b, true, entry->observed_order);
    buffer_char(b, ',');
    call_warning_codes(&entry->ctx, " ", b);
    buffer_printf(b, ",%s,%zu\r\n", refusal_code(refusal_for(entry->ctx.error.status)),
                  scheme_index);
}
