/* The files that are embedded in the program: the playground, Chart.js and the contract. */
#ifndef SERVER_HTTP_ASSETS_H
#define SERVER_HTTP_ASSETS_H

#include "http/page.h"

/* By its file name. The page has no bytes if there is none. */
page asset_find(const char *name);

#endif
