/* A recursive descent parser. After a failure it runs on to the end of an emptied text, so no rule
 * needs to check for errors. */
#include "formula/tree.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    fdm_context *ctx;
    fdm_formula *formula;
    const char *text, *at;
    const char *const *variables;
    size_t depth, max_depth;
    bool failed;
} parser;

typedef struct {
    const char *spelling;
    fdm_op op;
} token;

static const token FUNCTIONS[] = {
#define X(upper, lower) {#lower, FDM_OP_##upper},
    FDM_LIBM_FUNCTIONS(X)
#undef X
        {"ln", FDM_OP_LOG},
    {"sqrt", FDM_OP_SQRT},
    {"abs", FDM_OP_ABS},
    {"sign", FDM_OP_SIGN},
    {"floor", FDM_OP_FLOOR},
    {"ceil", FDM_OP_CEIL},
    {"min", FDM_OP_MIN},
    {"max", FDM_OP_MAX},
    {"mod", FDM_OP_MOD}};

/* With the signs that word processors and web pages put in place of the ASCII ones. */
static const token ORS[] = {{"||", FDM_OP_OR}, {0}};
static const token ANDS[] = {{"&&", FDM_OP_AND}, {0}};
static const token COMPARISONS[] = {
    {"<=", FDM_OP_AT_MOST},     {">=", FDM_OP_AT_LEAST},     {"==", FDM_OP_EQUAL},
    {"!=", FDM_OP_UNEQUAL},     {"<", FDM_OP_LESS},          {">", FDM_OP_GREATER},
    {"\u2264", FDM_OP_AT_MOST}, {"\u2265", FDM_OP_AT_LEAST}, {0}};
static const token SIGNS[] = {{"+", FDM_OP_ADD},
                              {"-", FDM_OP_SUBTRACT},
                              {"\u2212", FDM_OP_SUBTRACT},
                              {"\u2013", FDM_OP_SUBTRACT},
                              {0}};
static const token PRODUCTS[] = {{"*", FDM_OP_MULTIPLY},
                                 {"/", FDM_OP_DIVIDE},
                                 {"\u00d7", FDM_OP_MULTIPLY},
                                 {"\u00b7", FDM_OP_MULTIPLY},
                                 {0}};
static const token POWERS[] = {{"^", FDM_OP_POWER}, {"**", FDM_OP_POWER}, {0}};

static size_t characters(const char *from, const char *to) {
    size_t count = 0;
    for (; from < to; from++)
        count += (*from & 0xC0) != 0x80;
    return count;
}

static size_t stop(parser *p) {
    p->failed = true;
    p->at += strlen(p->at);
    return 0;
}

static size_t refuse(parser *p, const char *reason) {
    if (*p->at)
        fdm_set_error(p->ctx, FDM_INVALID, NULL, "At character %zu of the formula: %s.",
                      characters(p->text, p->at) + 1, reason);
    else
        fdm_set_error(p->ctx, FDM_INVALID, NULL, "At the end of the formula: %s.", reason);
    return stop(p);
}

static void skip_space(parser *p) {
    for (;;) {
        if (isspace((unsigned char)*p->at))
            p->at++;
        else if (strncmp(p->at, "\u00a0", 2) == 0)
            p->at += 2;
        else
            return;
    }
}

static bool take(parser *p, const char *spelling) {
    skip_space(p);
    if (*p->at != *spelling || strncmp(p->at, spelling, strlen(spelling)) != 0)
        return false;
    p->at += strlen(spelling);
    return true;
}

static const token *take_any(parser *p, const token *tokens) {
    for (; tokens->spelling; tokens++)
        if (take(p, tokens->spelling))
            return tokens;
    return NULL;
}

/* Refuses what stands where an operator or a closing sign should, with its likeliest cause. */
static size_t refuse_leftover(parser *p, const char *otherwise) {
    if (*p->at == ',' && p->at > p->text && isdigit((unsigned char)p->at[-1]) &&
        isdigit((unsigned char)p->at[1]))
        return refuse(p, "write decimals with a point, not a comma");
    if (isalnum((unsigned char)*p->at) || *p->at == '(')
        return refuse(p, "an operator is missing; write a product with *, as in 2*pi");
    if (*p->at == '=')
        return refuse(p, "send only the right-hand side, or == to compare");
    return refuse(p, otherwise);
}

