#include "api/routes/routes.h"
#include "fdmatrix/scheme.h"
#include "text/json_writer.h"

static void put_entry(buffer *b, const fdm_catalogue_entry *entry) {
    open_object(b, NULL);
    put_string(b, "name", entry->name);
    put_string(b, "title", entry->title);
    open_array(b, "aliases");
    for (const char *const *alias = entry->aliases; *alias; alias++)
        put_string(b, NULL, *alias);
    close_array(b);
    open_object(b, "coefficients");
    for (const fdm_weight_name *weight = fdm_weight_names; weight < fdm_weight_names + FDM_POINTS;
         weight++) {
        const char *formula = entry->weights[weight->point / FDM_WIDTH][weight->point % FDM_WIDTH];
        put_string(b, weight->name, formula ? formula : "0");
    }
    close_object(b);
    put_count(b, "order", (size_t)entry->order);
    put_count(b, "levels", fdm_catalogue_levels(entry));
    put_bool(b, "explicit",
             !entry->weights[FDM_NEXT][FDM_WEST] && !entry->weights[FDM_NEXT][FDM_EAST]);
    put_string(b, "stability", entry->stability);
    close_object(b);
}

void write_schemes(buffer *b) {
    open_object(b, NULL);
    open_array(b, "schemes");
    for (size_t i = 0; i < fdm_catalogue_size; i++)
        put_entry(b, &fdm_catalogue[i]);
    buffer_text(b, "]}\n");
}
