#include "api/read_scheme.h"

#include "text/words.h"

#include <string.h>

enum { MAX_CATALOGUE = 64 };

/* What a scheme object may carry, from an answer or from the catalogue's listing. */
static const char *const OBJECT_FIELDS[] = {
    "name", "coefficients", "title", "aliases", "order", "levels", "explicit", "stability", NULL};

static const fdm_catalogue_entry *find_entry(const char *typed) {
    for (const fdm_catalogue_entry *entry = fdm_catalogue;
         entry < fdm_catalogue + fdm_catalogue_size; entry++)
        if (same_word(typed, entry->name) || find_word(typed, entry->aliases) >= 0)
            return entry;
    return NULL;
}

/* `other` is one more word that the field takes, or NULL. */
static bool unknown_scheme(const field *f, const char *other, size_t most_levels) {
    const char *names[MAX_CATALOGUE] = {other};
    size_t count = other != NULL;
    for (size_t i = 0; i < fdm_catalogue_size && count + 1 < MAX_CATALOGUE; i++)
        if (fdm_catalogue_levels(&fdm_catalogue[i]) <= most_levels)
            names[count++] = fdm_catalogue[i].name;
    if (!json_is_string(f->json))
        return wrong_type(
            f, other ? "a scheme's name in quotes"
                     : "a scheme's name, such as \"lax-wendroff\", or an object of weights");
    return unknown_word(f, "scheme", field_text(f), names);
}

static bool use_entry(const call *c, const fdm_catalogue_entry *entry, fdm_scheme *out) {
    *out = c->service->catalogue[entry - fdm_catalogue];
    return true;
}

void list_weight_names(const char *names[FDM_POINTS + 1]) {
    for (size_t i = 0; i < FDM_POINTS; i++)
        names[i] = fdm_weight_names[i].name;
    names[FDM_POINTS] = NULL;
}

static bool read_weights(const field *f, fdm_scheme *out) {
    const char *names[FDM_POINTS + 1];
    size_t faults = f->call->refusal.error_count;
    list_weight_names(names);
    if (!check_object(f, names, NULL))
        return false;
    bool ok = faults == f->call->refusal.error_count;
    for (size_t i = 0; i < FDM_POINTS; i++) {
        field weight = member(f, names[i]);
        ok = read_formula(&weight, fdm_weight_variables, &out->weight[fdm_weight_names[i].point]) &&
             ok;
    }
    return ok;
}

/* A name and coefficients may disagree, because the object came from another grid or was edited.
 * The first means the named scheme and the second the coefficients; either way the user is told. */
static bool reconcile(call *c, const fdm_catalogue_entry *entry, const fdm_grid_spec *grid,
                      fdm_scheme *scheme) {
    fdm_scheme named;
    fdm_likeness likeness = FDM_UNLIKE;
    use_entry(c, entry, &named);
    if (!faultless(c))
        return true;
    if (!fdm_scheme_compare(&c->ctx, &named, scheme, grid, &likeness)) {
        /* A grid that does not resolve is reported where the grid is checked. */
        if (fdm_must_stop(c->ctx.error.status))
            return call_fail(c);
        fdm_recover(&c->ctx, c->ctx.error.status);
    }
    if (likeness == FDM_UNLIKE)
        fdm_warn(&c->ctx, FDM_WARN_NAME_IGNORED,
                 "The coefficients sent are not those of %s, so they were used as a custom scheme.",
                 entry->name);
    else
        *scheme = named;
    if (likeness == FDM_ALIKE_ELSEWHERE)
        fdm_warn(&c->ctx, FDM_WARN_COEFFICIENTS_IGNORED,
                 "The coefficients sent are those of %s on another grid, so its weights for this "
                 "grid were used. To keep the numbers, leave out the name.",
                 entry->name);
    return true;
}

static bool read_scheme_object(const field *f, const fdm_grid_spec *grid, fdm_scheme *out) {
    field name = member(f, "name"), coefficients = member(f, "coefficients");
    if (!name.json && !coefficients.json)
        return read_weights(f, out);
    check_object(f, OBJECT_FIELDS, NULL);
    const fdm_catalogue_entry *entry = find_entry(field_text(&name));
    if (!coefficients.json)
        return entry ? use_entry(f->call, entry, out)
               : same_word(field_text(&name), "custom")
                   ? wrong_type(&coefficients, "an object of weights")
                   : unknown_scheme(&name, NULL, FDM_LEVELS);
    return read_weights(&coefficients, out) && (!entry || reconcile(f->call, entry, grid, out));
}

bool read_scheme(const field *f, const fdm_grid_spec *grid, fdm_scheme *out) {
    *out = (fdm_scheme){0};
    if (json_is_object(f->json))
        return read_scheme_object(f, grid, out);
    const fdm_catalogue_entry *entry = find_entry(field_text(f));
    return entry ? use_entry(f->call, entry, out) : unknown_scheme(f, NULL, FDM_LEVELS);
}

bool read_start(const field *f, fdm_scheme *out) {
    if (!f->json || same_word(field_text(f), "exact"))
        return true;
    const fdm_catalogue_entry *entry = find_entry(field_text(f));
    if (!entry)
        return unknown_scheme(f, "exact", 2);
    if (fdm_catalogue_levels(entry) > 2)
        return invalid(f,
                       "%s has three levels, so it needs a start itself. Send \"exact\", or a "
                       "two-level scheme such as \"lax-wendroff\".",
                       entry->name);
    return use_entry(f->call, entry, out);
}
