/* What this process may use of the machine, within the limits of its control group. */
#ifndef SERVER_MACHINE_H
#define SERVER_MACHINE_H

#include <stddef.h>

typedef struct {
    size_t cores, memory;
} machine;

/* /proc and /sys are looked for under `root`, which is "" outside tests. */
machine machine_read(const char *root);

#endif
