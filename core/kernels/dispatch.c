/* What depends on the processor: the choice of kernels, and the subnormal mode. */
#include "kernels/kernels.h"
#include "runtime/sizes.h"

#include <stdint.h>

extern const fdm_kernels fdm_kernels_portable;

#ifdef __x86_64__
#include <xmmintrin.h>

extern const fdm_kernels fdm_kernels_avx2, fdm_kernels_avx512;

const fdm_kernels *fdm_kernel_variant(size_t index) {
    static const fdm_kernels *const variants[] = {&fdm_kernels_avx512, &fdm_kernels_avx2,
                                                  &fdm_kernels_portable};
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma"))
        index += 2;
    else if (!__builtin_cpu_supports("avx512f") || !__builtin_cpu_supports("avx512dq"))
        index += 1;
    return index < FDM_COUNT(variants) ? variants[index] : NULL;
}

unsigned fdm_flush_subnormals(bool flush) {
    const unsigned flush_results_and_operands = 0x8040;
    unsigned mode = _mm_getcsr();
    if (flush)
        _mm_setcsr(mode | flush_results_and_operands);
    return mode;
}

void fdm_restore_subnormals(unsigned mode) {
    _mm_setcsr(mode);
}

#else

const fdm_kernels *fdm_kernel_variant(size_t index) {
    return index == 0 ? &fdm_kernels_portable : NULL;
}

unsigned fdm_flush_subnormals(bool flush) {
    (void)flush;
    return 0;
}

void fdm_restore_subnormals(unsigned mode) {
    (void)mode;
}

#endif

const fdm_kernels *fdm_best_kernels(void) {
    return fdm_kernel_variant(0);
}

double *fdm_padded(fdm_context *ctx, size_t n) {
    double *block = fdm_new(ctx, fdm_round_up(n, FDM_PAD) + 2 * FDM_HALO + FDM_PAD, sizeof(double));
    if (!block)
        return NULL;
    size_t past_alignment = (uintptr_t)block / sizeof(double) % FDM_PAD;
    return block + (FDM_PAD - past_alignment) % FDM_PAD + FDM_HALO;
}
