/* How finely numbers were written. Printing and reading back would take longer than parsing a
 * scheme, so the digits are found with the spare precision of a long double. */
#include "formula/tree.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { LEAST_ROUNDED_DIGITS = 4 };

static long double shifted(long double number, int places) {
    long double power = 1, factor = 10;
    for (int rest = abs(places); rest > 0; rest /= 2) {
        if (rest % 2)
            power *= factor;
        factor *= factor;
    }
    return places < 0 ? number / power : number * power;
}

int fdm_rounded_digits(double number) {
    number = fabs(number);
    if (!isfinite(number) || number == floor(number))
        return 0;
    int leading = (int)floor(log10(number));
    if (shifted(number, -leading) < 1)
        leading--;
    for (int digits = DBL_DIG; digits < DBL_DECIMAL_DIG; digits++) {
        int places = digits - 1 - leading;
        long long whole = llrintl(shifted(number, places));
        if ((double)shifted((long double)whole, -places) != number)
            continue;
        for (; whole % 10 == 0 && digits > 0; whole /= 10)
            digits--;
        return digits < LEAST_ROUNDED_DIGITS ? 0 : digits;
    }
    return DBL_DECIMAL_DIG;
}

int fdm_form_rounded_digits(const fdm_form *form) {
    return form->weights->rounded_digits;
}
