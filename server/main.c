/* Reads the settings, then serves or runs one request. */
#include "api/route_table.h"
#include "commands.h"
#include "http/server.h"
#include "text/words.h"
#include "version.h"

#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

static void describe(FILE *out) {
    fputs("fdmatrix: finite difference schemes for u_t + c u_x = 0, as matrix equations.\n\n"
          "Usage:\n  fdmatrix serve [FLAGS]    serve the HTTP API, the playground (/) and the "
          "reference (/docs)\n"
          "  fdmatrix health [FLAGS]   exit with 0 if that server answers\n",
          out);
    for (size_t i = 0; i < API_ROUTE_COUNT; i++)
        fprintf(out, "  fdmatrix %s %-*s %s\n", API_ROUTES[i]->name,
                15 - (int)strlen(API_ROUTES[i]->name), "FILE", API_ROUTES[i]->summary);
    fputs("  fdmatrix --help | --version\n\nFILE holds one JSON request, and - is standard input:\n"
          "  echo '{\"scheme\": \"lax-wendroff\"}' | fdmatrix solve -\n"
          "The answer goes to standard output. A problem goes to standard error, with exit status "
          "1.\n\n"
          "Each flag can also be set in the environment: --max-body as FDM_MAX_BODY.\n\nFlags of "
          "serve:\n",
          out);
    settings_describe(out, FOR_SERVER);
    fputs("\nFlags of the commands that take a FILE:\n", out);
    settings_describe(out, FOR_ONE_SHOT);
    fputs("\nFlags of both:\n", out);
    settings_describe(out, FOR_SERVER | FOR_ONE_SHOT);
}

static bool asks_for(char **arguments, const char *const *spellings) {
    for (; *arguments; arguments++)
        for (const char *const *spelling = spellings; *spelling; spelling++)
            if (strcmp(*arguments, *spelling) == 0)
                return true;
    return false;
}

static int refuse_command(const char *typed) {
    nearest_word nearest = {0};
    consider_words(&nearest, typed, (const char *[]){"serve", "health", NULL});
    for (size_t i = 0; i < API_ROUTE_COUNT; i++)
        consider_words(&nearest, typed, (const char *[]){API_ROUTES[i]->name, NULL});
    fprintf(stderr,
            "fdmatrix: \"%s\" is not a command. The nearest is \"%s\"; see fdmatrix --help.\n",
            typed, nearest.word);
    return EXIT_USAGE;
}

/* Large blocks go back to the system when they are freed, so that the process's size follows the
 * budget. Smaller ones are kept for reuse, as fresh pages cost more than a small solve. */
static void tune_allocator(void) {
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 16 << 20);
}

static int run(const api_route *route, const settings *s) {
    api_service service;

    tune_allocator();
    if (!api_start(&service, &s->limits, s->workers < s->cores ? s->workers : s->cores)) {
        fputs("fdmatrix: cannot start: out of memory or threads.\n", stderr);
        return EXIT_FAILURE;
    }
    int status = route ? run_one_shot(&service, route, s) : run_server(&service, s);
    api_stop(&service);
    return status;
}

int main(int count, char **arguments) {
    if (count < 2 || strcmp(arguments[1], "help") == 0 ||
        asks_for(arguments + 1, (const char *[]){"--help", "-h", NULL})) {
        describe(count < 2 ? stderr : stdout);
        return count < 2 ? EXIT_USAGE : EXIT_SUCCESS;
    }
    if (asks_for(arguments + 1, (const char *[]){"--version", NULL})) {
        puts("fdmatrix " FDM_VERSION);
        return EXIT_SUCCESS;
    }
    const api_route *route = api_find_route(arguments[1]);
    bool health = strcmp(arguments[1], "health") == 0;
    if (!route && !health && strcmp(arguments[1], "serve") != 0)
        return refuse_command(arguments[1]);
    settings s;
    if (!settings_read(&s, route ? FOR_ONE_SHOT : FOR_SERVER, arguments + 2))
        return EXIT_USAGE;
    return health ? run_health_check(&s) : run(route, &s);
}
