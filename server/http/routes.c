#include "http/routes.h"

#include "api/routes/routes.h"
#include "http/assets.h"
#include "http/server.h"
#include "text/words.h"

#include <string.h>

static const char API_PREFIX[] = "/v1/", ASSET_PREFIX[] = "/assets/";

static page json_page(const buffer *text) {
    return (page){200, FORMAT_TYPES[FORMAT_JSON], text->data, text->size};
}

static page schemes_page(server *s, buffer *text) {
    (void)s;
    write_schemes(text);
    return json_page(text);
}

static page health_page(server *s, buffer *text) {
    (void)s;
    buffer_text(text, "{\"status\":\"ok\"}\n");
    return json_page(text);
}

static page readiness_page(server *s, buffer *text) {
    if (s->stage == SERVING)
        return health_page(s, text);
    refusal why = {0};
    refuse(&why, REFUSE_BUSY, "The server is shutting down. Send new requests to another replica.");
    put_refusal_line(text, &why, false);
    return (page){refusal_status(why.kind), PROBLEM_TYPE, text->data, text->size};
}

static page metrics_page(server *s, buffer *text) {
    write_metrics(s, text);
    return (page){200, "text/plain; version=0.0.4; charset=utf-8", text->data, text->size};
}

/* Each is made on request or is an embedded file. The last stands for all of the playground's. */
static const struct {
    const char *path;
    page (*make)(server *s, buffer *text);
    const char *file;
} PAGES[] = {
    {"/v1/schemes", schemes_page, NULL},
    {"/healthz", health_page, NULL},
    {"/readyz", readiness_page, NULL},
    {"/metrics", metrics_page, NULL},
    {"/", NULL, "index.html"},
    {"/docs", NULL, "docs.html"},
    {"/openapi.yaml", NULL, "openapi.yaml"},
    {ASSET_PREFIX, NULL, NULL},
};
_Static_assert(FDM_COUNT(PAGES) == PAGE_COUNT, "PAGE_COUNT counts the pages");

enum { ASSETS = ROUTE_COUNT - 2, UNKNOWN = ROUTE_COUNT - 1 };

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
        return (http_route){.index = file.bytes ? ASSETS : UNKNOWN, .file = file};
    }
    for (size_t i = 0; i < PAGE_COUNT; i++)
        if (strcmp(path, PAGES[i].path) == 0)
            return (http_route){.index = API_ROUTE_COUNT + i,
                                .file = PAGES[i].file ? asset_find(PAGES[i].file) : (page){0}};
    return (http_route){.index = UNKNOWN};
}

route_name route_label(size_t index) {
    route_name name;
    if (index < API_ROUTE_COUNT)
        snprintf(name.text, sizeof name.text, "%s%s", API_PREFIX, API_ROUTES[index]->name);
    else
        snprintf(name.text, sizeof name.text, "%s",
                 index == UNKNOWN ? "other" : PAGES[index - API_ROUTE_COUNT].path);
    return name;
}

const char *route_methods(const http_route *r) {
    return r->api ? "POST, OPTIONS" : "GET, HEAD, OPTIONS";
}

static bool refuse_path(const char *path, refusal *why) {
    route_name labels[ASSETS];
    nearest_word nearest = {0};
    for (size_t i = 0; i < ASSETS; i++) {
        labels[i] = route_label(i);
        consider_words(&nearest, path, (const char *[]){labels[i].text, NULL});
    }
    return refuse(why, REFUSE_NOT_FOUND,
                  "There is nothing at %s. The nearest route is %s, and /docs lists them all.",
                  path, nearest.word);
}

bool route_check(const http_route *r, const char *path, const char *method, refusal *why) {
    if (r->index == UNKNOWN)
        return refuse_path(path, why);
    bool fits = r->api ? strcmp(method, "POST") == 0
                       : strcmp(method, "GET") == 0 || strcmp(method, "HEAD") == 0;
    return fits || strcmp(method, "OPTIONS") == 0 ||
           refuse(why, REFUSE_METHOD_NOT_ALLOWED, "%s takes %s.", path,
                  r->api ? "POST, with a JSON body as in curl -d '{\"scheme\": \"lax\"}'" : "GET");
}

page route_page(const http_route *r, server *s, buffer *text) {
    return r->file.bytes ? r->file : PAGES[r->index - API_ROUTE_COUNT].make(s, text);
}
