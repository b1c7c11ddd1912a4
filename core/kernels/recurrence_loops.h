/* The loops of recurrences.h, for variant.c alone. */
#include "kernels/recurrences.h"
#include "kernels/vector.h"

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

static const fdm_recurrence_kernels RECURRENCES = {.recur = recur};
