#include "api/read_problem.h"
#include "api/routes/routes.h"
#include "api/write_arrays.h"
#include "api/write_problem.h"
#include "text/json_writer.h"

/* In the order of fdm_analysis_part, and of fdm_published_form. */
static const char *const PARTS[] = {"eigenvalues", "singular_values", "condition", "dispersion",
                                    "growth",      "published",       NULL};
static const char *const FORMS[FDM_PUBLISHED_FORMS] = {
    "determinant", "eigenvalues", "singular_values", "frobenius_norm", "unique"};
static const char *const MATRICES[] = {"M1", "M2"};

typedef struct {
    fdm_problem problem;
    fdm_analysis_wants wants;
} analyze_plan;

static bool plan(call *c, void *memory) {
    analyze_plan *p = memory;
    field root = root_field(c);
    if (!read_problem(&root, NULL, &p->problem))
        return false;
    read_include(&root, PARTS, p->wants.part);
    if (!faultless(c))
        return false;
    p->wants.allowance = part_allowance(c);
    c->cost = fdm_analyze_cost(&p->problem, &p->wants);
    c->cost.dense_seconds = 0; /* a part that is too costly is skipped, not refused */
    c->numbers =
        (double)(p->problem.m + p->problem.grid.nt) *
        (2 * p->wants.part[FDM_WITH_EIGENVALUES] + p->wants.part[FDM_WITH_SINGULAR_VALUES]);
    return true;
}

static void put_answer(buffer *b, const char *key, fdm_answer answer) {
    if (answer == FDM_UNKNOWN)
        put_null(b, key);
    else
        put_bool(b, key, answer == FDM_YES);
}

static void put_stability(buffer *b, const fdm_analysis *a, bool growth) {
    open_object(b, "stability");
    put_bool(b, "stable", a->verdict.stable);
    put_number(b, "max_amplification", a->max_amplification);
    if (a->ranges.tied) {
        put_null(b, "cfl_ranges");
    } else {
        open_array(b, "cfl_ranges");
        for (size_t i = 0; i < a->ranges.count; i++) {
            open_array(b, NULL);
            put_number(b, NULL, a->ranges.range[i].low);
            put_number(b, NULL, a->ranges.range[i].high);
            close_array(b);
        }
        close_array(b);
    }
    if (growth)
        put_number(b, "power_norm", a->power_norm);
    close_object(b);
}

static void put_modified_equation(buffer *b, const fdm_analysis *a) {
    static const char *const terms[FDM_MODIFIED_TERMS] = {"u_xx", "u_xxx", "u_xxxx", "u_xxxxx"};
    if (a->verdict.order == 0) {
        put_null(b, "modified_equation");
        return;
    }
    open_object(b, "modified_equation");
    for (size_t i = 0; i < FDM_MODIFIED_TERMS; i++)
        put_number(b, terms[i], a->modified[i]);
    close_object(b);
}

static void put_determinant(buffer *b, fdm_determinant determinant) {
    open_object(b, "determinant");
    put_number(b, "sign", determinant.sign);
    put_number(b, "log10", determinant.log10);
    close_object(b);
}

static void put_facts(buffer *b, const char *key, const fdm_matrix_facts *facts, bool condition) {
    open_object(b, key);
    put_count(b, "size", facts->size);
    put_number(b, "spectral_radius", facts->spectral_radius);
    put_number(b, "frobenius_norm", facts->frobenius_norm);
    put_answer(b, "invertible", facts->invertible);
    put_answer(b, "nilpotent", facts->nilpotent);
    put_bool(b, "normal", facts->normal);
    put_determinant(b, facts->determinant);
    if (condition)
        put_number(b, "log10_condition", facts->log10_condition);
    close_object(b);
}

/* The entries are diagnostics, so one that is not finite is null. */
static void put_list(buffer *b, const char *key, size_t count, const double *values) {
    open_array(b, key);
    for (size_t i = 0; i < count; i++)
        put_number(b, NULL, values[i]);
    close_array(b);
}

static void put_eigenvalues(call *c, const char *key, size_t count, const double *re,
                            const double *im) {
    if (!re) {
        put_null(&c->answer, key);
        return;
    }
    open_object(&c->answer, key);
    put_vector(&c->ctx, &c->answer, "re", count, re);
    put_vector(&c->ctx, &c->answer, "im", count, im);
    close_object(&c->answer);
}

