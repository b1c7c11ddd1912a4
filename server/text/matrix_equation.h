/* A linear matrix equation as it is written, such as "A X + X A' + Q = 0". */
#ifndef SERVER_TEXT_MATRIX_EQUATION_H
#define SERVER_TEXT_MATRIX_EQUATION_H

#include "fdmatrix/sylvester_equation.h"

/* Fills the terms and the constants, whose factors get their names in capitals but no matrices.
 * With `identity`, the letter I stands for that and is left out. */
bool parse_matrix_equation(const char *text, bool identity, fdm_sylvester_equation *out,
                           char fault[FDM_MESSAGE_SIZE]);

#endif
