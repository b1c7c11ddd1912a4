#include "fdmatrix/optimize.h"

#include "api/read_problem.h"
#include "api/read_scheme.h"
#include "api/routes/routes.h"
#include "api/write_problem.h"
#include "text/json_writer.h"
#include "text/number.h"
#include "text/words.h"

#include <math.h>
#include <string.h>

static const char *const FIELDS[] = {"vary",  "objective",       "cfl_range",
                                     "order", "max_phase_angle", NULL};
/* In the order of fdm_objective. */
static const char *const OBJECTIVES[] = {"error", "truncation", "published_bound", "dispersion",
                                         NULL};

typedef struct {
    fdm_problem baseline;
    fdm_search search;
} optimize_plan;

static void read_vary(const field *root, fdm_search *search) {
    field vary = member(root, "vary");
    const char *words[FDM_POINTS + 2] = {0};
    bool chosen[FDM_POINTS + 1] = {false};
    list_weight_names(words);
    words[FDM_POINTS] = "cfl";
    if (vary.json && list_size(&vary) == 0)
        invalid(&vary, "The list is empty. Send \"cfl\", or the weights that may be non-zero.");
    read_words(&vary, words, chosen);
    for (size_t i = 0; i < FDM_POINTS; i++) {
        search->free_point[fdm_weight_names[i].point] = chosen[i];
        search->over_weights |= chosen[i];
    }
    if (search->over_weights && chosen[FDM_POINTS])
        invalid(&vary, "A search varies cfl or the weights, not both. Run one after the other.");
}

static void read_cfl_range(const field *root, fdm_search *search) {
    field range = member(root, "cfl_range");
    double ends[] = {0.1, 1};
    if (range.json && list_size(&range) != 2)
        invalid(&range, "Send the range as two numbers, [low, high].");
    else if (read_numbers(&range, ends, 1) &&
             !(ends[0] >= 1e-30 && ends[0] <= ends[1] && ends[1] <= 1e30))
        invalid(&range, "Send [low, high] with 0 < low <= high, both within 1e-30 to 1e30.");
    search->cfl_low = ends[0];
    search->cfl_high = ends[1];
}

static void read_search(const field *root, fdm_search *search) {
    field objective = member(root, "objective"), order = member(root, "order"),
          angle = member(root, "max_phase_angle");
    int word = FDM_OBJECTIVE_ERROR;
    size_t least_order = 2;
    search->max_phase_angle = M_PI / 2;
    read_vary(root, search);
    read_cfl_range(root, search);
    read_word(&objective, OBJECTIVES, &word);
    read_count(&order, 1, FDM_ORDER_EXACT, NULL, &least_order);
    /* Pi rounded up, as people type it, means pi. */
    if (read_positive(&angle, &search->max_phase_angle) && search->max_phase_angle > 3.142)
        invalid(&angle,
                "No wave on a grid has a phase angle above pi. Send one in radians, up to 3.1416.");
    search->max_phase_angle = fmin(search->max_phase_angle, M_PI);
    search->objective = (fdm_objective)word;
    search->order = (int)least_order;
}

static bool plan(call *c, void *memory) {
    optimize_plan *p = memory;
    field root = root_field(c);
    fdm_problem costliest;
    if (!read_problem(&root, FIELDS, &p->baseline))
        return false;
    read_include(&root, (const char *[]){NULL}, NULL);
    read_search(&root, &p->search);
    if (!faultless(c) || !fdm_search_plan(&c->ctx, &p->baseline, &p->search, &costliest, &c->steps))
        return false;
    c->cost = fdm_search_cost(&costliest, c->steps, c->service->threads);
    c->offered[FORMAT_NDJSON] = true;
    return check_cells(c, marched_cells(&costliest));
}

/* With all their digits: rounded weights are neither consistent nor stable. */
static void put_weights_over_tau(buffer *b, const fdm_problem *problem) {
    static const char over_tau[] = "/tau";
    open_object(b, "scheme");
    for (const fdm_weight_name *weight = fdm_weight_names; weight < fdm_weight_names + FDM_POINTS;
         weight++) {
        char formula[NUMBER_SIZE + sizeof over_tau];
        double value = problem->stencil.point[weight->point] * problem->grid.tau;
        memcpy(number_print(formula, value), over_tau, sizeof over_tau);
        if (value != 0)
            put_string(b, weight->name, formula);
    }
    close_object(b);
}

static void put_candidate(buffer *b, const fdm_candidate *candidate) {
    open_object(b, NULL);
    put_number(b, "value", candidate->value);
    put_number(b, "cfl", candidate->problem.grid.cfl);
    put_count(b, "nt", candidate->problem.grid.nt);
    put_weights_over_tau(b, &candidate->problem);
    put_coefficients(b, &candidate->problem.stencil);
    put_order(b, candidate->verdict.order);
    put_bool(b, "stable", candidate->verdict.stable);
    put_error_norms(b, &candidate->norms, NULL);
    put_number(b, "check_error", candidate->check_error);
    close_object(b);
}

static bool run(call *c, void *memory) {
    const optimize_plan *p = memory;
    buffer *b = &c->answer;
    fdm_optimum optimum;
    if (!fdm_optimize(&c->ctx, &p->baseline, &p->search, &optimum))
        return false;
    open_answer(c, &p->baseline);
    put_string(b, "objective", OBJECTIVES[p->search.objective]);
    put_count(b, "evaluations", optimum.evaluations);
    put_key(b, "baseline");
    put_candidate(b, &optimum.baseline);
    put_key(b, "best");
    size_t start = b->size;
    put_candidate(b, &optimum.best);
    if (!b->failed)
        emit_result(c, b->data + start, b->size - start);
    close_object(b);
    return true;
}

const api_route OPTIMIZE_ROUTE = {"optimize", "the best cfl, or the best weights",
                                  sizeof(optimize_plan), plan, run};
