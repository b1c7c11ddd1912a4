/* Regroups a formula in x and t as a short sum of products X(x) T(t). */
#include "formula/calculus.h"
#include "formula/graph.h"

/* Whatever depends on neither variable goes with the space factor, so that terms that differ only
 * in a constant share their time factor and can be merged. */
typedef struct {
    fdm_node_id space, time;
} product;

typedef struct {
    size_t count; /* 0 if the node does not have the shape */
    product term[FDM_MAX_PRODUCTS];
} sum;

static bool add(fdm_graph *g, sum *s, product p) {
    for (size_t r = 0; r < s->count; r++) {
        product *q = &s->term[r];
        if (q->time == p.time)
            q->space = fdm_plus(g, q->space, p.space);
        else if (q->space == p.space)
            q->time = fdm_plus(g, q->time, p.time);
        else
            continue;
        return true;
    }
    if (s->count == FDM_MAX_PRODUCTS)
        return false;
    s->term[s->count++] = p;
    return true;
}

static sum sum_of(fdm_graph *g, sum a, const sum *b, bool subtract) {
    bool ok = a.count > 0 && b->count > 0;
    for (size_t r = 0; ok && r < b->count; r++) {
        product p = b->term[r];
        ok = add(g, &a, (product){subtract ? fdm_negated(g, p.space) : p.space, p.time});
    }
    return ok ? a : (sum){0};
}

static fdm_node_id apply(fdm_graph *g, fdm_op op, fdm_node_id a, fdm_node_id b) {
    if (b == FDM_ONE)
        return a;
    return op == FDM_OP_MULTIPLY && a == FDM_ONE ? b : fdm_binary(g, op, a, b);
}

/* The factor must be a single product. Multiplying out two sums, as in (x - t)^2, would make large
 * terms that cancel. */
static sum scaled(fdm_graph *g, fdm_op op, sum a, const sum *factor) {
    if (factor->count != 1)
        return (sum){0};
    for (size_t r = 0; r < a.count; r++) {
        a.term[r].space = apply(g, op, a.term[r].space, factor->term[0].space);
        a.term[r].time = apply(g, op, a.term[r].time, factor->term[0].time);
    }
    return a;
}

static sum regrouped(fdm_graph *g, fdm_node node, const sum *sums) {
    const sum *a = &sums[node.operand[0]], *b = &sums[node.operand[1]];
    switch (node.op) {
    case FDM_OP_ADD:
    case FDM_OP_SUBTRACT:
        return sum_of(g, *a, b, node.op == FDM_OP_SUBTRACT);
    case FDM_OP_NEGATE:
        return scaled(g, FDM_OP_MULTIPLY, *a, &(sum){1, {{fdm_constant_node(g, -1), FDM_ONE}}});
    case FDM_OP_MULTIPLY:
        return b->count == 1 ? scaled(g, node.op, *a, b) : scaled(g, node.op, *b, a);
    case FDM_OP_DIVIDE:
        return scaled(g, node.op, *a, b);
    case FDM_OP_CHOOSE: {
        /* A term that a condition on the constants switches off. */
        sum chosen = *b;
        if (node.operand[2] != FDM_ZERO ||
            g->nodes[node.operand[0]].uses & (FDM_USES_X | FDM_USES_T))
            return (sum){0};
        for (size_t r = 0; r < chosen.count; r++)
            chosen.term[r].space = fdm_either(g, node.operand[0], chosen.term[r].space, FDM_ZERO);
        return chosen;
    }
    default:
        return (sum){0};
    }
}

static sum separated(fdm_graph *g, fdm_node_id id, const sum *sums) {
    const fdm_node node = g->nodes[id];
    if (!(node.uses & FDM_USES_T))
        return (sum){1, {{id, FDM_ONE}}};
    sum s = fdm_is_leaf(&node) ? (sum){0} : regrouped(g, node, sums);
    return node.uses & FDM_USES_X || s.count == 1 ? s : (sum){1, {{FDM_ONE, id}}};
}

bool fdm_formula_separate(fdm_context *ctx, const fdm_formula *f, fdm_separation *out) {
    fdm_graph g;
    fdm_graph_init(&g, ctx);
    fdm_node_id result = fdm_graph_import(&g, f);
    sum *sums = g.failed ? NULL : fdm_new(ctx, result + 1, sizeof *sums);
    if (!sums)
        return false;
    for (fdm_node_id i = 0; i <= result; i++)
        sums[i] = separated(&g, i, sums);
    *out = (fdm_separation){.count = sums[result].count};
    for (size_t r = 0; r < out->count; r++) {
        out->space[r] = fdm_graph_finish(&g, 1, &sums[result].term[r].space);
        out->time[r] = fdm_graph_finish(&g, 1, &sums[result].term[r].time);
    }
    return !g.failed;
}
