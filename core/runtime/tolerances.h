#include "fdmatrix/tolerances.h"
