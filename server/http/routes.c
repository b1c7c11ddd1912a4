#include "http/routes.h"

#include "http/assets.h"
#include "text/words.h"

#include <stdio.h>
#include <string.h>

static const char API_PREFIX[] = "/v1/", ASSET_PREFIX[] = "/assets/";

/* A page without an embedded file is made on request. */
static const struct {
    const char *path, *file;
} PAGES[ROUTE_COUNT] = {
    [ROUTE_SCHEMES] = {"/v1/schemes", NULL},
    [ROUTE_HEALTH] = {"/healthz", NULL},
    [ROUTE_READINESS] = {"/readyz", NULL},
    [ROUTE_METRICS] = {"/metrics", NULL},
    [ROUTE_PLAYGROUND] = {"/", "index.html"},
    [ROUTE_DOCS] = {"/docs", "docs.html"},
    [ROUTE_OPENAPI_YAML] = {"/openapi.yaml", "openapi.yaml"},
    [ROUTE_OPENAPI_JSON] = {"/openapi.json", "openapi.json"},
    [ROUTE_ASSETS] = {ASSET_PREFIX, NULL},
    [ROUTE_UNKNOWN] = {"other", NULL},
};

http_route route_find(const char *url) {
    char path[64] = "";
    size_t length = strnlen(url, sizeof path - 1);
    memcpy(path, url, length > 1 && url[length - 1] == '/' ? length - 1 : length);
    for (size_t i = 0; i < API_ROUTE_COUNT && strncmp(path, API_PREFIX, strlen(API_PREFIX)) == 0;
         i++)
        if (strcmp(path + strlen(API_PREFIX), API_ROUTES[i]->name) == 0)
            return (http_route){.index = i, .api = API_ROUTES[i]};
    if (strncmp(path, ASSET_PREFIX, strlen(ASSET_PREFIX)) == 0) {
        page file = asset_find(path + strlen(ASSET_PREFIX));
        return (http_route){.index = file.bytes ? ROUTE_ASSETS : ROUTE_UNKNOWN, .file = file};
    }
    for (size_t i = API_ROUTE_COUNT; i < ROUTE_ASSETS; i++)
        if (strcmp(path, PAGES[i].path) == 0)
            return (http_route){.index = i,
                                .file = PAGES[i].file ? asset_find(PAGES[i].file) : (page){0}};
    return (http_route){.index = ROUTE_UNKNOWN};
}

route_name route_label(size_t index) {
    route_name name;
    if (index < API_ROUTE_COUNT)
        snprintf(name.text, sizeof name.text, "%s%s", API_PREFIX, API_ROUTES[index]->name);
    else
        snprintf(name.text, sizeof name.text, "%s", PAGES[index].path);
    return name;
}

const char *route_methods(const http_route *r) {
    return r->api ? "POST, OPTIONS" : "GET, HEAD, OPTIONS";
}

static const char *last_segment(const char *path) {
    const char *start = path + strlen(path);
    while (start > path && start[-1] == '/')
        start--;
    while (start > path && start[-1] != '/')
        start--;
    return start;
}

/* Only the last segments are compared, as the prefix would make any two paths look alike. */
static bool refuse_path(const char *path, refusal *why) {
    char name[64], known[256] = "";
    const char *last = last_segment(path);
    snprintf(name, sizeof name, "%.*s", (int)strcspn(last, "/"), last);
    const char *equation = api_equation_named(name);
    if (equation)
        return refuse(why, REFUSE_NOT_FOUND,
                      "There is nothing at %s. Post to /v1/sylvester, with \"equation\": \"%s\".",
                      path, equation);
    route_name labels[ROUTE_ASSETS];
    const char *suggested = NULL;
    nearest_word nearest = {0};
    for (size_t i = 0, used = 0; i < ROUTE_ASSETS && used < sizeof known; i++) {
        labels[i] = route_label(i);
        const char *word = last_segment(labels[i].text);
        consider_words(&nearest, name, (const char *[]){word, NULL});
        if (nearest.word == word)
            suggested = labels[i].text;
        used += (size_t)snprintf(known + used, sizeof known - used, "%s%s", i > 0 ? ", " : "",
                                 labels[i].text);
    }
    if (!nearest.close)
        return refuse(why, REFUSE_NOT_FOUND, "There is nothing at %s. The routes are %s.", path,
                      known);
    return refuse(why, REFUSE_NOT_FOUND,
                  "There is nothing at %s. The nearest route is %s, and /docs lists them all.",
                  path, suggested);
}

bool route_check(const http_route *r, const char *path, const char *method, refusal *why) {
    if (r->index == ROUTE_UNKNOWN)
        return refuse_path(path, why);
    bool fits = r->api ? strcmp(method, "POST") == 0
                       : strcmp(method, "GET") == 0 || strcmp(method, "HEAD") == 0;
    return fits || strcmp(method, "OPTIONS") == 0 ||
           refuse(why, REFUSE_METHOD_NOT_ALLOWED, "%s takes %s.", path,
                  r->api ? "POST, with a JSON body as in curl -d '{\"scheme\": \"lax\"}'" : "GET");
}