static size_t append(parser *p, fdm_node node) {
    if (p->failed)
        return 0;
    p->formula->nodes[p->formula->count] = node;
    return p->formula->count++;
}

static size_t constant(parser *p, double value) {
    return append(p, (fdm_node){.op = FDM_OP_CONSTANT, .value = value});
}

static size_t combine(parser *p, fdm_op op, size_t a, size_t b, size_t c) {
    const fdm_node *nodes = p->formula->nodes;
    if (op == FDM_OP_POWER && nodes[b].op == FDM_OP_CONSTANT && nodes[b].value == 2) {
        op = FDM_OP_MULTIPLY;
        b = a;
    }
    return append(p, (fdm_node){op, nodes[a].uses | nodes[b].uses | nodes[c].uses, {a, b, c}, 0});
}

static size_t binary(parser *p, fdm_op op, size_t a, size_t b) {
    return combine(p, op, a, b, a);
}

static size_t expression(parser *p);
static size_t signed_power(parser *p);

static size_t nested(parser *p, size_t (*rule)(parser *)) {
    if (p->depth == p->max_depth) {
        fdm_set_error(p->ctx, FDM_TOO_LARGE, NULL,
                      "The formula is nested more than %zu levels deep (the limit "
                      "max-formula-depth). Flatten it, or send samples.",
                      p->max_depth);
        return stop(p);
    }
    p->depth++;
    size_t node = rule(p);
    p->depth--;
    return node;
}

static size_t number(parser *p) {
    char *end = NULL;
    double value = strtod(p->at, &end);
    if (end == p->at || strspn(p->at, "0123456789.eE+-") < (size_t)(end - p->at))
        return refuse(p, "this is not a decimal number");
    if (!isfinite(value))
        return refuse(p, "this number is too large for double precision");
    p->at = end;
    return constant(p, value);
}

static size_t call(parser *p, fdm_op op) {
    if (!take(p, "("))
        return refuse(p, "put the function's argument in parentheses");
    size_t a = nested(p, expression), b = a;
    if (op == FDM_OP_MIN || op == FDM_OP_MAX || op == FDM_OP_MOD) {
        if (!take(p, ","))
            return refuse_leftover(p,
                                   "this function takes two arguments, with a comma between them");
        b = nested(p, expression);
    }
    if (!take(p, ")"))
        return refuse_leftover(p, *p->at == ',' ? "the function has too many arguments"
                                                : "a closing ) is missing");
    return binary(p, op, a, b);
}

static bool take_word(parser *p, size_t length, const char *word) {
    if (strlen(word) != length || strncasecmp(p->at, word, length) != 0)
        return false;
    p->at += length;
    return true;
}

static size_t refuse_name(parser *p, size_t length) {
    char reason[FDM_MESSAGE_SIZE - 64];
    size_t used = (size_t)snprintf(reason, sizeof reason, "\"%.*s\" is not known here. Use",
                                   length > 32 ? 32 : (int)length, p->at);
    for (const char *const *variable = p->variables; *variable; variable++)
        used += (size_t)snprintf(reason + used, sizeof reason - used, " %s,", *variable);
    used +=
        (size_t)snprintf(reason + used, sizeof reason - used, " pi, e, or one of the functions");
    for (size_t i = 0; i < FDM_COUNT(FUNCTIONS); i++)
        used += (size_t)snprintf(reason + used, sizeof reason - used, " %s", FUNCTIONS[i].spelling);
    return refuse(p, reason);
}

static size_t name(parser *p) {
    size_t length = 0;
    while (isalnum((unsigned char)p->at[length]) || p->at[length] == '_')
        length++;
    for (size_t i = 0; p->variables[i]; i++)
        if (take_word(p, length, p->variables[i]))
            return append(p, (fdm_node){FDM_OP_VARIABLE, 1U << i, {i}, 0});
    if (take_word(p, length, "pi"))
        return constant(p, M_PI);
    if (take_word(p, length, "e"))
        return constant(p, M_E);
    for (size_t i = 0; i < FDM_COUNT(FUNCTIONS); i++)
        if (take_word(p, length, FUNCTIONS[i].spelling))
            return call(p, FUNCTIONS[i].op);
    return refuse_name(p, length);
}

