/* Living under ulimit -v or -d. Those limits count what is mapped, touched or not, and so the
 * threads' stacks, malloc's arenas and OpenBLAS's buffers as well as the requests' memory. */
#ifndef SERVER_ADDRESS_SPACE_H
#define SERVER_ADDRESS_SPACE_H

#include <stddef.h>

typedef struct {
    size_t workers, arenas, blas_seats;
    size_t memory; /* for the budget; 0 if the program cannot run */
} address_shares;

/* Divides the bytes that may still be mapped. `workers` is the most that are wanted, and each
 * brings `threads_each` threads with stacks of `stack` bytes. */
address_shares share_address_space(size_t room, size_t workers, size_t threads_each, size_t stack);
/* What a thread gets unless it asks otherwise, which follows ulimit -s. */
size_t default_stack_size(void);

#endif
