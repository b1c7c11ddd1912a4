#include "linalg/blas.h"

#include <cblas.h>
#include <semaphore.h>
#include <stdlib.h>
#include <time.h>

/* How often a thread that waits for a seat looks at its deadline. */
static const long PATIENCE_NANOSECONDS = 10000000, SECOND_NANOSECONDS = 1000000000;

struct fdm_blas_seats {
    sem_t vacant;
    size_t count;
};

/* OpenBLAS exports its allocator, but declares it in no installed header. */
void *blas_memory_alloc(int position);
void blas_memory_free(void *buffer);

/* LAPACK calls this for a bad argument. The reference version ends the process; with this one the
 * routine returns a negative `info`, which fdm_lapack_ok reports. */
void xerbla_(const char *routine, const int *argument, size_t length);
void xerbla_(const char *routine, const int *argument, size_t length) {
    (void)routine;
    (void)argument;
    (void)length;
}

void fdm_initialize(void) {
    /* The count is global, and concurrent callers fight over BLAS's threads. The team gives each
     * job its parallelism instead. */
    openblas_set_num_threads(1);
}

const char *fdm_blas_kernel(void) {
    return openblas_get_corename();
}

fdm_blas_seats *fdm_blas_seats_create(size_t count) {
    fdm_blas_seats *seats = malloc(sizeof *seats);
    if (!seats)
        return NULL;
    seats->count = count < FDM_BLAS_MAX_SEATS ? count : FDM_BLAS_MAX_SEATS;
    sem_init(&seats->vacant, 0, (unsigned)seats->count);
    return seats;
}

void fdm_blas_seats_free(fdm_blas_seats *seats) {
    if (seats)
        sem_destroy(&seats->vacant);
    free(seats);
}

/* A buffer that is given back stays mapped, and is the first to be handed out again. */
void fdm_blas_seats_confine(fdm_blas_seats *seats, size_t count) {
    for (; seats->count > count; seats->count--)
        sem_trywait(&seats->vacant);
    void *buffers[FDM_BLAS_MAX_SEATS];
    size_t taken = 0;
    for (; taken < seats->count; taken++)
        buffers[taken] = blas_memory_alloc(0);
    while (taken > 0)
        blas_memory_free(buffers[--taken]);
}

static bool await_briefly(sem_t *vacant) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += PATIENCE_NANOSECONDS;
    until.tv_sec += until.tv_nsec / SECOND_NANOSECONDS;
    until.tv_nsec %= SECOND_NANOSECONDS;
    return sem_timedwait(vacant, &until) == 0;
}

bool fdm_blas_enter(fdm_context *ctx) {
    fdm_blas_seats *seats = ctx->control ? ctx->control->blas : NULL;
    if (!seats || sem_trywait(&seats->vacant) == 0)
        return true;
    if (seats->count == 0)
        return FDM_FAIL(ctx, FDM_TOO_LARGE, NULL,
                        "This needs OpenBLAS, whose buffer of %d MiB does not fit under the limit "
                        "on address space (ulimit -v or -d). Raise that limit, or remove it.",
                        FDM_BLAS_BUFFER_BYTES >> 20);
    while (fdm_proceed(ctx))
        if (await_briefly(&seats->vacant))
            return true;
    return false;
}

void fdm_blas_leave(const fdm_context *ctx) {
    if (ctx->control && ctx->control->blas)
        sem_post(&ctx->control->blas->vacant);
}
