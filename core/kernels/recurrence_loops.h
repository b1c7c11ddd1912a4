/* The loops of recurrences.h, for variant.c alone. A recurrence is bound by latency. Each vector is
 * therefore summed on its own, and only the multiply-adds for the carry link it to the next. */
#include "kernels/kernels.h"
#include "kernels/vector.h"

#define SHIFTED(x, k, rising) ((rising) ? WINDOW((vec){0}, x, LANES - (k)) : WINDOW(x, (vec){0}, k))
/* The lane that the recurrence reaches after this many others. */
#define LANE(after, rising) ((rising) ? (after) : LANES - 1 - (after))

static inline vec in_order(const double *values, bool rising) {
    vec out = {0};
#pragma GCC unroll 8
    for (int lane = 0; lane < LANES; lane++)
        out[LANE(lane, rising)] = values[lane];
    return out;
}

/* The first-order recurrence within one vector, from zero, in up to three stages with these
 * weights. Shuffles between the halves of an AVX2 vector are slow, so there each half is summed
 * alone, and the first one's inputs are read again. */
static inline __attribute__((always_inline)) vec sum_vector(const double *at, const vec *weight,
                                                            bool rising) {
    vec sum = load(at);
#if LANES == 4
    sum += weight[0] * (rising ? __builtin_shufflevector(sum, sum, 0, 0, 2, 2)
                               : __builtin_shufflevector(sum, sum, 1, 1, 3, 3));
    sum += weight[1] * at[LANE(1, rising)];
    sum += weight[2] * at[LANE(0, rising)];
#else
    sum += weight[0] * SHIFTED(sum, 1, rising);
#endif
#if LANES == 8
    sum += weight[1] * SHIFTED(sum, 2, rising);
    sum += weight[2] * SHIFTED(sum, 4, rising);
#endif
    return sum;
}

/* The carry is passed on once in FDM_PAD entries. */
static inline __attribute__((always_inline)) void first_order(size_t n, double factor, double *x,
                                                              bool rising) {
    double power[FDM_PAD + 1] = {1};
#pragma GCC unroll 8
    for (int i = 0; i < FDM_PAD; i++)
        power[i + 1] = power[i] * factor;
#if LANES == 4
    const vec weight[] = {in_order((double[]){0, power[1], 0, power[1]}, rising),
                          in_order((double[]){0, 0, power[1], power[2]}, rising),
                          in_order((double[]){0, 0, power[2], power[3]}, rising)};
#else
    const vec weight[] = {splat(power[1]), splat(power[2]), splat(power[4])};
#endif
    vec reach[FDM_PAD / LANES], carry = {0};
#pragma GCC unroll 4
    for (size_t k = 0; k < FDM_PAD; k += LANES)
        reach[k / LANES] = in_order(power + 1 + k, rising);
    for (size_t done = 0; done < n; done += FDM_PAD) {
        vec sum = {0};
#pragma GCC unroll 4
        for (size_t k = 0; k < FDM_PAD; k += LANES) {
            double *at = rising ? x + done + k : x + n - LANES - done - k;
            vec own = sum_vector(at, weight, rising);
            if (k > 0)
                own += reach[0] * sum[LANE(LANES - 1, rising)];
            sum = own;
            store(at, sum + reach[k / LANES] * carry);
        }
        carry = splat(sum[LANE(LANES - 1, rising)]) + power[FDM_PAD] * carry;
    }
}

static inline __attribute__((always_inline)) void second_order(size_t n, double near, double far,
                                                               double *x, bool rising) {
    /* The response to a unit, after as many zeros as a vector holds. */
    double response[2 * LANES + 1] = {[LANES] = 1}, *impulse = response + LANES;
    for (int i = 1; i <= LANES; i++)
        impulse[i] = near * impulse[i - 1] + far * impulse[i - 2];
    /* What each lane gets from each lane's input, and from the two results before the vector. */
    vec of_lane[LANES];
    for (int from = 0; from < LANES; from++)
        of_lane[from] = in_order(impulse - from, rising);
    vec of_last = in_order(impulse + 1, rising), of_second_last = far * of_lane[0];
    vec last = {0}, second_last = {0};
    for (size_t done = 0; done < n; done += LANES) {
        double *at = rising ? x + done : x + n - LANES - done;
        vec sum = at[LANE(0, rising)] * of_lane[0];
#pragma GCC unroll 8
        for (int from = 1; from < LANES; from++)
            sum += at[LANE(from, rising)] * of_lane[from];
        store(at, sum + of_last * last + of_second_last * second_last);
        vec next = splat(sum[LANE(LANES - 1, rising)]) + impulse[LANES] * last +
                   (far * impulse[LANES - 1]) * second_last;
        second_last = splat(sum[LANE(LANES - 2, rising)]) + impulse[LANES - 1] * last +
                      (far * impulse[LANES - 2]) * second_last;
        last = next;
    }
}

static void recur(size_t n, size_t count, const fdm_row_factor *factors, double *x) {
    size_t whole = (n + FDM_PAD - 1) / FDM_PAD * FDM_PAD;
    for (const fdm_row_factor *f = factors; f < factors + count; f++) {
        for (size_t i = n; i < whole; i++)
            x[i] = 0;
        if (f->far == 0 && f->rising)
            first_order(whole, f->near, x, true);
        else if (f->far == 0)
            first_order(whole, f->near, x, false);
        else if (f->rising)
            second_order(whole, f->near, f->far, x, true);
        else
            second_order(whole, f->near, f->far, x, false);
    }
}

static void substitute(size_t count, const double *weights, const double *known,
                       const double *start, double *out) {
    enum { VECTORS = LANES < 4 ? 8 : FDM_RIGHT_SIDES / LANES }; /* all held in registers */
    for (size_t first = 0; first < FDM_RIGHT_SIDES; first += (size_t)VECTORS * LANES) {
        vec sum[VECTORS];
        for (size_t k = 0; k < VECTORS; k++)
            sum[k] = load(start + first + k * LANES);
        for (size_t j = 0; j < count; j++)
#pragma GCC unroll 8
            for (size_t k = 0; k < VECTORS; k++)
                sum[k] += weights[j] * load(known + j * FDM_RIGHT_SIDES + first + k * LANES);
        for (size_t k = 0; k < VECTORS; k++)
            store(out + first + k * LANES, sum[k]);
    }
}

static const fdm_recurrence_kernels RECURRENCES = {.recur = recur, .substitute = substitute};
