/* Linked into a copy of the program: the allocation numbered FAIL_ALLOCATION fails, counting from
 * the first event of the loop, and a leak turns the exit status to 9. */
#include "server/failing_allocator.h"

#include <microhttpd.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void report(void) {
    if (allocations_until_failure >= 0)
        fputs("no allocation failed\n", stderr);
    if (live_allocations != 0)
        _exit(9);
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker fixes these names */
enum MHD_Result __real_MHD_run(struct MHD_Daemon *daemon);

enum MHD_Result __wrap_MHD_run(struct MHD_Daemon *daemon) {
    static bool armed;
    const char *number = armed ? NULL : getenv("FAIL_ALLOCATION");
    if (number && atexit(report) == 0)
        allocations_until_failure = strtol(number, NULL, 10);
    armed = true;
    return __real_MHD_run(daemon);
}
/* NOLINTEND(bugprone-reserved-identifier) */
