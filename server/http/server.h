/* The HTTP server. */
#ifndef SERVER_HTTP_SERVER_H
#define SERVER_HTTP_SERVER_H

#include "settings.h"

/* Serves until SIGTERM or SIGINT, and returns the exit status. */
int run_server(api_service *service, const settings *config);

#endif
