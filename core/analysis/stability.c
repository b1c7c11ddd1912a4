/* Rounding moves a double root by 1e-8, so no tolerance on |g| can decide stability. The Schur-Cohn
 * conditions can: each says that a polynomial in cos(phi), of degree 4 at most, is not negative. */
#include "analysis/stability.h"

#include "analysis/symbol.h"

static const double ROUNDING = 1e-14;

enum { DEGREE = 4, SPAN = 2 * FDM_WIDTH - 1 };

/* The coefficients of exp(i n phi), for n from -2 to 2. */
typedef struct {
    double c[SPAN];
} wave_sum;

/* The coefficients of cos(n phi), for n from 0 to 4. */
typedef struct {
    double c[DEGREE + 1];
} cosine_sum;

/* sum += factor conj(a) b, for the symbols of two levels. Scans and searches run the test thousands
 * of times, and gain a tenth from having it unrolled and inlined by hand. */
static inline void add_product(wave_sum *sum, double factor, const double *a, const double *b) {
#pragma GCC unroll 9
    for (size_t k = 0; k < (size_t)FDM_WIDTH * FDM_WIDTH; k++) {
        size_t i = k / FDM_WIDTH, j = k % FDM_WIDTH;
        sum->c[FDM_WIDTH - 1 + j - i] += factor * a[i] * b[j];
    }
}

/* factor |a|^2 - |b|^2 */
static inline wave_sum excess(double factor, const double *a, const double *b) {
    wave_sum sum = {{0}};
    add_product(&sum, factor, a, a);
    add_product(&sum, -1, b, b);
    return sum;
}

static void add_square(cosine_sum *sum, double factor, const wave_sum *w) {
    for (size_t n = 0; n <= DEGREE; n++)
        for (size_t i = 0; i + n < SPAN; i++)
            sum->c[n] += (n == 0 ? 1 : 2) * factor * w->c[i] * w->c[i + n];
}

static double horner(const double *p, size_t degree, double x) {
    double value = p[degree];
    while (degree-- > 0)
        value = value * x + p[degree];
    return value;
}

/* The least value of a real wave_sum, which is a parabola in x = cos(phi), and where it is. */
static inline double parabola_minimum(const wave_sum *w, double *where) {
    const double p[] = {w->c[2] - 2 * w->c[4], 2 * w->c[3], 4 * w->c[4]};
    *where = fabs(p[1]) < 2 * p[2] ? -p[1] / (2 * p[2]) : p[1] > 0 ? -1 : 1;
    return (p[2] * *where + p[1]) * *where + p[0];
}

/* The root of a cubic that rises through zero between two points. */
static double rising_root(const double *p, double low, double high) {
    const double slope[] = {p[1], 2 * p[2], 3 * p[3]};
    double x = (low + high) / 2;
    for (int i = 0; i < 60; i++) {
        double value = horner(p, 3, x);
        *(value < 0 ? &low : &high) = x;
        double next = x - value / horner(slope, 2, x);
        if (!(next >= low && next <= high))
            next = (low + high) / 2;
        if (fabs(next - x) < 1e-10)
            return next;
        x = next;
    }
    return x;
}

/* Between its inflections a quartic's slope is monotone, so each piece has one minimum at most. */
static double quartic_minimum(const cosine_sum *sum, double *where) {
    const double *c = sum->c;
    const double p[] = {c[0] - c[2] + c[4], c[1] - 3 * c[3], 2 * c[2] - 8 * c[4], 4 * c[3],
                        8 * c[4]};
    const double slope[] = {p[1], 2 * p[2], 3 * p[3], 4 * p[4]};
    double cuts[] = {-1, -1, 1, 1}, discriminant = slope[2] * slope[2] - 3 * slope[3] * slope[1];
    if (discriminant > 0) {
        double q = -(slope[2] + copysign(sqrt(discriminant), slope[2])), one = q / (3 * slope[3]),
               other = slope[1] / q;
        cuts[1] = fmin(fmax(fmin(one, other), -1), 1);
        cuts[2] = fmin(fmax(fmax(one, other), -1), 1);
    }
    double least = INFINITY;
    for (size_t i = 0; i < FDM_COUNT(cuts); i++) {
        bool dips = i > 0 && horner(slope, 3, cuts[i - 1]) < 0 && horner(slope, 3, cuts[i]) > 0;
        double x = dips ? rising_root(slope, cuts[i - 1], cuts[i]) : cuts[i],
               value = horner(p, DEGREE, x);
        if (value < least) {
            least = value;
            *where = x;
        }
    }
    return least;
}

static double largest_coefficient(const wave_sum *w) {
    double largest = 0;
    for (size_t i = 0; i < SPAN; i++)
        largest = fabs(w->c[i]) > largest ? fabs(w->c[i]) : largest;
    return largest;
}

