#include "api/greek.h"

/* X(name, j, k) */
#define POINTS(X)                                                                                  \
    X("alpha", 0, 1)                                                                               \
    X("beta", 0, 0)                                                                                \
    X("gamma", 0, -1)                                                                              \
    X("delta", 1, 0)                                                                               \
    X("epsilon", -1, 0) X("zeta", 1, 1) X("eta", -1, -1) X("theta", -1, 1) X("vartheta", 1, -1)

#define LABEL(name, j, k) {j, k, name, "scheme/" name},
const fdm_weight_label GREEK_WEIGHTS[GREEK_POINTS + 1] = {POINTS(LABEL)};

#define NAME(name, j, k) name,
const char *const GREEK_NAMES[GREEK_POINTS + 1] = {POINTS(NAME)};
