/* From a scheme's formulas to a stencil's numbers, and the simple facts about those. */
#include "fdmatrix/scheme.h"

#include "runtime/sizes.h"

#include <math.h>

#define WEIGHT(name, level, place)                                                                 \
    { name, "scheme/" name, (level)*FDM_WIDTH + (place) }

const fdm_weight_name fdm_weight_names[FDM_POINTS] = {
    WEIGHT("alpha", FDM_NEXT, FDM_CENTRE),    WEIGHT("beta", FDM_NOW, FDM_CENTRE),
    WEIGHT("gamma", FDM_BEFORE, FDM_CENTRE),  WEIGHT("delta", FDM_NOW, FDM_EAST),
    WEIGHT("epsilon", FDM_NOW, FDM_WEST),     WEIGHT("zeta", FDM_NEXT, FDM_EAST),
    WEIGHT("eta", FDM_BEFORE, FDM_WEST),      WEIGHT("theta", FDM_NEXT, FDM_WEST),
    WEIGHT("vartheta", FDM_BEFORE, FDM_EAST),
};

const char *const fdm_weight_variables[] = {"c", "h", "tau", "sigma", "cfl", NULL};

bool fdm_scheme_from_catalogue(fdm_context *ctx, const fdm_catalogue_entry *entry,
                               fdm_scheme *out) {
    *out = (fdm_scheme){.entry = entry};
    for (size_t point = 0; point < FDM_POINTS; point++) {
        const char *text = entry->weights[point / FDM_WIDTH][point % FDM_WIDTH];
        if (!text)
            continue;
        out->weight[point] =
            fdm_formula_parse(ctx, text, fdm_weight_variables, (fdm_formula_limits){256, 16});
        if (!out->weight[point])
            return false;
    }
    return true;
}

const char *fdm_scheme_name(const fdm_scheme *scheme) {
    return scheme->entry ? scheme->entry->name : "custom";
}

bool fdm_scheme_evaluate(fdm_context *ctx, const fdm_scheme *scheme, double velocity, double h,
                         size_t count, const double *tau, const double *cfl, fdm_stencil *out) {
    enum { BATCH = 256 };
    bool mirrored = velocity < 0 && scheme->entry && !scheme->entry->never_mirrored;
    for (size_t first = 0; first < count; first += BATCH) {
        size_t n = fdm_min(BATCH, count - first);
        fdm_variable variables[FDM_WEIGHT_VARIABLES] = {{NULL, velocity},
                                                        {NULL, h},
                                                        {tau + first, 1},
                                                        {cfl + first, copysign(1, velocity)},
                                                        {cfl + first, 1}};
        /* A single set of weights is cheaper without vectors. */
        for (size_t i = FDM_VAR_TAU; count == 1 && i < FDM_WEIGHT_VARIABLES; i++)
            variables[i] = (fdm_variable){NULL, variables[i].factor * variables[i].values[0]};
        for (size_t point = 0; point < FDM_POINTS; point++) {
            const fdm_formula *formula = scheme->weight[point];
            double values[BATCH];
            if (formula && !fdm_formula_evaluate(ctx, formula, variables, n, values))
                return false;
            size_t level = point / FDM_WIDTH,
                   place = mirrored ? FDM_EAST - point % FDM_WIDTH : point % FDM_WIDTH;
            for (size_t i = 0; i < n; i++)
                out[first + i].at[level][place] = formula ? values[i] + 0.0 : 0; /* never -0 */
        }
    }
    return true;
}

static bool reaches_sideways(const fdm_stencil *stencil, size_t level) {
    return stencil->at[level][FDM_WEST] != 0 || stencil->at[level][FDM_EAST] != 0;
}

size_t fdm_stencil_levels(const fdm_stencil *stencil) {
    return reaches_sideways(stencil, FDM_BEFORE) || stencil->at[FDM_BEFORE][FDM_CENTRE] != 0 ? 3
                                                                                             : 2;
}

bool fdm_stencil_is_explicit(const fdm_stencil *stencil) {
    return !reaches_sideways(stencil, FDM_NEXT);
}

bool fdm_stencil_has_corners(const fdm_stencil *stencil) {
    return reaches_sideways(stencil, FDM_NEXT) || reaches_sideways(stencil, FDM_BEFORE);
}

double fdm_stencil_size(const fdm_stencil *stencil) {
    double size = 0;
    for (size_t point = 0; point < FDM_POINTS; point++)
        size += fabs(stencil->point[point]);
    return size;
}

double fdm_stencil_time_weight(const fdm_stencil *stencil) {
    double sum = 0, size = 0;
    for (size_t place = 0; place < FDM_WIDTH; place++) {
        sum += stencil->at[FDM_NEXT][place] - stencil->at[FDM_BEFORE][place];
        size += fabs(stencil->at[FDM_NEXT][place]) + fabs(stencil->at[FDM_BEFORE][place]);
    }
    return fabs(sum) > 1e-14 * size ? sum : 0;
}

fdm_stencil fdm_stencil_normalized(const fdm_stencil *stencil) {
    fdm_stencil unit;
    double size = fdm_stencil_size(stencil), divisor = size > 0 ? size : 1;
#pragma GCC unroll 9
    for (size_t point = 0; point < FDM_POINTS; point++)
        unit.point[point] = stencil->point[point] / divisor;
    return unit;
}
