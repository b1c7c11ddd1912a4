/* Any text is refused with a message, or gives values that do not depend on their place in a batch.
 */
#include "fdmatrix/problem.h"
#include "fuzz/fuzz.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *text = scratch(size + 1);
    *(char *)mempcpy(text, data, size) = '\0';
    fdm_context ctx;
    fdm_context_init(&ctx, NULL, fdm_best_kernels());
    const fdm_formula *formula =
        fdm_formula_parse(&ctx, text, fdm_initial_variables, (fdm_formula_limits){4096, 64});
    assert(formula || ctx.error.message[0]);
    double x[11] = {0.3, -1, 0, 1e300, [10] = 0.3}, values[11];
    if (formula &&
        fdm_formula_evaluate(&ctx, formula, (fdm_variable[]){{x, 1}, {NULL, 2}}, 11, values))
        assert(values[0] == values[10] || (isnan(values[0]) && isnan(values[10])));
    fdm_context_clear(&ctx);
    free(text);
    return 0;
}
