#include "fdmatrix/sylvester.h"

#include "api/read_matrix.h"
#include "api/read_problem.h"
#include "api/routes/routes.h"
#include "api/write_arrays.h"
#include "api/write_problem.h"
#include "text/json_writer.h"

enum { A, B, C, MATRICES };

static const char *const FIELDS[] = {"A", "B", "C", "method", "encoding", NULL};
static const char *const METHODS[] = {"auto", "schur", "least-squares", NULL};

typedef struct {
    fdm_matrix matrix[MATRICES];
    bool least_squares;
} sylvester_plan;

static void read_shapes(const field fields[MATRICES], fdm_matrix matrix[MATRICES]) {
    bool fit = true;
    for (size_t k = A; k <= B; k++)
        fit &= read_matrix_shape(&fields[k], &matrix[k]) &&
               (matrix[k].rows == matrix[k].columns ||
                invalid(&fields[k], "%s is %zu x %zu. Send a square matrix.", FIELDS[k],
                        matrix[k].rows, matrix[k].columns));
    if (read_matrix_shape(&fields[C], &matrix[C]) && fit &&
        (matrix[C].rows != matrix[A].rows || matrix[C].columns != matrix[B].rows))
        invalid(&fields[C],
                "C is %zu x %zu. Send it as %zu x %zu, with the rows of A and the columns of B.",
                matrix[C].rows, matrix[C].columns, matrix[A].rows, matrix[B].rows);
}

static bool plan(call *c, void *memory) {
    sylvester_plan *p = memory;
    field root = root_field(c), method = member(&root, "method"),
          fields[] = {member(&root, "A"), member(&root, "B"), member(&root, "C")};
    int word = 0;
    if (!check_object(&root, FIELDS, NULL))
        return false;
    read_shapes(fields, p->matrix);
    read_word(&method, METHODS, &word);
    read_encoding(&root);
    if (!faultless(c))
        return false;
    p->least_squares = word == 2;
    c->cost = fdm_sylvester_cost(p->matrix[A].rows, p->matrix[B].rows, p->least_squares);
    c->numbers = (double)fdm_entries(&p->matrix[C]);
    c->offered[FORMAT_CSV] = c->offered[FORMAT_NPY] = true;
    if (!call_within_limits(c))
        return false;
    for (size_t k = 0; k < MATRICES; k++)
        read_matrix_entries(&fields[k], &p->matrix[k]);
    return faultless(c);
}

static bool run(call *c, void *memory) {
    sylvester_plan *p = memory;
    buffer *b = &c->answer;
    fdm_sylvester_solution solution;
    if (!fdm_sylvester(&c->ctx, &p->matrix[A], &p->matrix[B], &p->matrix[C], p->least_squares,
                       &solution))
        return false;
    if (wants_lone_matrix(c))
        return write_lone_matrix(c, (const char *[]){"X"}, (bool[]){true}, &solution.x);
    open_object(b, NULL);
    put_string(b, "method", METHODS[1 + p->least_squares]);
    put_number(b, "residual", solution.residual);
    put_number(b, "condition", solution.condition);
    if (p->least_squares)
        put_count(b, "rank", solution.rank);
    put_warnings(b, &c->ctx);
    put_matrix(c, "X", &solution.x);
    close_object(b);
    return true;
}

const api_route SYLVESTER_ROUTE = {"sylvester", "any real A X + X B = C", sizeof(sylvester_plan),
                                   plan, run};
