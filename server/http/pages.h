/* The answers that need no worker: probes, metrics, the catalogue and embedded files. */
#ifndef SERVER_HTTP_PAGES_H
#define SERVER_HTTP_PAGES_H

#include "http/state.h"

/* A page that is made for the request is written into `text`. */
page route_page(const http_route *r, const server *s, buffer *text);

#endif
