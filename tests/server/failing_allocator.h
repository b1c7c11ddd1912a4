/* Stands between our own code and the C library's allocator, by the linker's --wrap. */
#ifndef TESTS_SERVER_FAILING_ALLOCATOR_H
#define TESTS_SERVER_FAILING_ALLOCATOR_H

#include <stdatomic.h>

/* Allocations to let through before one fails. It is negative once that has happened. */
extern atomic_long allocations_until_failure;
extern atomic_long live_allocations;

#endif
