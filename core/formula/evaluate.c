/* Each node that varies gets a row of scratch, and is computed for a block of points by one kernel
 * call. Nodes that do not vary are computed once. */
#include "formula/tree.h"
#include "kernels/kernels.h"
#include "runtime/sizes.h"

#include <math.h>
#include <string.h>

enum {
    SCRATCH = 4096, /* doubles on the stack, which keeps a usual formula's rows in the L1 cache */
    MAX_BLOCK = 256,
    LONG_FORMULA = 64, /* nodes from which one call is slow enough to need a deadline check */
};

typedef struct {
    const fdm_formula *formula;
    const fdm_variable *variables;
    unsigned varying; /* a bit for each variable with a value per point */
    double *rows;
    size_t block;
} evaluation;

static double *row(const evaluation *e, size_t node) {
    return e->rows + node * e->block;
}

static bool varies(const evaluation *e, size_t node) {
    return (e->formula->nodes[node].uses & e->varying) != 0;
}

static void evaluate_uniform_nodes(const evaluation *e) {
    for (size_t i = 0; i < e->formula->count; i++) {
        const fdm_node *node = &e->formula->nodes[i];
        if (varies(e, i))
            continue;
        double value = node->value;
        if (node->op == FDM_OP_VARIABLE)
            value = e->variables[node->operand[0]].factor;
        else if (node->op != FDM_OP_CONSTANT)
            value = fdm_operate(node->op, *row(e, node->operand[0]), *row(e, node->operand[1]),
                                *row(e, node->operand[2]));
        for (size_t lane = 0; lane < FDM_PAD; lane++)
            row(e, i)[lane] = value;
    }
}

/* Division is slow, and by a power of two, such as the usual length of 1, a product is the same. */
static bool has_exact_reciprocal(double divisor) {
    int exponent = 0;
    return fabs(frexp(divisor, &exponent)) == 0.5 && isnormal(1 / divisor);
}

/* A short block is filled up to whole vectors, so a value never depends on its place in a block.
 * `result` has room for that. */
static void evaluate_block(const fdm_kernels *kernels, const evaluation *e, size_t first,
                           size_t count, double *result) {
    size_t whole = fdm_round_up(count, FDM_PAD);
    for (size_t i = 0; i < e->formula->count; i++) {
        const fdm_node *node = &e->formula->nodes[i];
        const size_t *of = node->operand;
        double *out = i + 1 == e->formula->count ? result : row(e, i);
        if (!varies(e, i))
            continue;
        if (node->op == FDM_OP_VARIABLE) {
            const fdm_variable *variable = &e->variables[of[0]];
            kernels->scale(count, variable->factor, variable->values + first, out);
            for (size_t k = count; k < whole; k++)
                out[k] = out[count - 1];
        } else if (node->op == FDM_OP_DIVIDE && !varies(e, of[1]) &&
                   has_exact_reciprocal(*row(e, of[1]))) {
            kernels->scale(whole, 1 / *row(e, of[1]), row(e, of[0]), out);
        } else {
            fdm_operand operands[3];
            for (size_t k = 0; k < 3; k++)
                operands[k] = (fdm_operand){row(e, of[k]), varies(e, of[k]) ? ~(size_t)0 : 0};
            kernels->operate(node->op, whole, operands, out);
        }
    }
}

bool fdm_formula_evaluate(fdm_context *ctx, const fdm_formula *formula,
                          const fdm_variable *variables, size_t count, double *out) {
    _Alignas(64) double scratch[SCRATCH];
    size_t result = formula->count - 1;
    evaluation e = {formula, variables, 0, scratch,
                    fdm_min(SCRATCH / formula->count / FDM_PAD * FDM_PAD, MAX_BLOCK)};
    for (unsigned i = 0; formula->nodes[result].uses >> i; i++)
        if (variables[i].values)
            e.varying |= 1U << i;
    if (formula->count > LONG_FORMULA && !fdm_proceed(ctx))
        return false;

    const fdm_block *mark = fdm_mark(ctx);
    if (e.block == 0) {
        e.block = FDM_PAD;
        e.rows = fdm_doubles(ctx, formula->count * FDM_PAD);
        if (!e.rows)
            return false;
    }
    evaluate_uniform_nodes(&e);
    if (varies(&e, result)) {
        for (size_t first = 0; first < count; first += e.block) {
            size_t n = fdm_min(e.block, count - first);
            bool in_place = n % FDM_PAD == 0;
            evaluate_block(ctx->kernels, &e, first, n, in_place ? out + first : row(&e, result));
            if (!in_place)
                memcpy(out + first, row(&e, result), n * sizeof *out);
        }
    } else {
        for (size_t i = 0; i < count; i++)
            out[i] = *row(&e, result);
    }
    fdm_rewind(ctx, mark);
    return true;
}

fdm_roughness fdm_formula_roughness(const fdm_formula *formula) {
    fdm_roughness roughness = FDM_SMOOTH;
    for (size_t i = 0; i < formula->count; i++) {
        const fdm_node *node = &formula->nodes[i];
        if (!(node->uses & 1U))
            continue;
        if (node->op >= FDM_OP_SIGN)
            return FDM_JUMPS;
        if (node->op >= FDM_OP_SQRT)
            roughness = FDM_KINKS;
    }
    return roughness;
}

bool fdm_formula_uses(const fdm_formula *formula, size_t variable) {
    return (formula->nodes[formula->count - 1].uses >> variable & 1U) != 0;
}

double fdm_formula_seconds(const fdm_formula *formula) {
    double seconds = 1e-9;
    for (size_t i = 0; i < formula->count; i++) {
        const fdm_node *node = &formula->nodes[i];
        if (node->uses)
            seconds += node->op >= FDM_OP_POWER ? 3e-9 : 0.2e-9;
    }
    return seconds;
}
