#include "optimize/convergence.h"

#include "problem/data.h"

#include <float.h>
#include <math.h>

fdm_run fdm_run_of(const fdm_sweep_entry *entry) {
    if (entry->ctx.error.status != FDM_OK)
        return (fdm_run){0};
    const fdm_grid *grid = &entry->problem.grid;
    double l2 = entry->solution.norms.l2,
           relative = l2 / (entry->solution.largest_datum * sqrt(grid->length));
    return (fdm_run){relative > DBL_EPSILON * (500 + (double)grid->nt), (double)grid->nx,
                     grid->t_end, l2, relative};
}

/* Whether the exact solution jumps or bends where the initial data meet themselves across a
 * periodic seam, or meet the inflow data. It is sampled on both sides of that characteristic. */
static bool has_seam(const fdm_sweep_entry *entry) {
    const fdm_problem *problem = &entry->problem;
    size_t inflow = fdm_inflow_end(&problem->spec);
    if (!problem->spec.periodic && problem->spec.end[inflow].kind != FDM_END_GIVEN)
        return false;
    double nx = (double)problem->grid.nx, step = 1e-5 * nx, edge = inflow == FDM_LEFT ? 0 : nx,
           inward = inflow == FDM_LEFT ? step : -step;
    double inside[2], outside[2];
    fdm_context probe;
    fdm_context_fork(&entry->ctx, &probe);
    bool ok = fdm_initial_at(&probe, problem, 2, (double[]){edge, edge + inward}, inside) &&
              (problem->spec.periodic
                   ? fdm_initial_at(&probe, problem, 2, (double[]){nx - edge, nx - edge - inward},
                                    outside)
                   : fdm_given_end_at(&probe, problem, inflow, 2, (double[]){0, step},
                                      problem->grid.h / fabs(problem->grid.velocity), outside));
    fdm_context_clear(&probe);
    double noticeable = 1e-6 * entry->solution.largest_datum;
    return ok && (fabs(inside[0] - outside[0]) > noticeable ||
                  fabs(inside[1] - inside[0] - outside[0] + outside[1]) > noticeable);
}

static const char *likely_cause(const fdm_run *before, const fdm_sweep_entry *entry) {
    const fdm_spec *spec = &entry->problem.spec;
    if (!entry->verdict.stable && spec->final_level == FDM_FINAL_MARCHED)
        return "instability: the scheme is not stable at this cfl";
    if (fdm_data_roughness(spec) != FDM_SMOOTH)
        return "rough data: a jump or a kink limits the order of every scheme";
    if (has_seam(entry))
        return spec->periodic ? "rough data: the initial data do not join smoothly across the "
                                "periodic boundary"
                              : "rough data at a boundary: the inflow data do not join the initial "
                                "data smoothly";
    fdm_end_kind outgoing = spec->end[FDM_RIGHT - fdm_inflow_end(spec)].kind;
    if (outgoing == FDM_END_GIVEN)
        return "a boundary: values fixed where the flow leaves disagree with the solution; try "
               "\"outflow\" there";
    if (spec->final_level == FDM_FINAL_ZERO)
        return "the boundary in time: the final level \"zero\" disagrees with the solution";
    if (!spec->periodic && outgoing != FDM_END_EXACT && before->relative < 0.02)
        return "a boundary: the row where the flow leaves is less accurate than the scheme";
    return "a coarse grid: it does not yet resolve the data, so try larger nx";
}

bool fdm_observe_order(const fdm_run *before, fdm_sweep_entry *entry) {
    fdm_run now = fdm_run_of(entry);
    if (!before->measurable || !now.measurable || before->nx == now.nx ||
        fabs(before->t_end - now.t_end) > 1e-9 * now.t_end)
        return false;
    entry->observed_order = log(before->l2 / now.l2) / log(now.nx / before->nx);
    int formal = entry->verdict.order;
    if (formal == 0 || formal == FDM_ORDER_EXACT || entry->observed_order >= 0.7 * formal)
        return false;
    fdm_warn(&entry->ctx, FDM_WARN_LOW_ORDER,
             "The observed order %.2f is well below the scheme's %d. The likely cause is %s.",
             entry->observed_order, formal, likely_cause(before, entry));
    return true;
}
