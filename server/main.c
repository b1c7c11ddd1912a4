/* Reads the settings, then serves or runs one request. */
#include "address_space.h"
#include "api/route_table.h"
#include "commands.h"
#include "fdmatrix/blas.h"
#include "http/server.h"
#include "machine.h"
#include "text/words.h"
#include "version.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static void describe(FILE *out) {
    fputs("fdmatrix: finite difference schemes for u_t + c u_x = nu u_xx - k u + f.\n\n"
          "Usage:\n"
          "  fdmatrix COMMAND [FILE] [NAME=VALUE]... [NAME=@PATH]... [FLAGS]\n"
          "  fdmatrix serve [FLAGS]    serve the HTTP API, the playground (/) and the reference "
          "(/docs)\n"
          "  fdmatrix health [FLAGS]   exit with 0 if that server answers\n"
          "  fdmatrix --help | --version\n\n"
          "A COMMAND runs one request, with no server:\n",
          out);
    for (size_t i = 0; i < API_ROUTE_COUNT; i++)
        fprintf(out, "  %-10s %s\n", API_ROUTES[i]->name, API_ROUTES[i]->summary);
    fputs("\nFILE holds a JSON request, and - is standard input. NAME=VALUE sets one field, to "
          "JSON or\n"
          "else to text, with . for nesting. NAME=@PATH takes the value from a file, such as CSV "
          "or .npy.\n"
          "  fdmatrix solve scheme=lax-wendroff nx=200 boundary.left=0 initial=@pulse.csv\n"
          "  echo '{\"scheme\": \"lax-wendroff\"}' | fdmatrix analyze - cfl=0.5\n"
          "The answer goes to standard output. A problem goes to standard error, with exit status "
          "1.\n\n"
          "Each flag can also be set in the environment: --max-body as FDM_MAX_BODY.\n\n"
          "Flags of serve:\n",
          out);
    settings_describe(out, FOR_SERVER);
    fputs("\nFlags of a COMMAND:\n", out);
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
    const char *equation = api_equation_named(typed);
    nearest_word nearest = {0};
    consider_words(&nearest, typed, (const char *[]){"serve", "health", NULL});
    for (size_t i = 0; i < API_ROUTE_COUNT; i++)
        consider_words(&nearest, typed, (const char *[]){API_ROUTES[i]->name, NULL});
    fprintf(stderr, "fdmatrix: \"%s\" is not a command. ", typed);
    if (equation) {
        fprintf(stderr, "Use fdmatrix sylvester equation=\"%s\"", equation);
    } else if (nearest.close) {
        fprintf(stderr, "The nearest is \"%s\"", nearest.word);
    } else {
        fputs("The commands are serve, health", stderr);
        for (size_t i = 0; i < API_ROUTE_COUNT; i++)
            fprintf(stderr, ", %s", API_ROUTES[i]->name);
    }
    fputs("; see fdmatrix --help.\n", stderr);
    return EXIT_USAGE;
}

/* Large blocks go back to the system when they are freed, so that the process's size follows the
 * budget. Smaller ones are kept for reuse, as fresh pages cost more than a small solve. */
static void tune_allocator(void) {
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 16 << 20);
}

/* Lowers the settings to what fits under a limit on address space. For each worker the server has a
 * thread in either lane and a helper, and a command has a helper. The team has one helper fewer
 * than that, which leaves a stack for the logger or the watchdog. */
static address_shares confine(settings *s, bool serving) {
    address_shares shares =
        share_address_space(s->address_room, s->workers, serving ? 3 : 1, default_stack_size());
    mallopt(M_ARENA_MAX, (int)shares.arenas);
    s->workers = shares.workers;
    if (shares.memory < s->limits.memory)
        s->limits.memory = shares.memory;
    return shares;
}

static int run(const api_route *route, settings *s) {
    api_service service;
    bool confined = s->address_room != SIZE_MAX;
    address_shares shares = confined ? confine(s, !route) : (address_shares){0};
    if (confined && shares.memory == 0) {
        fputs("fdmatrix: cannot start under this limit on address space. Raise ulimit -v or -d.\n",
              stderr);
        return EXIT_FAILURE;
    }
    tune_allocator();
    if (!api_start(&service, &s->limits, s->workers < s->cores ? s->workers : s->cores)) {
        fputs("fdmatrix: cannot start: out of memory or threads.\n", stderr);
        return EXIT_FAILURE;
    }
    if (confined) {
        fdm_blas_seats_confine(service.blas, shares.blas_seats);
        service.budget_confined = s->limits.memory == shares.memory;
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
    first_process server; /* an image's health check cannot be told the flags of its container */
    if (health)
        read_first_process("", &server);
    if (!settings_read(&s, route ? FOR_ONE_SHOT : FOR_SERVER, health ? server.flags : NULL,
                       arguments + 2))
        return EXIT_USAGE;
    return health ? run_health_check(&s) : run(route, &s);
}
