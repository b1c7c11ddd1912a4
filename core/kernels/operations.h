/* The operations of the formula language, on one value at a time. */
#ifndef FDM_KERNELS_OPERATIONS_H
#define FDM_KERNELS_OPERATIONS_H

/* The functions of one argument that both libm and libmvec have. */
#define FDM_LIBM_FUNCTIONS(X)                                                                      \
    X(SIN, sin)                                                                                    \
    X(COS, cos)                                                                                    \
    X(TAN, tan)                                                                                    \
    X(ASIN, asin)                                                                                  \
    X(ACOS, acos)                                                                                  \
    X(ATAN, atan)                                                                                  \
    X(SINH, sinh)                                                                                  \
    X(COSH, cosh)                                                                                  \
    X(TANH, tanh)                                                                                  \
    X(ASINH, asinh)                                                                                \
    X(ACOSH, acosh)                                                                                \
    X(ATANH, atanh)                                                                                \
    X(EXP, exp)                                                                                    \
    X(EXPM1, expm1)                                                                                \
    X(LOG, log) X(LOG1P, log1p) X(LOG2, log2) X(LOG10, log10) X(ERF, erf) X(ERFC, erfc)

typedef enum {
    FDM_OP_CONSTANT,
    FDM_OP_VARIABLE,
    FDM_OP_ADD,
    FDM_OP_SUBTRACT,
    FDM_OP_MULTIPLY,
    FDM_OP_DIVIDE,
    FDM_OP_NEGATE,
    FDM_OP_ADD_MAGNITUDES, /* |a| + |b| */
    FDM_OP_DROP_ROUNDING,  /* a, or 0 if it is only the rounding error of terms of size |b| */
    FDM_OP_POWER,
#define X(upper, lower) FDM_OP_##upper,
    FDM_LIBM_FUNCTIONS(X)
#undef X
        FDM_OP_SECH,
    FDM_OP_ERFCX,
    /* From here on, an operation can put a kink in its result. */
    FDM_OP_SQRT,
    FDM_OP_ABS,
    FDM_OP_MIN,
    FDM_OP_MAX,
    /* And from here on, a jump. */
    FDM_OP_SIGN,
    FDM_OP_FLOOR,
    FDM_OP_CEIL,
    FDM_OP_MOD,
    FDM_OP_ATAN2,
    FDM_OP_LESS,
    FDM_OP_AT_MOST,
    FDM_OP_GREATER,
    FDM_OP_AT_LEAST,
    FDM_OP_EQUAL,
    FDM_OP_UNEQUAL,
    FDM_OP_AND,
    FDM_OP_OR,
    FDM_OP_CHOOSE,
} fdm_op;

/* Operands that the operation does not take are ignored. */
double fdm_operate(fdm_op op, double a, double b, double c);

#endif
