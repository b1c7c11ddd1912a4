/* What this process may use of the machine, within its own limits and its control group's. */
#ifndef SERVER_MACHINE_H
#define SERVER_MACHINE_H

#include <stddef.h>

typedef struct {
    size_t cores, memory;
    size_t address_room; /* bytes that may still be mapped; SIZE_MAX without a limit */
} machine;

/* /proc and /sys are looked for under `root`, which is "" outside tests. */
machine machine_read(const char *root);

typedef struct {
    char text[8192];
    char *flags[256]; /* ends with NULL */
} first_process;

/* The flags of `fdmatrix serve`, if that is the first process, as it is in a container, or if the
 * first process is an init program that was given that command. Otherwise there are none. */
void read_first_process(const char *root, first_process *out);

#endif
