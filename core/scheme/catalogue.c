/* The named schemes. To add one, add a row. */
#include "fdmatrix/scheme.h"

#include <string.h>

const fdm_catalogue_entry fdm_catalogue[] = {
    {.name = "upwind",
     .title = "First-order upwind",
     .aliases = {"ftbs", "donor-cell"},
     .weights = {[FDM_NEXT] = {NULL, "1/tau", NULL}, [FDM_NOW] = {"-cfl/tau", "(cfl-1)/tau", NULL}},
     .order = 1,
     .stability = "cfl <= 1"},
    {.name = "lax",
     .title = "Lax-Friedrichs",
     .aliases = {"lax-friedrichs"},
     .weights = {[FDM_NEXT] = {NULL, "1/tau", NULL},
                 [FDM_NOW] = {"-(cfl+1)/2/tau", NULL, "(cfl-1)/2/tau"}},
     .order = 1,
     .stability = "cfl <= 1"},
    {.name = "lax-wendroff",
     .title = "Lax-Wendroff",
     .aliases = {"lw"},
     .weights = {[FDM_NEXT] = {NULL, "1/tau", NULL},
                 [FDM_NOW] = {"-cfl*(1+cfl)/2/tau", "(cfl^2-1)/tau", "cfl*(1-cfl)/2/tau"}},
     .order = 2,
     .stability = "cfl <= 1"},
    {.name = "leapfrog",
     .title = "Leapfrog",
     .aliases = {"ctcs"},
     .weights = {[FDM_NEXT] = {NULL, "0.5/tau", NULL},
                 [FDM_NOW] = {"-cfl/2/tau", NULL, "cfl/2/tau"},
                 [FDM_BEFORE] = {NULL, "-0.5/tau", NULL}},
     .order = 2,
     .stability = "cfl <= 1"},
    {.name = "crank-nicolson",
     .title = "Crank-Nicolson",
     .aliases = {"cn", "crank-nicholson"},
     .weights = {[FDM_NEXT] = {"-cfl/4/tau", "1/tau", "cfl/4/tau"},
                 [FDM_NOW] = {"-cfl/4/tau", "-1/tau", "cfl/4/tau"}},
     .order = 2,
     .stability = "always"},
    {.name = "ftcs",
     .title = "Forward in time, centred in space",
     .weights =
         {[FDM_NEXT] = {NULL, "1/tau", NULL}, [FDM_NOW] = {"-cfl/2/tau", "-1/tau", "cfl/2/tau"}},
     .order = 1,
     .stability = "never"},
    {.name = "btcs",
     .title = "Backward in time, centred in space",
     .weights =
         {[FDM_NEXT] = {"-cfl/2/tau", "1/tau", "cfl/2/tau"}, [FDM_NOW] = {NULL, "-1/tau", NULL}},
     .order = 1,
     .stability = "always"},
    {.name = "box",
     .title = "Box (Preissmann)",
     .aliases = {"preissmann", "keller-box"},
     .weights = {[FDM_NEXT] = {"(1-cfl)/2/tau", "(1+cfl)/2/tau", NULL},
                 [FDM_NOW] = {"-(1+cfl)/2/tau", "(cfl-1)/2/tau", NULL}},
     .order = 2,
     .stability = "always"},
    {.name = "upwind-leapfrog",
     .title = "Upwind leapfrog",
     .weights = {[FDM_NEXT] = {NULL, "0.5/tau", NULL},
                 [FDM_NOW] = {"(0.5-cfl)/tau", "(cfl-0.5)/tau", NULL},
                 [FDM_BEFORE] = {"-0.5/tau", NULL, NULL}},
     .order = 2,
     .stability = "cfl <= 1"},
    {.name = "crank-nicolson-published",
     .title = "The paper's Crank-Nicolson row, as printed",
     .weights = {[FDM_NEXT] = {"-c/h^2", "1/tau+c/h^2", NULL},
                 [FDM_NOW] = {"-c/h^2", "-1/tau+c/h^2", "-c/h^2"},
                 [FDM_BEFORE] = {"-c/h^2", NULL, NULL}},
     .order = 0,
     .stability = "inconsistent",
     .never_mirrored = true},
};

const size_t fdm_catalogue_size = FDM_COUNT(fdm_catalogue);

const fdm_catalogue_entry *fdm_catalogue_find(const char *name) {
    for (size_t i = 0; i < fdm_catalogue_size; i++)
        if (strcmp(fdm_catalogue[i].name, name) == 0)
            return &fdm_catalogue[i];
    return NULL;
}

size_t fdm_catalogue_levels(const fdm_catalogue_entry *entry) {
    const char *const *before = entry->weights[FDM_BEFORE];
    return before[FDM_WEST] || before[FDM_CENTRE] || before[FDM_EAST] ? 3 : 2;
}
