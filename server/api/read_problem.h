/* The fields that describe a problem, which every route but one shares. */
#ifndef SERVER_API_READ_PROBLEM_H
#define SERVER_API_READ_PROBLEM_H

#include "api/read_values.h"
#include "fdmatrix/solve.h"

extern const char *const FINAL_LEVEL_WORDS[], *const METHOD_WORDS[];

/* Reads the fields one by one. `more` names the route's own fields, and may be NULL. Returns false
 * only if the body is no object; see `faultless` for the rest. */
bool read_spec(const field *root, const char *const *more, bool needs_scheme, fdm_spec *out);
/* read_spec, and then the checks between fields. The same result. */
bool read_problem(const field *root, const char *const *more, fdm_problem *out);

void read_encoding(const field *root);
/* `words` is the route's own list, which may be empty. */
void read_include(const field *root, const char *const *words, bool *chosen);
void read_thinning(const field *root, fdm_solve_wants *wants);

/* The values that marching computes for this problem: none for another final level. */
double marched_cells(const fdm_problem *problem);
bool check_cells(call *c, double cells);
/* What one optional part of an analysis may cost. */
fdm_allowance part_allowance(const call *c);

#endif
