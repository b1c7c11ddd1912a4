#include "api/read_problem.h"

#include "api/read_scheme.h"
#include "text/words.h"

#include <string.h>

enum { DEFAULT_NX = 100 };

static const char *const FIELDS[] = {"scheme",      "nx",     "cfl",     "nt",       "t_end",
                                     "velocity",    "length", "initial", "boundary", "start",
                                     "final_level", "method", "include", "encoding", NULL};
/* Each in the order of its enumeration. */
const char *const FINAL_LEVEL_WORDS[] = {"marched", "exact", "extrapolated", "zero", NULL};
const char *const METHOD_WORDS[] = {"auto",   "substitution",  "schur",
                                    "banded", "least-squares", NULL};
static const char *const END_WORDS[] = {"exact", "outflow", "extrapolated", NULL};
static const char *const END_NAMES[] = {"left", "right", NULL};

/* Which parts were read without a fault, so that the checks between them mean something. */
typedef struct {
    bool nx, steps, velocity, initial, boundary;
} soundness;

static void read_grid(const field *root, fdm_grid_spec *grid, soundness *sound) {
    const api_limits *limits = &root->call->service->limits;
    field nx = member(root, "nx"), nt = member(root, "nt"), cfl = member(root, "cfl"),
          t_end = member(root, "t_end");
    field velocity = member(root, "velocity"), length = member(root, "length");
    *grid = (fdm_grid_spec){.nx = DEFAULT_NX, .velocity = 1, .length = 1, .max_nt = limits->nt};
    sound->nx = read_count(&nx, 3, limits->nx, "max-nx", &grid->nx);
    sound->steps = read_count(&nt, 1, limits->nt, "max-nt", &grid->nt);
    sound->steps &= read_positive(&cfl, &grid->cfl);
    sound->steps &= read_positive(&t_end, &grid->t_end);
    sound->steps &= read_positive(&length, &grid->length);
    sound->velocity =
        read_number(&velocity, &grid->velocity) &&
        (grid->velocity != 0 ||
         invalid(&velocity,
                 "With a velocity of 0 nothing moves. Send a positive or a negative number."));
}

static bool read_data(const field *f, const char *const *variables, fdm_data *out) {
    if (json_is_object(f->json) || json_is_boolean(f->json))
        return wrong_type(f, "a number, a formula in quotes, or a list of samples");
    if (!json_is_array(f->json))
        return read_formula(f, variables, &out->formula);
    double *samples = plan_memory(f->call, list_size(f), sizeof *samples);
    *out = (fdm_data){NULL, samples, list_size(f)};
    return samples && read_numbers(f, samples, 1);
}

static bool read_initial(const field *root, fdm_data *out) {
    field initial = member(root, "initial");
    out->formula = root->call->service->default_initial;
    return read_data(&initial, fdm_initial_variables, out);
}

/* A run of letters too long to be a formula's variable or constant was meant as a word. */
static bool looks_like_word(const char *text) {
    return strlen(text) > 3 && !strpbrk(text, "0123456789()+-*/^<>=?") && !same_word(text, "pi") &&
           !same_word(text, "t") && !same_word(text, "e");
}

static bool read_end(const field *f, fdm_end *out) {
    const char *text = field_text(f);
    int word = f->json ? find_word(text, END_WORDS) : FDM_END_EXACT;
    out->kind = word >= 0 ? (fdm_end_kind)word : FDM_END_GIVEN;
    if (word >= 0)
        return true;
    if (same_word(text, "periodic"))
        return invalid(f, "One end alone cannot be periodic. Send \"boundary\": \"periodic\".");
    if (looks_like_word(text))
        return unknown_word(f, "kind of end (a number, a formula in t or samples will also do)",
                            text, END_WORDS);
    return read_data(f, fdm_end_variables, &out->data);
}

static bool read_boundary(const field *root, fdm_spec *spec) {
    static const char *const words[] = {"exact", "periodic", NULL};
    field boundary = member(root, "boundary"), left = member(&boundary, "left"),
          right = member(&boundary, "right");
    if (!boundary.json)
        return true;
    if (json_is_object(boundary.json)) {
        check_object(&boundary, END_NAMES, NULL);
        spec->periodic =
            same_word(field_text(&left), "periodic") && same_word(field_text(&right), "periodic");
        if (spec->periodic)
            return true;
        bool ok = read_end(&left, &spec->end[FDM_LEFT]);
        return read_end(&right, &spec->end[FDM_RIGHT]) && ok;
    }
    if (!json_is_string(boundary.json))
        return wrong_type(&boundary,
                          "\"exact\", \"periodic\", or an object with \"left\" and \"right\"");
    int word = find_word(field_text(&boundary), END_WORDS);
    if (word > FDM_END_EXACT)
        return invalid(&boundary,
                       "This applies to one end, where the flow leaves. For a positive velocity "
                       "send {\"right\": \"%s\"}.",
                       END_WORDS[word]);
    bool ok = read_word(&boundary, words, &word);
    spec->periodic = word == 1;
    return ok;
}

