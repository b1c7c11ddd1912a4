/* The kernels of kernels.h. The Makefile compiles this file once for each instruction set, naming
 * it in VARIANT. */
#include "kernels/kernels.h"
#include "kernels/vector.h"

#include <float.h>
#include <math.h>

/* Neighbours come from shuffling aligned loads: an unaligned load would straddle two cache lines
 * every time. */
static inline vec weigh(const vec *w, vec behind, vec here, vec ahead) {
    return w[0] * WINDOW(behind, here, LANES - 1) + (w[2] * WINDOW(here, ahead, 1) + w[1] * here);
}

static void step2(size_t n, const double *w, const double *u, double *out) {
    const vec weights[] = {splat(w[0]), splat(w[1]), splat(w[2])};
    vec behind = load(u - LANES), here = load(u);
#pragma GCC unroll 4
    for (size_t i = 0; i < n; i += LANES) {
        vec ahead = load(u + i + LANES);
        store(out + i, weigh(weights, behind, here, ahead));
        behind = here;
        here = ahead;
    }
}

static void step3(size_t n, const double *w, const double *u, const double *v, const double *p,
                  double *out) {
    const vec now[] = {splat(w[0]), splat(w[1]), splat(w[2])};
    const vec before[] = {splat(v[0]), splat(v[1]), splat(v[2])};
    vec u_behind = load(u - LANES), u_here = load(u), p_behind = load(p - LANES), p_here = load(p);
#pragma GCC unroll 4
    for (size_t i = 0; i < n; i += LANES) {
        vec u_ahead = load(u + i + LANES), p_ahead = load(p + i + LANES);
        store(out + i,
              weigh(now, u_behind, u_here, u_ahead) + weigh(before, p_behind, p_here, p_ahead));
        u_behind = u_here;
        u_here = u_ahead;
        p_behind = p_here;
        p_here = p_ahead;
    }
}

/* A recurrence is bound by latency. Each vector is therefore summed on its own in log2(LANES)
 * shifts, and only one multiply-add, for the carry, links it to the next. */
#define SHIFTED(x, k, rising) ((rising) ? WINDOW((vec){0}, x, LANES - (k)) : WINDOW(x, (vec){0}, k))

static inline __attribute__((always_inline)) void recur_one_way(size_t n, double factor, double *x,
                                                                bool rising) {
    double power[LANES + 1] = {1};
    vec reach = {0};
#pragma GCC unroll 8
    for (int lane = 0; lane < LANES; lane++) {
        power[lane + 1] = power[lane] * factor;
        reach[rising ? lane : LANES - 1 - lane] = power[lane + 1];
    }
    vec carry = {0};
    for (size_t done = 0; done < n; done += LANES) {
        double *at = rising ? x + done : x + n - LANES - done;
        vec sum = load(at);
        sum += factor * SHIFTED(sum, 1, rising);
#if LANES > 2
        sum += power[2] * SHIFTED(sum, 2, rising);
#endif
#if LANES > 4
        sum += power[4] * SHIFTED(sum, 4, rising);
#endif
        store(at, sum + reach * carry);
        carry = splat(sum[rising ? LANES - 1 : 0]) + power[LANES] * carry;
    }
}

static void recur(size_t n, double up, double down, double *x) {
    size_t whole = (n + LANES - 1) / LANES * LANES;
    if (up != 0)
        recur_one_way(whole, up, x, true);
    for (size_t i = n; i < whole; i++)
        x[i] = 0;
    if (down != 0)
        recur_one_way(whole, down, x, false);
}

#ifdef MVEC
#define X(upper, lower) vec MVEC(v_##lower)(vec);
FDM_LIBM_FUNCTIONS(X)
#undef X
vec MVEC(vv_pow)(vec, vec);
#endif

static vec lane_by_lane(fdm_op op, vec a, vec b) {
    vec result = {0};
    for (int lane = 0; lane < LANES; lane++)
        result[lane] = fdm_operate(op, a[lane], b[lane], 0);
    return result;
}

/* NaN where the operand is, as in fdm_operate. */
static inline vec defined_with(vec operand, vec result) {
    return select_lanes(((bits)operand & INT64_MAX) > (bits)splat(INFINITY), operand, result);
}

#define OPERAND(k) load(operand[k].values + (i & operand[k].mask))
#define A OPERAND(0)
#define B OPERAND(1)
#define BOTH_DEFINED(result) defined_with(A, defined_with(B, result))
#define TRUTH(test) BOTH_DEFINED(select_lanes(test, splat(1), splat(0)))
#define EACH(expression)                                                                           \
    for (size_t i = 0; i < n; i += LANES)                                                          \
        store(out + i, expression);                                                                \
    break

