/* One battery for every variant that this processor runs, against plain loops. */
#include "check.h"
#include "kernels/kernels.h"

#include <string.h>

enum { LONGEST = 75 }; /* several vectors and unrolled rounds, with every remainder */

static double *random_padded(fdm_context *ctx, uint64_t *seed, size_t n) {
    double *x = fdm_padded(ctx, n);
    fill_random(seed, n + 2, x - 1);
    return x;
}

static double weighted(const double *w, const double *x) {
    return w[0] * x[-1] + w[1] * x[0] + w[2] * x[1];
}

static void check_steps(fdm_context *ctx, const fdm_kernels *k, uint64_t *seed, size_t n) {
    const double w[] = {0.31, -0.77, 1.9}, v[] = {-1.3, 0.21, 0.6};
    double *u = random_padded(ctx, seed, n), *p = random_padded(ctx, seed, n),
           *out = fdm_padded(ctx, n);
    k->step2(n, w, u, out);
    for (size_t i = 0; i < n; i++)
        assert_near(out[i], weighted(w, u + i), 1e-15);
    k->step3(n, w, u, v, p, out);
    k->add_stencil(n, v, u - 1, out);
    for (size_t i = 0; i < n; i++)
        assert_near(out[i], weighted(w, u + i) + weighted(v, p + i) + weighted(v, u + i), 4e-15);
}

static void check_recurrence(fdm_context *ctx, const fdm_kernels *k, uint64_t *seed, size_t n) {
    double *x = random_padded(ctx, seed, n), plain[LONGEST];
    memcpy(plain, x, n * sizeof *x);
    for (size_t i = 1; i < n; i++)
        plain[i] += 0.83 * plain[i - 1];
    for (size_t i = n - 1; i-- > 0;)
        plain[i] -= 0.61 * plain[i + 1];
    k->recur(n, 0.83, -0.61, x);
    for (size_t i = 0; i < n; i++)
        assert_near(x[i], plain[i], 1e-14);
}

static void check_arrays(fdm_context *ctx, const fdm_kernels *k, uint64_t *seed, size_t n) {
    double *a = random_padded(ctx, seed, n) - 1, *b = random_padded(ctx, seed, n), out[LONGEST];
    double squares = 0, gaps = 0, largest = 0;
    for (size_t i = 0; i < n; i++) {
        squares += a[i] * a[i];
        gaps += (a[i] - b[i]) * (a[i] - b[i]);
        largest = fmax(largest, fabs(a[i]));
    }
    assert_near(k->sum_squares(n, a, NULL), squares, 1e-13);
    assert_near(k->sum_squares(n, a, b), gaps, 1e-13);
    assert_near(k->largest(n, a), largest, 0);
    k->scale(n, -2.7, a, out);
    k->add_multiple(n, 0.4, b, out);
    for (size_t i = 0; i < n; i++)
        assert_near(out[i], 0.4 * b[i] - 2.7 * a[i], 1e-15);
    k->ramp(n, 17, 0.3, out);
    for (size_t i = 0; i < n; i++)
        assert_near(out[i], (double)(17 + i) - 0.3, 0);
    a[n / 2] = -NAN;
    assert_near(k->largest(n, a), INFINITY, 0);
}

TEST(loops_match_plain_ones) {
    uint64_t seed = 1;
    for (size_t variant = 0; fdm_kernel_variant(variant); variant++) {
        print_message("variant %s\n", fdm_kernel_variant(variant)->name);
        for (size_t n = 1; n <= LONGEST; n++) {
            check_steps(ctx, fdm_kernel_variant(variant), &seed, n);
            check_recurrence(ctx, fdm_kernel_variant(variant), &seed, n);
            check_arrays(ctx, fdm_kernel_variant(variant), &seed, n);
        }
    }
}

TEST(operations_match_the_c_library) {
    enum { COUNT = 64 };
    uint64_t seed = 2;
    double *a = random_padded(ctx, &seed, COUNT), *b = random_padded(ctx, &seed, COUNT),
           *out = fdm_padded(ctx, COUNT), c[FDM_PAD];
    for (size_t i = 0; i < FDM_PAD; i++)
        c[i] = 7.5;
    a[3] = b[5] = 0;
    a[9] = b[9];
    a[11] = 1234.5;
    a[5] = a[13] = b[3] = b[14] = NAN;
    for (size_t variant = 0; fdm_kernel_variant(variant); variant++) {
        for (fdm_op op = FDM_OP_ADD; op <= FDM_OP_CHOOSE; op++) {
            fdm_kernel_variant(variant)->operate(
                op, COUNT, (fdm_operand[]){{a, SIZE_MAX}, {b, SIZE_MAX}, {c, 0}}, out);
            for (size_t i = 0; i < COUNT; i++) {
                double plain = fdm_operate(op, a[i], b[i], c[0]);
                if (isnan(plain))
                    assert_true(isnan(out[i]));
                else
                    assert_near(out[i], plain, 1e-15 * fabs(plain));
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(loops_match_plain_ones),
                                       cmocka_unit_test(operations_match_the_c_library)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
