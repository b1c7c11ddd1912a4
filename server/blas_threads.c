/* As it is loaded, OpenBLAS starts a thread for each usable core. None is ever used here, yet each
 * holds a stack and one of OpenBLAS's buffers, and spins for ever if it cannot map that buffer. No
 * call can come before a library's constructor but one in .preinit_array, and that is too early to
 * set OPENBLAS_NUM_THREADS. So the process keeps to one core until the libraries are loaded. */
#include <sched.h>
#include <stdbool.h>

static cpu_set_t usable;
static bool narrowed;

static void keep_to_one_core(void) {
    cpu_set_t one;
    int core = sched_getcpu();
    if (core < 0 || sched_getaffinity(0, sizeof usable, &usable) != 0)
        return;
    CPU_ZERO(&one);
    CPU_SET(core, &one);
    narrowed = sched_setaffinity(0, sizeof one, &one) == 0;
}

__attribute__((section(".preinit_array"),
               used)) static void (*const BEFORE_LIBRARIES)(void) = keep_to_one_core;

/* The program's own constructors run after those of its libraries. */
__attribute__((constructor)) static void use_all_cores(void) {
    if (narrowed)
        sched_setaffinity(0, sizeof usable, &usable);
}
