#include "problem/data.h"

#include "kernels/kernels.h"
#include "runtime/sizes.h"

#include <math.h>

const char *const fdm_initial_variables[] = {"x", "length", NULL};
const char *const fdm_end_variables[] = {"t", NULL};

/* Written so that a place on a sample gives exactly that sample. */
static double between(double left, double right, double fraction) {
    return fraction == 0 ? left : (1 - fraction) * left + fraction * right;
}

/* The index of the first value that is not finite, or count. */
static size_t first_fault(const fdm_context *ctx, size_t count, const double *values) {
    if (isfinite(ctx->kernels->largest(count, values)))
        return count;
    size_t i = 0;
    while (isfinite(values[i]))
        i++;
    return i;
}

bool fdm_initial_at(fdm_context *ctx, const fdm_problem *problem, size_t count, const double *nodes,
                    double *out) {
    const fdm_data *data = &problem->spec.initial;
    const fdm_grid *grid = &problem->grid;
    if (!data->formula) {
        for (size_t i = 0; i < count; i++) {
            double place = fmin(fmax(nodes[i], 0), (double)grid->nx);
            size_t left = fdm_min((size_t)place, grid->nx - 1);
            size_t right = left + 1 < data->count ? left + 1 : 0; /* a ring may omit its last */
            out[i] = between(data->samples[left], data->samples[right], place - (double)left);
        }
        return true;
    }
    if (!fdm_formula_evaluate(ctx, data->formula,
                              (fdm_variable[]){{nodes, grid->h}, {NULL, grid->length}}, count, out))
        return false;
    size_t fault = first_fault(ctx, count, out);
    if (fault == count)
        return true;
    double x = nodes[fault] * grid->h;
    return FDM_FAIL(ctx, FDM_INVALID, "initial", "The formula is not finite at x = %.10g. %s", x,
                    x < 0 || x > grid->length
                        ? "An \"exact\" inflow end uses it outside the domain too: give that end "
                          "its own values, or guard the formula with ? :."
                        : "Guard it with ? :, or change it.");
}

bool fdm_given_end_at(fdm_context *ctx, const fdm_problem *problem, size_t end, size_t count,
                      const double *places, double step, double *out) {
    const fdm_data *data = &problem->spec.end[end].data;
    if (data->formula) {
        if (!fdm_formula_evaluate(ctx, data->formula, (fdm_variable[]){{places, step}}, count, out))
            return false;
    } else {
        double levels_per_place = step / problem->grid.tau;
        for (size_t i = 0; i < count; i++) {
            double level = places[i] * levels_per_place;
            size_t left = (size_t)fmin(level, (double)(data->count - 2));
            out[i] = between(data->samples[left], data->samples[left + 1], level - (double)left);
        }
    }
    size_t fault = first_fault(ctx, count, out);
    if (fault == count)
        return true;
    return FDM_FAIL(
        ctx, FDM_INVALID, fdm_end_field(end),
        "The end's value is not finite at t = %.10g. Guard its formula with ? :, or change it.",
        places[fault] * step);
}

static fdm_roughness roughness(const fdm_data *data) {
    return data->formula ? fdm_formula_roughness(data->formula) : FDM_KINKS;
}

fdm_roughness fdm_data_roughness(const fdm_spec *spec) {
    const fdm_end *inflow = &spec->end[fdm_inflow_end(spec)];
    fdm_roughness initial = roughness(&spec->initial),
                  entering = inflow->kind == FDM_END_GIVEN ? roughness(&inflow->data) : FDM_SMOOTH;
    return initial > entering ? initial : entering;
}

double fdm_data_seconds(const fdm_spec *spec) {
    const fdm_formula *formulas[] = {spec->initial.formula, spec->end[FDM_LEFT].data.formula,
                                     spec->end[FDM_RIGHT].data.formula};
    double seconds = 4e-9; /* for samples */
    for (size_t i = 0; i < FDM_COUNT(formulas); i++)
        if (formulas[i])
            seconds = fmax(seconds, fdm_formula_seconds(formulas[i]));
    return seconds;
}