static size_t primary(parser *p) {
    if (take(p, "(")) {
        size_t inner = nested(p, expression);
        return take(p, ")") ? inner : refuse_leftover(p, "a closing ) is missing");
    }
    if (take(p, "\u03c0"))
        return constant(p, M_PI);
    if (isdigit((unsigned char)*p->at) || *p->at == '.')
        return number(p);
    if (isalpha((unsigned char)*p->at))
        return name(p);
    return refuse(p, "a number, a name or ( should come here");
}

/* A sign binds more loosely than a power, which groups to the right. */
static size_t signed_power(parser *p) {
    bool negative = false;
    for (const token *sign = take_any(p, SIGNS); sign; sign = take_any(p, SIGNS))
        negative ^= sign->op == FDM_OP_SUBTRACT;
    size_t node = primary(p);
    if (take_any(p, POWERS))
        node = binary(p, FDM_OP_POWER, node, nested(p, signed_power));
    return negative ? binary(p, FDM_OP_NEGATE, node, node) : node;
}

static size_t left_to_right(parser *p, const token *tokens, size_t (*operand)(parser *)) {
    size_t node = operand(p);
    for (const token *found = take_any(p, tokens); found; found = take_any(p, tokens))
        node = binary(p, found->op, node, operand(p));
    return node;
}

static size_t product(parser *p) {
    return left_to_right(p, PRODUCTS, signed_power);
}

static size_t sum(parser *p) {
    return left_to_right(p, SIGNS, product);
}

/* a < x < b means a < x && x < b. */
static size_t comparison(parser *p) {
    size_t left = sum(p), result = left;
    bool chained = false;
    for (const token *found = take_any(p, COMPARISONS); found; found = take_any(p, COMPARISONS)) {
        size_t right = sum(p), link = binary(p, found->op, left, right);
        result = chained ? binary(p, FDM_OP_AND, result, link) : link;
        chained = true;
        left = right;
    }
    return result;
}

static size_t conjunction(parser *p) {
    return left_to_right(p, ANDS, comparison);
}

static size_t expression(parser *p) {
    size_t condition = left_to_right(p, ORS, conjunction);
    if (!take(p, "?"))
        return condition;
    size_t yes = nested(p, expression);
    if (!take(p, ":"))
        return refuse_leftover(p, "a ? needs its : part");
    return combine(p, FDM_OP_CHOOSE, condition, yes, nested(p, expression));
}

static fdm_formula *with_room(fdm_context *ctx, size_t nodes) {
    return fdm_new(ctx, 1, sizeof(fdm_formula) + nodes * sizeof(fdm_node));
}

const fdm_formula *fdm_formula_parse(fdm_context *ctx, const char *text,
                                     const char *const *variables, fdm_formula_limits limits) {
    size_t length = characters(text, text + strlen(text));
    if (length > limits.length) {
        fdm_set_error(ctx, FDM_TOO_LARGE, NULL,
                      "The formula has %zu characters; the limit max-formula-length is %zu. "
                      "Shorten it, or send samples.",
                      length, limits.length);
        return NULL;
    }
    /* A chain of comparisons is the densest text: three nodes for two characters. */
    parser p = {
        ctx,  with_room(ctx, length + length / 2 + 1), text, text, variables, 0, limits.depth,
        false};
    if (!p.formula)
        return NULL;
    expression(&p);
    if (*p.at)
        refuse_leftover(&p, *p.at == ')'
                                ? "this ) has no opening ("
                                : "this sign is not one of + - * / ^ < <= > >= == != && || ? :");
    return p.failed ? NULL : p.formula;
}

const fdm_formula *fdm_formula_constant(fdm_context *ctx, double value) {
    parser p = {.formula = with_room(ctx, 1)};
    if (p.formula)
        constant(&p, value);
    return p.formula;
}