/* Also gives cos(phi) at the worst point of each of the three conditions. */
static double instability(const fdm_stencil *unit, double worst[3]) {
    const double *a = unit->at[FDM_NEXT], *b = unit->at[FDM_NOW], *c = unit->at[FDM_BEFORE];
    bool two_levels = fdm_stencil_levels(unit) == 2;
    /* |B| <= |A| for two levels. For three, |B| <= 2|A| always holds if the roots are in the disc,
     * and it is what decides when D vanishes. */
    wave_sum bound = excess(two_levels ? 1 : 4, a, b);
    double missed = -parabola_minimum(&bound, &worst[0]) / ROUNDING;
    if (two_levels)
        return missed;

    wave_sum d = excess(1, a, c), e = {{0}};
    add_product(&e, 1, a, b);
    add_product(&e, -1, b, c);
    missed = fmax(missed, -parabola_minimum(&d, &worst[1]) / ROUNDING);
    double size = largest_coefficient(&d) + largest_coefficient(&e);
    if (size == 0)
        return missed;
    cosine_sum gap = {{0}};
    add_square(&gap, 1, &d);
    add_square(&gap, -1, &e);
    return fmax(missed, -quartic_minimum(&gap, &worst[2]) / (ROUNDING * size));
}

double fdm_instability(const fdm_stencil *stencil) {
    double size = fdm_stencil_size(stencil), worst[3];
    if (!(size > 0 && size < INFINITY))
        return INFINITY;
    fdm_stencil unit = fdm_stencil_normalized(stencil);
    return instability(&unit, worst);
}

bool fdm_near_double_root(const fdm_stencil *stencil, double tolerance) {
    if (fdm_stencil_levels(stencil) == 2)
        return false;
    /* Two roots in the disc sum to modulus 2 only if they coincide on its edge. */
    fdm_stencil unit = fdm_stencil_normalized(stencil);
    wave_sum bound = excess(4, unit.at[FDM_NEXT], unit.at[FDM_NOW]);
    double x = 0;
    return parabola_minimum(&bound, &x) <= tolerance &&
           cabs(fdm_symbol_at(&unit, acos(x)).value[FDM_NEXT]) > 1e-6;
}

bool fdm_is_marginal(const fdm_stencil *stencil) {
    return fdm_near_double_root(stencil, ROUNDING);
}

static double amplification(const fdm_stencil *unit, double phi) {
    fdm_symbol symbol = fdm_symbol_at(unit, phi);
    double complex w = csqrt(fdm_discriminant(&symbol)), b = symbol.value[FDM_NOW];
    double top = fmax(cabs(w - b), cabs(w + b)), bottom = 2 * cabs(symbol.value[FDM_NEXT]);
    if (bottom > 1e-15)
        return top / bottom;
    return top > 1e-7 ? INFINITY : 0; /* 0/0: the neighbouring angles give the limit */
}

/* Pattern search for the peak within `radius` of an angle. */
static double peak_near(const fdm_stencil *unit, double phi, double radius) {
    double best = amplification(unit, phi);
    while (radius > 1e-9) {
        radius /= 2;
        double left = amplification(unit, phi - radius), right = amplification(unit, phi + radius);
        if (fmax(left, right) <= best)
            continue;
        phi += left > right ? -radius : radius;
        best = fmax(left, right);
    }
    return best;
}

double fdm_max_amplification(const fdm_stencil *stencil) {
    const size_t scan = 128;
    const double spacing = M_PI / (double)scan;
    fdm_stencil unit = fdm_stencil_normalized(stencil);
    double worst[4] = {1, 1, 1, 1}, sum = 0;
    bool stable = instability(&unit, worst) <= 1;
    for (size_t point = 0; point < FDM_POINTS; point++)
        sum += unit.point[point];
    if (stable && fabs(sum) <= ROUNDING && fdm_stencil_time_weight(&unit) != 0)
        return 1; /* at phi = 0 */

    /* A narrow peak can slip through the scan, but not past the conditions or a near-zero of A. */
    wave_sum next = excess(1, unit.at[FDM_NEXT], (double[FDM_WIDTH]){0});
    parabola_minimum(&next, &worst[3]);
    double best = 0, before = 0, here = amplification(&unit, 0);
    for (size_t i = 0; i < FDM_COUNT(worst); i++)
        best = fmax(best, peak_near(&unit, acos(worst[i]), spacing));
    for (size_t k = 0; k <= scan; k++) {
        double after = amplification(&unit, (double)(k + 1) * spacing);
        best = fmax(best, here > before * (1 + 1e-12) && here >= after
                              ? peak_near(&unit, (double)k * spacing, 2 * spacing)
                              : here);
        before = here;
        here = after;
    }
    return stable ? fmin(best, 1) : best;
}
