#include "scheme/least_change.h"

#include "runtime/tolerances.h"

#include <math.h>

bool fdm_least_change_init(fdm_context *ctx, size_t size, size_t conditions,
                           fdm_least_change *out) {
    long double *memory = fdm_new(ctx, (conditions + 2) * size, sizeof *memory);
    if (!memory)
        return false;
    *out = (fdm_least_change){.size = size, .change = memory, .rows = memory + size};
    return true;
}

long double *fdm_next_condition(const fdm_least_change *solver) {
    return solver->rows + solver->rank * solver->size;
}

static long double dot(const long double *a, const long double *b, size_t n) {
    long double sum = 0;
    for (size_t i = 0; i < n; i++)
        sum += a[i] * b[i];
    return sum;
}

void fdm_add_condition(fdm_least_change *solver, long double wanted) {
    size_t n = solver->size;
    long double *row = fdm_next_condition(solver);
    long double missing = wanted - dot(row, solver->change, n), length = sqrtl(dot(row, row, n));
    /* Gram-Schmidt twice, which is enough to keep the rows orthogonal to rounding. */
    for (int pass = 0; pass < 2; pass++) {
        for (const long double *earlier = solver->rows; earlier < row; earlier += n) {
            long double along = dot(earlier, row, n);
            for (size_t i = 0; i < n; i++)
                row[i] -= along * earlier[i];
        }
    }
    long double left = sqrtl(dot(row, row, n));
    if (!(left > FDM_CANCELLATION * length))
        return;
    for (size_t i = 0; i < n; i++) {
        row[i] /= left;
        solver->change[i] += missing / left * row[i];
    }
    solver->rank++;
}
