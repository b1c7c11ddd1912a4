#include "machine.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    double cores, memory;
} ceilings;

/* The number in a given word of a file. Infinite for "max", for -1 and where there is no file. */
static double read_limit(const char *folder, const char *name, int word) {
    char path[2 * PATH_MAX], line[128] = "";
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return INFINITY;
    const char *text = fgets(line, sizeof line, file);
    fclose(file);
    if (text && word == 1)
        text = strchr(text, ' ');
    double value = text ? strtod(text, NULL) : 0;
    return value > 0 ? value : INFINITY;
}

/* Both versions of control groups. A ratio of two absent files is NaN, which fmin passes over. */
static void lower_to_group(const char *folder, ceilings *c) {
    c->memory = fmin(c->memory, fmin(read_limit(folder, "memory.max", 0),
                                     read_limit(folder, "memory.limit_in_bytes", 0)));
    c->cores = fmin(c->cores, read_limit(folder, "cpu.max", 0) / read_limit(folder, "cpu.max", 1));
    c->cores = fmin(c->cores, read_limit(folder, "cpu.cfs_quota_us", 0) /
                                  read_limit(folder, "cpu.cfs_period_us", 0));
}

/* A line reads "id:controllers:/path". Every group above this one limits it too, and a container
 * sees its own group at the top. */
static void lower_to_ancestors(const char *root, char *line, ceilings *c) {
    char *controllers = strchr(line, ':'), *path = controllers ? strchr(++controllers, ':') : NULL,
         folder[PATH_MAX + 256];
    if (!path)
        return;
    *path++ = '\0';
    path[strcspn(path, "\n")] = '\0';
    for (char *cut = path + strlen(path); cut; cut = strrchr(path, '/')) {
        *cut = '\0';
        snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, controllers, path);
        lower_to_group(folder, c);
    }
}

machine machine_read(const char *root) {
    cpu_set_t allowed;
    ceilings c = {sched_getaffinity(0, sizeof allowed, &allowed) == 0
                      ? CPU_COUNT(&allowed)
                      : (double)sysconf(_SC_NPROCESSORS_ONLN),
                  (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE)};
    char line[PATH_MAX];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *groups = fopen(line, "re");
    while (groups && fgets(line, sizeof line, groups))
        lower_to_ancestors(root, line, &c);
    if (groups)
        fclose(groups);
    return (machine){(size_t)fmax(1, ceil(c.cores)), (size_t)c.memory};
}
