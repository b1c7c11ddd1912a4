/* A scheme in an answer, in a form that can be sent back. */
#ifndef SERVER_API_WRITE_SCHEME_H
#define SERVER_API_WRITE_SCHEME_H

#include "fdmatrix/problem.h"
#include "text/buffer.h"

/* The object "scheme", with the problem's numbers. */
void put_scheme(buffer *b, const fdm_problem *problem);

#endif
