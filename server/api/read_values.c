#include "api/read_values.h"

#include "text/words.h"

#include <math.h>
#include <string.h>

bool read_number(const field *f, double *out) {
    if (json_is_number(f->json))
        *out = json_number_value(f->json);
    if (!f->json || json_is_number(f->json))
        return true;
    if (!json_is_string(f->json))
        return wrong_type(f, "a number");
    const char *text = field_text(f);
    if (parse_typed_number(text, out))
        return true;
    if (strchr(text, ','))
        return invalid(f,
                       "\"%.*s\" has a comma. Write decimals with a point and no separator of "
                       "thousands, as in 1234.5.",
                       QUOTED, text);
    return invalid(f, "\"%.*s\" is not a finite decimal number. Send one such as 0.9 or 1e3.",
                   QUOTED, text);
}

bool read_positive(const field *f, double *out) {
    return read_number(f, out) &&
           (!f->json || *out > 0 ||
            invalid(f, "%.10g is not positive. Send a number above 0.", *out));
}

bool read_count(const field *f, size_t least, size_t most, const char *limit, size_t *out) {
    double value = 0;
    if (!f->json)
        return true;
    if (!read_number(f, &value))
        return false;
    if (value != floor(value) || value < (double)least)
        return invalid(f, "%.15g will not do. Send a whole number, %zu or more.", value, least);
    if (value > (double)most && limit)
        return too_large(f, "%.15g is past the limit %s, %zu. Send no more than that.", value,
                         limit, most);
    *out = value > (double)most ? most : (size_t)value;
    return true;
}

bool read_word(const field *f, const char *const *words, int *out) {
    if (!f->json)
        return true;
    if (!json_is_string(f->json))
        return wrong_type(f, "a word in quotes");
    int index = find_word(field_text(f), words);
    if (index < 0)
        return unknown_word(f, "word", field_text(f), words);
    *out = index;
    return true;
}

bool read_words(const field *f, const char *const *words, bool *chosen) {
    bool ok = true;
    for (size_t i = 0; i < list_size(f) && !refusal_is_full(&f->call->refusal); i++) {
        field item = element(f, i);
        int index = -1;
        ok =
            (item.json ? read_word(&item, words, &index) : wrong_type(&item, "a word in quotes")) &&
            ok;
        if (index >= 0)
            chosen[index] = true;
    }
    return ok;
}

bool read_formula(const field *f, const char *const *variables, const fdm_formula **out) {
    const size_t overhead = 256, per_character = 64; /* bytes of a parsed formula */
    if (!f->json)
        return true;
    if (!json_is_number(f->json) && !json_is_string(f->json))
        return wrong_type(f, "a number, or a formula in quotes");
    call *c = f->call;
    fdm_formula_limits limits = {c->service->limits.formula_length,
                                 c->service->limits.formula_depth};
    size_t length = json_string_length(f->json);
    if (!call_charge(c,
                     overhead + per_character * (length < limits.length ? length : limits.length)))
        return false;
    *out = json_is_number(f->json) ? fdm_formula_constant(&c->ctx, json_number_value(f->json))
                                   : fdm_formula_parse(&c->ctx, field_text(f), variables, limits);
    return *out || take_error(c, f);
}

bool read_numbers(const field *list, double *out, size_t stride) {
    bool ok = true;
    for (size_t i = 0, count = list_size(list); i < count; i++) {
        field item = element(list, i);
        ok = (item.json ? read_number(&item, out + i * stride) : wrong_type(&item, "a number")) &&
             ok;
        if (!ok && refusal_is_full(&list->call->refusal))
            break;
    }
    return ok;
}

void *plan_memory(call *c, size_t count, size_t size) {
    void *memory = call_charge(c, count * size) ? fdm_new(&c->ctx, count, size) : NULL;
    if (!memory)
        call_fail(c);
    return memory;
}
