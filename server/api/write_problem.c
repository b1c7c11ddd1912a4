#include "api/write_problem.h"

#include "api/write_arrays.h"
#include "text/json_writer.h"

#include <math.h>

void open_answer(call *c, const fdm_problem *problem) {
    open_object(&c->answer, NULL);
    put_scheme(&c->answer, problem);
    put_grid(&c->answer, &problem->grid);
    put_warnings(&c->answer, &c->ctx);
}

void put_scheme(buffer *b, const fdm_problem *problem) {
    open_object(b, "scheme");
    put_string(b, "name", fdm_scheme_name(&problem->spec.scheme));
    put_coefficients(b, &problem->stencil);
    close_object(b);
}

void put_coefficients(buffer *b, const fdm_stencil *stencil) {
    open_object(b, "coefficients");
    for (size_t i = 0; i < FDM_POINTS; i++)
        put_number(b, fdm_weight_names[i].name, stencil->point[fdm_weight_names[i].point]);
    close_object(b);
}

void put_grid(buffer *b, const fdm_grid *grid) {
    open_object(b, "grid");
    put_count(b, "nx", grid->nx);
    put_count(b, "nt", grid->nt);
    put_number(b, "h", grid->h);
    put_number(b, "tau", grid->tau);
    put_number(b, "cfl", grid->cfl);
    put_number(b, "t_end", grid->t_end);
    close_object(b);
}

void put_warnings(buffer *b, const fdm_context *ctx) {
    open_array(b, "warnings");
    for (size_t i = 0; i < ctx->warning_count; i++) {
        open_object(b, NULL);
        put_string(b, "code", fdm_warning_name(ctx->warnings[i].code));
        put_string(b, "message", fdm_warning_message(ctx, i));
        close_object(b);
    }
    close_array(b);
}

void put_order(buffer *b, int order) {
    put_number(b, "order", order == FDM_ORDER_EXACT ? NAN : (double)order);
}

void put_error_norms(buffer *b, const fdm_error_norms *norms, const double *frobenius) {
    if (!norms || isnan(norms->l2)) {
        put_null(b, "error_norms");
        return;
    }
    open_object(b, "error_norms");
    put_number(b, "l1", norms->l1);
    put_number(b, "l2", norms->l2);
    put_number(b, "linf", norms->linf);
    if (frobenius)
        put_number(b, "frobenius", *frobenius);
    close_object(b);
}

void put_singular_values(call *c, const fdm_problem *problem, const fdm_singular_values *values) {
    open_object(&c->answer, "singular_values");
    put_vector(&c->ctx, &c->answer, "M1", problem->m, values->m1);
    put_vector(&c->ctx, &c->answer, "M2", problem->grid.nt, values->m2);
    close_object(&c->answer);
}

static void put_axis(fdm_context *ctx, buffer *b, const char *key, const fdm_problem *problem,
                     fdm_selection kept, double (*coordinate)(const fdm_problem *, size_t)) {
    const fdm_block *mark = fdm_mark(ctx);
    double *values = fdm_doubles(ctx, kept.kept);
    for (size_t k = 0; values && k < kept.kept; k++)
        values[k] = coordinate(problem, fdm_selected_index(kept, k));
    put_vector(ctx, b, key, kept.kept, values);
    fdm_rewind(ctx, mark);
}

void put_positions(fdm_context *ctx, buffer *b, const fdm_problem *problem, fdm_selection rows) {
    put_axis(ctx, b, "x", problem, rows, fdm_row_position);
}

void put_times(fdm_context *ctx, buffer *b, const fdm_problem *problem, fdm_selection columns) {
    put_axis(ctx, b, "t", problem, columns, fdm_column_time);
}

void put_curves(fdm_context *ctx, buffer *b, const fdm_problem *problem,
                const fdm_solution *solution) {
    if (solution->history) {
        open_object(b, "history");
        put_times(ctx, b, problem, solution->columns);
        put_vector(ctx, b, "l2", solution->columns.kept, solution->history);
        close_object(b);
    }
    if (solution->final) {
        open_object(b, "final");
        put_positions(ctx, b, problem, solution->rows);
        put_vector(ctx, b, "u", solution->rows.kept, solution->final);
        put_vector(ctx, b, "u_exact", solution->rows.kept, solution->final_exact);
        close_object(b);
    }
}

double curve_numbers(const fdm_problem *problem, const fdm_solve_wants *wants) {
    fdm_matrix kept = fdm_solution_shape(problem, wants, FDM_U);
    return (wants->part[FDM_HISTORY] ? 2 * (double)kept.columns : 0) +
           (wants->part[FDM_FINAL] ? 3 * (double)kept.rows : 0);
}

void put_progress_line(buffer *b, size_t done, size_t total) {
    buffer_printf(b, "{\"progress\":{\"done\":%zu,\"total\":%zu}}\n", done, total);
}

void emit_result(call *c, const char *json, size_t length) {
    if (c->format != FORMAT_NDJSON)
        return;
    buffer line = {0};
    buffer_text(&line, "{\"result\":");
    buffer_add(&line, json, length);
    buffer_text(&line, "}\n");
    if (line.failed)
        c->answer.failed = true;
    else
        c->emit(c->control.listener, &line);
    buffer_free(&line);
}