void read_encoding(const field *root) {
    static const char *const words[] = {"json", "base64", NULL};
    field encoding = member(root, "encoding");
    int word = 0;
    read_word(&encoding, words, &word);
    root->call->base64 = word == 1;
}

static bool read_fields(const field *root, const char *const *more, bool needs_scheme,
                        fdm_spec *spec, soundness *sound) {
    if (!check_object(root, FIELDS, more))
        return false;
    field scheme = member(root, "scheme"), start = member(root, "start"),
          final_level = member(root, "final_level"), method = member(root, "method");
    int final_word = FDM_FINAL_MARCHED, method_word = FDM_AUTO;
    *spec = (fdm_spec){0};
    read_grid(root, &spec->grid, sound);
    if (scheme.json || needs_scheme)
        read_scheme(&scheme, &spec->grid, &spec->scheme);
    sound->initial = read_initial(root, &spec->initial);
    sound->boundary = read_boundary(root, spec);
    read_start(&start, &spec->start);
    read_word(&final_level, FINAL_LEVEL_WORDS, &final_word);
    read_word(&method, METHOD_WORDS, &method_word);
    read_encoding(root);
    spec->final_level = (fdm_final_level)final_word;
    spec->method = (fdm_method)method_word;
    return true;
}

/* An nt of 0 leaves the number of samples at an end unchecked. */
static void check_ends_and_method(call *c, const fdm_spec *spec, const soundness *sound,
                                  size_t nt) {
    for (size_t end = 0; end < FDM_ENDS && sound->boundary && sound->velocity; end++)
        if (!fdm_check_end(&c->ctx, spec, end, nt))
            take_error(c, NULL);
    if (!fdm_check_method(&c->ctx, spec))
        take_error(c, NULL);
}

bool read_spec(const field *root, const char *const *more, bool needs_scheme, fdm_spec *out) {
    soundness sound = {0};
    if (!read_fields(root, more, needs_scheme, out, &sound))
        return false;
    check_ends_and_method(root->call, out, &sound, 0);
    return true;
}

bool read_problem(const field *root, const char *const *more, fdm_problem *out) {
    call *c = root->call;
    fdm_spec spec;
    fdm_grid grid = {0};
    soundness sound = {0};
    if (!read_fields(root, more, true, &spec, &sound))
        return false;
    if (sound.nx && sound.steps && sound.velocity && !fdm_grid_resolve(&c->ctx, &spec.grid, &grid))
        take_error(c, NULL);
    if (sound.nx && sound.initial && sound.boundary && !fdm_check_initial(&c->ctx, &spec))
        take_error(c, NULL);
    check_ends_and_method(c, &spec, &sound, grid.nt);
    if (faultless(c) && !fdm_problem_create(&c->ctx, &spec, out))
        take_error(c, NULL);
    return true;
}

void read_include(const field *root, const char *const *words, bool *chosen) {
    field include = member(root, "include");
    read_words(&include, words, chosen);
}

void read_thinning(const field *root, fdm_solve_wants *wants) {
    const api_limits *limits = &root->call->service->limits;
    field rows = member(root, "max_rows"), columns = member(root, "max_columns");
    read_count(&rows, 2, limits->nx + 1, NULL, &wants->max_rows);
    read_count(&columns, 2, limits->nt + 1, NULL, &wants->max_columns);
}

double marched_cells(const fdm_problem *problem) {
    return problem->spec.final_level == FDM_FINAL_MARCHED
               ? (double)problem->grid.nx * (double)problem->grid.nt
               : 0;
}

bool check_cells(call *c, double cells) {
    size_t limit = c->service->limits.cells;
    return cells <= (double)limit ||
           refuse(&c->refusal, REFUSE_TOO_LARGE,
                  "nx times nt comes to %.4g; the limit max-cells is %.4g. Lower nx, nt or t_end.",
                  cells, (double)limit);
}

fdm_allowance part_allowance(const call *c) {
    /* An analysis has six such parts, and seldom more than two of them are large. */
    return (fdm_allowance){c->service->limits.timeout / 3,
                           (double)budget_share(&c->service->budget) / 8};
}
