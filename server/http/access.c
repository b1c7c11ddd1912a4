#include "http/access.h"

#include <string.h>
#include <strings.h>

/* The time depends only on the length of what the client sent. */
static bool is_token(const char *sent, const char token[TOKEN_SIZE]) {
    size_t length = strcspn(sent, " \t");
    if (length >= TOKEN_SIZE || sent[length + strspn(sent + length, " \t")])
        return false;
    volatile unsigned char difference = (unsigned char)token[length];
    for (size_t i = 0; i < length; i++)
        difference |= (unsigned char)(sent[i] ^ token[i]);
    return difference == 0;
}

static bool check_token(exchange *x) {
    static const char scheme[] = "Bearer ";
    const char *token = x->server->settings->token,
               *sent = exchange_header(x, MHD_HTTP_HEADER_AUTHORIZATION);
    request *r = &x->request;
    /* A browser sends its preflight without credentials. */
    if (!*token || strncmp(r->path, "/v1/", 4) != 0 ||
        strcmp(r->method, MHD_HTTP_METHOD_OPTIONS) == 0)
        return true;
    if (!sent || strncasecmp(sent, scheme, sizeof scheme - 1) != 0)
        return refuse(
            &r->refusal, REFUSE_UNAUTHORIZED,
            "This server needs a token. Send the header \"Authorization: Bearer TOKEN\".");
    sent += sizeof scheme - 1;
    return is_token(sent + strspn(sent, " "), token) ||
           refuse(&r->refusal, REFUSE_UNAUTHORIZED,
                  "The bearer token is wrong. Send the one that the server was started with.");
}

static bool is_allowed(const char *origin, const char *host, const origin_list *list) {
    const char *authority = strstr(origin, "://");
    if (authority && host && strcasecmp(authority + 3, host) == 0)
        return true;
    for (size_t i = 0; i < list->count; i++) {
        const char *listed = list->item[i].text;
        size_t length = list->item[i].length;
        if ((length == 1 && *listed == '*') ||
            (strlen(origin) == length && strncasecmp(origin, listed, length) == 0))
            return true;
    }
    return false;
}

/* A page of another origin could not read the answer, but it could still make the server work. */
static bool check_origin(exchange *x) {
    request *r = &x->request;
    const char *origin = exchange_header(x, MHD_HTTP_HEADER_ORIGIN);
    if (!origin || !*origin)
        return true;
    if (!strpbrk(origin, "\r\n") &&
        is_allowed(origin, exchange_header(x, MHD_HTTP_HEADER_HOST), &x->server->settings->origins))
        r->allowed_origin = origin;
    return r->allowed_origin || strcmp(r->method, MHD_HTTP_METHOD_GET) == 0 ||
           strcmp(r->method, MHD_HTTP_METHOD_HEAD) == 0 ||
           refuse(&r->refusal, REFUSE_FORBIDDEN,
                  "Pages from %.100s may not call this server. Start it with --allow-origin and "
                  "that origin.",
                  origin);
}

bool check_access(exchange *x) {
    return check_origin(x) && check_token(x);
}