static void put_dispersion(buffer *b, const fdm_dispersion *d) {
    if (!d) {
        put_null(b, "dispersion");
        return;
    }
    open_object(b, "dispersion");
    put_list(b, "phase_angle", FDM_DISPERSION_ANGLES, d->angle);
    put_list(b, "amplitude", FDM_DISPERSION_ANGLES, d->amplitude);
    put_list(b, "phase_velocity", FDM_DISPERSION_ANGLES, d->phase_velocity);
    put_list(b, "group_velocity", FDM_DISPERSION_ANGLES, d->group_velocity);
    put_number(b, "points_per_wavelength", d->points_per_wavelength);
    close_object(b);
}

static void put_published(call *c, const fdm_published *p) {
    buffer *b = &c->answer;
    if (!p) {
        put_null(b, "published");
        return;
    }
    open_object(b, "published");
    put_determinant(b, p->determinant);
    open_object(b, "eigenvalues");
    for (size_t k = 0; k < 2; k++)
        put_eigenvalues(c, MATRICES[k], 2, p->re[k], p->im[k]);
    close_object(b);
    open_object(b, "singular_values");
    for (size_t k = 0; k < 2; k++)
        put_list(b, MATRICES[k], 2, p->singular_values[k]);
    close_object(b);
    open_object(b, "frobenius_norm");
    for (size_t k = 0; k < 2; k++)
        put_number(b, MATRICES[k], p->frobenius_norm[k]);
    close_object(b);
    put_bool(b, "unique", p->unique);
    open_array(b, "differs");
    for (size_t form = 0; form < FDM_PUBLISHED_FORMS; form++)
        if (p->differs[form])
            put_string(b, NULL, FORMS[form]);
    close_array(b);
    close_object(b);
}

static void put_optional_parts(call *c, const analyze_plan *p, const fdm_analysis *a) {
    const bool *part = p->wants.part;
    if (part[FDM_WITH_EIGENVALUES]) {
        open_object(&c->answer, "eigenvalues");
        for (size_t k = 0; k < 2; k++)
            put_eigenvalues(c, MATRICES[k], a->matrix[k].size, a->matrix[k].re, a->matrix[k].im);
        close_object(&c->answer);
    }
    if (part[FDM_WITH_SINGULAR_VALUES])
        put_singular_values(
            c, &p->problem,
            &(fdm_singular_values){a->matrix[0].singular_values, a->matrix[1].singular_values});
    if (part[FDM_WITH_DISPERSION])
        put_dispersion(&c->answer, a->dispersion);
    if (part[FDM_WITH_PUBLISHED])
        put_published(c, a->published);
}

static bool run(call *c, void *memory) {
    const analyze_plan *p = memory;
    const fdm_problem *problem = &p->problem;
    bool condition = p->wants.part[FDM_WITH_CONDITION];
    buffer *b = &c->answer;
    fdm_analysis a;
    if (!fdm_analyze(&c->ctx, problem, &p->wants, &a))
        return false;
    open_answer(c, problem);
    put_order(b, a.verdict.order);
    put_bool(b, "exact", a.verdict.order == FDM_ORDER_EXACT);
    put_bool(b, "consistent", a.verdict.order > 0);
    put_bool(b, "explicit", fdm_stencil_is_explicit(&problem->stencil));
    put_count(b, "levels", fdm_stencil_levels(&problem->stencil));
    put_stability(b, &a, p->wants.part[FDM_WITH_GROWTH]);
    put_modified_equation(b, &a);
    for (size_t k = 0; k < 2; k++)
        put_facts(b, MATRICES[k], &a.matrix[k], condition);
    open_object(b, "equation");
    put_bool(b, "sylvester", fdm_problem_is_sylvester(problem));
    put_answer(b, "unique", a.unique);
    put_number(b, "eigenvalue_gap", a.eigenvalue_gap);
    if (condition)
        put_number(b, "condition", a.condition);
    close_object(b);
    put_optional_parts(c, p, &a);
    close_object(b);
    return true;
}

const api_route ANALYZE_ROUTE = {"analyze",
                                 "order, stability, dispersion, and the spectra of M1 and M2",
                                 sizeof(analyze_plan), plan, run};
