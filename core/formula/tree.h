/* A parsed formula: a list of nodes in which operands come before their uses, the result last. */
#ifndef FDM_FORMULA_TREE_H
#define FDM_FORMULA_TREE_H

#include "fdmatrix/formula.h"
#include "kernels/operations.h"

typedef struct {
    fdm_op op;
    unsigned uses;     /* a bit for each variable that the node depends on */
    size_t operand[3]; /* unused ones repeat the first; a variable keeps its number here */
    double value;      /* of a constant */
} fdm_node;

struct fdm_formula {
    size_t count;
    fdm_node nodes[];
};

#endif
