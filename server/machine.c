#include "machine.h"

#include <limits.h>
#include <math.h>
#include <sched.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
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
    for (; text && word > 0; word--)
        text = strchr(text + (*text == ' '), ' ');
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

/* `word` is where /proc/self/statm counts the pages that this limit applies to. */
static double room_under(const char *root, int resource, int word) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    double pages = read_limit(root, "proc/self/statm", word), most = (double)limit.rlim_cur;
    return isfinite(pages) ? fmax(0, most - pages * (double)sysconf(_SC_PAGESIZE)) : most / 2;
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
    double room = fmin(room_under(root, RLIMIT_AS, 0), room_under(root, RLIMIT_DATA, 5));
    return (machine){(size_t)fmax(1, ceil(c.cores)), (size_t)c.memory,
                     room < 0x1p62 ? (size_t)room : SIZE_MAX};
}

void read_first_process(const char *root, first_process *out) {
    char path[PATH_MAX];
    *out = (first_process){0};
    snprintf(path, sizeof path, "%s/proc/1/cmdline", root);
    FILE *file = fopen(path, "re");
    if (!file)
        return;
    size_t size = fread(out->text, 1, sizeof out->text - 1, file), count = 0;
    fclose(file);
    const char *previous = "";
    bool serving = false;
    for (char *word = out->text; word < out->text + size; word += strlen(word) + 1) {
        if (serving && count + 1 < sizeof out->flags / sizeof *out->flags)
            out->flags[count++] = word;
        serving |= strcmp(basename(previous), "fdmatrix") == 0 && strcmp(word, "serve") == 0;
        previous = word;
    }
}
