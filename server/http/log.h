/* The log: one JSON object a line, on standard error. A thread of its own writes it, so a reader
 * that stalls costs log lines and never a request. Only the network thread calls these. */
#ifndef SERVER_HTTP_LOG_H
#define SERVER_HTTP_LOG_H

#include "text/buffer.h"

typedef struct logger logger;

/* NULL when memory or threads run out. */
logger *log_create(void);
/* Writes what is left, unless that takes more than a moment. */
void log_free(logger *log);

/* Starts a line with its time and event. The caller adds members, then closes it. */
buffer *log_open(logger *log, const char *event);
void log_close(logger *log);
size_t log_dropped(const logger *log);

#endif
