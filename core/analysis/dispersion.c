/* The principal root, followed continuously from g = 1 at phi = 0. What is tracked is the square
 * root w of the discriminant, in steps short enough that its sign is never in doubt. */
#include "analysis/accuracy.h"
#include "analysis/symbol.h"

/* With |w| below this, for weights of size 1, the two roots count as one. */
static const double DOUBLE_ROOT = 3e-5;
static const double SHORTEST_STEP = 1e-12, LONGEST_STEP = M_PI / 32;

typedef struct {
    const fdm_stencil *stencil;
    bool three_levels;
    double threshold;     /* DOUBLE_ROOT, lowered for a scheme whose roots start close together */
    double phi, argument; /* of g, unwrapped */
    double complex g, w;
    /* Slopes by phi, from the last point that was clear of a double root. */
    double complex w_slope, log_slope;
    bool at_double_root;
} branch;

static void settle(branch *b, const fdm_symbol *symbol, double phi, double complex w) {
    const double complex *value = symbol->value, *slope = symbol->slope;
    double complex g = fdm_root(symbol, w);
    if (g != 0 && b->g != 0)
        b->argument += carg(g / b->g);
    b->phi = phi;
    b->g = g;
    b->w = w;
    b->at_double_root = b->three_levels && cabs(w) < b->threshold;
    if (b->at_double_root)
        return;
    b->w_slope = (value[FDM_NOW] * slope[FDM_NOW] -
                  2 * (slope[FDM_NEXT] * value[FDM_BEFORE] + value[FDM_NEXT] * slope[FDM_BEFORE])) /
                 w;
    b->log_slope = -(slope[FDM_NEXT] * g + slope[FDM_NOW] + slope[FDM_BEFORE] / g) / w;
}

static branch start_branch(const fdm_stencil *unit) {
    double w = fdm_stencil_time_weight(unit);
    branch b = {.stencil = unit,
                .three_levels = fdm_stencil_levels(unit) == 3,
                .threshold = fmin(DOUBLE_ROOT, 1e-2 * fabs(w)),
                .g = 1};
    fdm_symbol symbol = fdm_symbol_at(unit, 0);
    settle(&b, &symbol, 0, w);
    return b;
}

/* Past a double root: the root of larger modulus; else the smooth branch; and where neither is
 * smooth, the one that keeps turning the same way. */
static double complex leave_double_root(const branch *b, const fdm_symbol *symbol,
                                        double complex w) {
    double complex one = fdm_root(symbol, w), other = fdm_root(symbol, -w);
    if (fabs(cabs(one) - cabs(other)) > 1e-3 * cabs(one - other))
        return cabs(one) > cabs(other) ? w : -w;
    double alignment = creal(w * conj(b->w_slope));
    if (fabs(alignment) > 0.5 * cabs(w) * cabs(b->w_slope))
        return alignment > 0 ? w : -w;
    return carg(one / other) * b->argument > 0 ? w : -w;
}

/* Moves to phi if that is near enough to be sure of the root and of its argument. */
static bool try_step(branch *b, double phi) {
    fdm_symbol symbol = fdm_symbol_at(b->stencil, phi);
    double complex w = -symbol.value[FDM_NOW];
    bool forced = phi - b->phi <= SHORTEST_STEP;
    if (b->three_levels) {
        double complex discriminant = fdm_discriminant(&symbol);
        w = cabs(discriminant) < 1e-6 * b->threshold * b->threshold ? 0 : csqrt(discriminant);
        if (b->at_double_root) {
            if (!forced && cabs(w) > 8 * b->threshold)
                return false;
            /* While still approaching the double root, the sign is kept. */
            bool approaching = cabs(w) < cabs(b->w) && creal(b->w * conj(b->w_slope)) < 0 &&
                               fabs(creal(w * conj(b->w))) > 0.9 * cabs(w) * cabs(b->w);
            w = approaching ? (creal(w * conj(b->w)) < 0 ? -w : w)
                            : leave_double_root(b, &symbol, w);
        } else {
            if (creal(w * conj(b->w)) < 0)
                w = -w;
            if (!forced && cabs(w - b->w) > 0.5 * cabs(b->w))
                return false;
        }
    }
    if (!forced && creal(fdm_root(&symbol, w) * conj(b->g)) < 0)
        return false;
    settle(b, &symbol, phi, w);
    return true;
}

static void follow(branch *b, double target) {
    /* The bound is for a root that stays double, or undefined, over a whole interval. */
    for (int steps = 0; b->phi < target && steps < 2000; steps++) {
        double step = LONGEST_STEP;
        if (b->three_levels && !b->at_double_root)
            step = fmax(fmin(step, 0.25 * cabs(b->w) / cabs(b->w_slope)), SHORTEST_STEP / 2);
        while (!try_step(b, fmin(b->phi + step, target)))
            step = fmin(step, target - b->phi) / 2;
    }
    if (b->phi < target) {
        b->phi = target;
        b->g = b->argument = NAN;
    }
}

static bool phase_is_off(const branch *b, double sigma) {
    return fabs(-b->argument / (sigma * b->phi) - 1) >= 0.01;
}

static double points_per_wavelength(const fdm_stencil *unit, double sigma) {
    const size_t scan = 256;
    branch good = start_branch(unit), next = good;
    for (size_t k = 1; k <= scan; k++) {
        follow(&next,
               M_PI * (k < scan ? (double)k / (double)scan : 1 - 1e-6)); /* g may vanish at pi */
        if (!phase_is_off(&next, sigma)) {
            good = next;
            continue;
        }
        double bad = next.phi;
        for (int halving = 0; halving < 100 && bad - good.phi > 1e-11 * bad; halving++) {
            next = good;
            follow(&next, (good.phi + bad) / 2);
            if (phase_is_off(&next, sigma))
                bad = next.phi;
            else
                good = next;
        }
        return 2 * M_PI / bad;
    }
    return 2;
}

void fdm_dispersion_curves(const fdm_stencil *stencil, double sigma, fdm_dispersion *out) {
    fdm_stencil unit = fdm_stencil_normalized(stencil);
    branch b = start_branch(&unit);
    for (size_t k = 0; k < FDM_DISPERSION_ANGLES; k++) {
        out->angle[k] = M_PI * (double)(k + 1) / (FDM_DISPERSION_ANGLES + 1);
        follow(&b, out->angle[k]);
        out->amplitude[k] = cabs(b.g);
        out->phase_velocity[k] = -b.argument / (sigma * b.phi);
        out->group_velocity[k] = -cimag(b.log_slope) / sigma;
    }
    out->points_per_wavelength = points_per_wavelength(&unit, sigma);
}

double fdm_dispersion_error(const fdm_stencil *stencil, double sigma, double max_angle) {
    const size_t intervals = 128; /* of Simpson's rule; the integrand is 0 at the first point */
    fdm_stencil unit = fdm_stencil_normalized(stencil);
    branch b = start_branch(&unit);
    double sum = 0;
    for (size_t k = 1; k <= intervals; k++) {
        follow(&b, max_angle * (double)k / (double)intervals);
        double complex gap = b.g - CMPLX(cos(sigma * b.phi), -sin(sigma * b.phi));
        sum += (k == intervals ? 1 : k % 2 ? 4 : 2) * creal(gap * conj(gap));
    }
    return sqrt(sum / (3 * (double)intervals));
}