static void operate(fdm_op op, size_t n, const fdm_operand *operands, double *out) {
    const fdm_operand operand[] = {operands[0], operands[1], operands[2]};
    switch (op) {
    case FDM_OP_ADD:
        EACH(A + B);
    case FDM_OP_SUBTRACT:
        EACH(A - B);
    case FDM_OP_MULTIPLY:
        EACH(A * B);
    case FDM_OP_DIVIDE:
        EACH(A / B);
    case FDM_OP_NEGATE:
        EACH(-A);
    case FDM_OP_ABS:
        EACH(magnitude(A));
    case FDM_OP_LESS:
        EACH(TRUTH(A < B));
    case FDM_OP_AT_MOST:
        EACH(TRUTH(A <= B));
    case FDM_OP_GREATER:
        EACH(TRUTH(A > B));
    case FDM_OP_AT_LEAST:
        EACH(TRUTH(A >= B));
    case FDM_OP_AND:
        EACH(select_lanes((A == 0) | (B == 0), splat(0), BOTH_DEFINED(splat(1))));
    case FDM_OP_OR:
        EACH(select_lanes((magnitude(A) > 0) | (magnitude(B) > 0), splat(1),
                          BOTH_DEFINED(splat(0))));
    case FDM_OP_CHOOSE:
        EACH(defined_with(A, select_lanes(A != 0, B, OPERAND(2))));
#ifdef MVEC
    case FDM_OP_POWER:
        EACH(BOTH_DEFINED(MVEC(vv_pow)(A, B)));
#define X(upper, lower)                                                                            \
    case FDM_OP_##upper:                                                                           \
        EACH(MVEC(v_##lower)(A));
        FDM_LIBM_FUNCTIONS(X)
#undef X
#endif
    default:
        EACH(lane_by_lane(op, A, B));
    }
}

static void add_stencil(size_t n, const double *w, const double *restrict x, double *restrict y) {
    const double left = w[0], centre = w[1], right = w[2];
    for (size_t i = 0; i < n; i++)
        y[i] += left * x[i] + centre * x[i + 1] + right * x[i + 2];
}

static void add_multiple(size_t n, double factor, const double *restrict x, double *restrict y) {
    for (size_t i = 0; i < n; i++)
        y[i] += factor * x[i];
}

static void scale(size_t n, double factor, const double *x, double *out) {
    size_t i = 0;
#pragma GCC unroll 4
    for (; i + LANES <= n; i += LANES)
        store(out + i, factor * load(x + i));
    for (; i < n; i++)
        out[i] = factor * x[i];
}

static void ramp(size_t n, double first, double shift, double *out) {
    vec index = first + (vec){LANE_RANGE(0)};
    size_t i = 0;
    for (; i + LANES <= n; i += LANES)
        store(out + i, (index + (double)(int64_t)i) - shift);
    for (; i < n; i++)
        out[i] = (first + (double)i) - shift;
}

/* Reductions keep several running results, to hide the latency of each update. */
enum { CHAINS = 4, STRIDE = CHAINS * LANES };

static double sum_squares(size_t n, const double *a, const double *b) {
    vec sums[CHAINS] = {{0}};
    size_t i = 0;
    for (; i + STRIDE <= n; i += STRIDE) {
        for (size_t k = 0; k < CHAINS; k++) {
            vec gap = load(a + i + k * LANES);
            if (b)
                gap -= load(b + i + k * LANES);
            sums[k] += gap * gap;
        }
    }
    vec sum = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    double total = 0;
    for (int lane = 0; lane < LANES; lane++)
        total += sum[lane];
    for (; i < n; i++) {
        double gap = b ? a[i] - b[i] : a[i];
        total += gap * gap;
    }
    return total;
}

/* Magnitudes are ordered as their bit patterns are, with NaN above infinity. */
static double largest(size_t n, const double *x) {
    typedef int64_t pattern __attribute__((may_alias));
    union {
        int64_t pattern;
        double value;
    } most = {0};
#pragma GCC unroll 4
    for (size_t i = 0; i < n; i++) {
        int64_t size = ((const pattern *)x)[i] & INT64_MAX;
        most.pattern = size > most.pattern ? size : most.pattern;
    }
    return most.value <= DBL_MAX ? most.value : INFINITY;
}

#define JOIN(a, b) a##b
#define TABLE(variant) JOIN(fdm_kernels_, variant)
#define QUOTE(word) #word
#define NAME(variant) QUOTE(variant)

const fdm_kernels TABLE(VARIANT) = {
    .name = NAME(VARIANT),
    .step2 = step2,
    .step3 = step3,
    .recur = recur,
    .operate = operate,
    .add_stencil = add_stencil,
    .add_multiple = add_multiple,
    .scale = scale,
    .ramp = ramp,
    .sum_squares = sum_squares,
    .largest = largest,
};
