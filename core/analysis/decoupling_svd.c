#include "analysis/decoupling.h"
#include "fdmatrix/team.h"
#include "linalg/lapack_calls.h"
#include "linalg/spectrum.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double value;
    size_t column;
} ranked;

static int by_falling_value(const void *a, const void *b) {
    const ranked *x = a, *y = b;
    if (x->value != y->value)
        return x->value < y->value ? 1 : -1;
    return (x->column > y->column) - (x->column < y->column);
}

/* Each block of a normal band's transform is a rotation times a modulus, and that is its SVD. */
static bool svd_by_transform(fdm_context *ctx, const fdm_band *a, fdm_band_svd *out) {
    size_t n = a->size;
    fdm_matrix q;
    double *re = fdm_doubles(ctx, n), *im = fdm_doubles(ctx, n);
    ranked *order = fdm_new(ctx, n, sizeof *order);
    if (!re || !im || !order || !fdm_matrix_create(ctx, n, n, &q) ||
        !fdm_band_transform(ctx, a, &q, re, im))
        return false;
    for (size_t j = 0; j < n; j++)
        order[j] = (ranked){j > 0 && im[j - 1] != 0 ? order[j - 1].value : hypot(re[j], im[j]), j};
    qsort(order, n, sizeof *order, by_falling_value);
    for (size_t k = 0; k < n; k++) {
        size_t j = order[k].column;
        bool second = j > 0 && im[j - 1] != 0;
        double value = out->values[k] = order[k].value;
        double own = value > 0 ? re[j] / value : 1,
               across = value > 0 ? (second ? im[j - 1] : -im[j]) / value : 0;
        const double *column = fdm_column(&q, j),
                     *partner = fdm_column(&q, second ? j - 1 : j + (im[j] != 0));
        double *u = fdm_column(&out->u, k), *v = fdm_column(&out->v, k);
        for (size_t i = 0; i < n; i++) {
            v[i] = column[i];
            u[i] = own * column[i] + across * partner[i];
        }
    }
    return true;
}

typedef struct {
    fdm_band band[2];
    fdm_band_svd *out;
} svd_pair;

static bool svd_task(fdm_context *ctx, void *shared, size_t index) {
    const svd_pair *pair = shared;
    const fdm_band *a = &pair->band[index];
    fdm_band_svd *out = &pair->out[index];
    if (fdm_band_has_transform(a))
        return svd_by_transform(ctx, a, out);
    fdm_matrix dense, vt;
    if (!fdm_matrix_create(ctx, a->size, a->size, &dense) ||
        !fdm_matrix_create(ctx, a->size, a->size, &vt))
        return false;
    fdm_band_to_dense(a, FDM_PLAIN, &dense);
    if (!fdm_svd(ctx, &dense, out->values, &out->u, &vt))
        return false;
    fdm_transpose(&vt, &out->v);
    return true;
}

bool fdm_problem_svd(fdm_context *ctx, const fdm_problem *problem, fdm_band_svd out[2]) {
    svd_pair pair = {{problem->level[FDM_NOW], fdm_problem_time_band(problem)}, out};
    for (size_t k = 0; k < 2; k++) {
        size_t n = pair.band[k].size;
        out[k].values = fdm_doubles(ctx, n);
        if (!out[k].values || !fdm_matrix_create(ctx, n, n, &out[k].u) ||
            !fdm_matrix_create(ctx, n, n, &out[k].v))
            return false;
    }
    if (!fdm_parallel(ctx, 2, svd_task, &pair))
        return false;
    out[1] = (fdm_band_svd){out[1].v, out[1].u, out[1].values}; /* the time band is M2 transposed */
    return true;
}

static fdm_cost band_svd_cost(const fdm_band *a) {
    double entries = (double)a->size * (double)a->size;
    fdm_cost vectors = fdm_cost_loop(5e-9 * entries, 3 * entries + 16 * (double)a->size);
    return fdm_band_has_transform(a) ? vectors : fdm_cost_add(vectors, fdm_svd_cost(a->size, true));
}

fdm_cost fdm_problem_svd_cost(const fdm_problem *problem) {
    fdm_band time = fdm_problem_time_band(problem);
    return fdm_cost_add(band_svd_cost(&problem->level[FDM_NOW]), band_svd_cost(&time));
}

static double significant(const fdm_band_svd *svd, size_t k) {
    return svd->values[k] > FDM_RANK_TOLERANCE * svd->values[0] ? svd->values[k] : 0;
}

/* x = left x right' */
static bool change_basis(fdm_context *ctx, const fdm_matrix *left, const fdm_matrix *right,
                         fdm_matrix *x, fdm_matrix *spare) {
    return fdm_multiply(ctx, left, FDM_PLAIN, x, FDM_PLAIN, spare) &&
           fdm_multiply(ctx, spare, FDM_PLAIN, right, FDM_TRANSPOSED, x);
}

bool fdm_decouple_by_svd(fdm_context *ctx, const fdm_band_svd svd[2], const bool *wants,
                         fdm_error_report *report) {
    const fdm_block *mark = fdm_mark(ctx);
    fdm_matrix *f = &report->matrix[FDM_ERROR_F], *e1 = &report->matrix[FDM_ERROR_E1],
               *e2 = &report->matrix[FDM_ERROR_E2], g;
    if (!fdm_matrix_create(ctx, f->rows, f->columns, &g) ||
        !fdm_multiply(ctx, &svd[0].u, FDM_TRANSPOSED, f, FDM_PLAIN, e1) ||
        !fdm_multiply(ctx, e1, FDM_PLAIN, &svd[1].v, FDM_PLAIN, &g))
        return false;
    /* Dividing by the largest singular value keeps the squares in range. */
    double top = fmax(svd[0].values[0], svd[1].values[0]), unit = top > 0 ? 1 / top : 0;
    for (size_t j = 0; j < g.columns; j++) {
        double t = significant(&svd[1], j) * unit;
        for (size_t i = 0, at = j * g.rows; i < g.rows; i++, at++) {
            double s = significant(&svd[0], i) * unit,
                   y = s > 0 || t > 0 ? -g.data[at] * unit / (s * s + t * t) : 0;
            e1->data[at] = s * y;
            e2->data[at] = t * y;
            if (s == 0 || t == 0)
                g.data[at] = 0;
        }
    }
    report->f11 = fdm_frobenius(ctx, &g);
    report->e1 = fdm_frobenius(ctx, e1);
    report->e2 = fdm_frobenius(ctx, e2);
    bool ok = (!wants[FDM_ERROR_E1] || change_basis(ctx, &svd[0].v, &svd[1].v, e1, &g)) &&
              (!wants[FDM_ERROR_E2] || change_basis(ctx, &svd[0].u, &svd[1].u, e2, &g));
    fdm_rewind(ctx, mark);
    return ok;
}

fdm_cost fdm_decouple_by_svd_cost(const fdm_problem *problem) {
    double m = (double)problem->m, nt = (double)problem->grid.nt;
    return fdm_cost_dense(6 * m * nt * (m + nt), m * nt);
}
