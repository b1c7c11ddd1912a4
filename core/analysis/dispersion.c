#include "analysis/dispersion.h"

#include "analysis/principal_root.h"

#include <float.h>

/* The error that `points_per_wavelength` stands for. */
static const double ONE_PERCENT = 0.01;
/* A scheme that is off even here, as a decay can make it, resolves no wave. */
static const double LONGEST_WAVE = 1e-12;

typedef enum { PHASE, AMPLITUDE } wave_error;

double fdm_dispersion_angle(size_t k) {
    return M_PI * (double)(k + 1) / (FDM_DISPERSION_ANGLES + 1);
}

static double exact_amplitude(const fdm_symbol *symbol, double phi) {
    double damping = symbol->diffusion_number * phi * phi + symbol->decay_number;
    return damping == 0 ? 1 : exp(-damping);
}

/* The share by which the phase velocity is off, or the amplitude after one period. `start` is |g|^2
 * at phi = 0. */
static double error_of(const fdm_principal_root *root, wave_error kind, double start) {
    const fdm_symbol *symbol = root->symbol;
    double phi = root->phi;
    if (kind == PHASE)
        return fabs(-root->argument / (symbol->sigma * phi) - 1);
    double loss = log(fdm_abs2(root->g) / start) / 2 + symbol->diffusion_number * phi * phi;
    /* The many steps of a long wave's period would magnify even rounding. */
    if (fabs(loss) < 8 * DBL_EPSILON)
        return 0;
    return fabs(expm1(loss * 2 * M_PI / (fabs(symbol->sigma) * phi)));
}

/* In points per wavelength, where the error first reaches the tolerance. */
static double resolution(const fdm_symbol *symbol, wave_error kind, double tolerance) {
    const size_t scan = 256;
    fdm_principal_root good, next;
    fdm_start_principal_root(symbol, &good);
    double start = fdm_abs2(good.g);
    for (size_t k = 1; k <= scan; k++) {
        next = good;
        /* g may vanish at pi itself. */
        fdm_follow_principal_root(&next, M_PI * (k < scan ? (double)k / (double)scan : 1 - 1e-6));
        if (!(error_of(&next, kind, start) >= tolerance)) {
            good = next;
            continue;
        }
        double bad = next.phi;
        while (bad - good.phi > 1e-11 * bad) {
            if (bad < LONGEST_WAVE)
                return INFINITY;
            next = good;
            fdm_follow_principal_root(&next, (good.phi + bad) / 2);
            if (error_of(&next, kind, start) >= tolerance)
                bad = next.phi;
            else
                good = next;
        }
        return 2 * M_PI / bad;
    }
    return 2;
}

void fdm_dispersion_curves(const fdm_symbol *symbol, double wave_tolerance, fdm_dispersion *out) {
    fdm_principal_root root;
    fdm_start_principal_root(symbol, &root);
    out->travels = symbol->sigma != 0;
    double sigma = out->travels ? symbol->sigma : NAN;
    for (size_t k = 0; k < FDM_DISPERSION_ANGLES; k++) {
        double phi = out->angle[k] = fdm_dispersion_angle(k);
        fdm_follow_principal_root(&root, phi);
        out->amplitude[k] = cabs(root.g);
        out->exact_amplitude[k] = exact_amplitude(symbol, phi);
        out->phase_velocity[k] = -root.argument / (sigma * phi);
        out->group_velocity[k] = isnan(root.argument) ? NAN : -cimag(root.log_slope) / sigma;
    }
    out->points_per_wavelength = out->phase_resolution = out->amplitude_resolution = NAN;
    if (!out->travels)
        return;
    out->points_per_wavelength = resolution(symbol, PHASE, ONE_PERCENT);
    out->phase_resolution = wave_tolerance == ONE_PERCENT
                                ? out->points_per_wavelength
                                : resolution(symbol, PHASE, wave_tolerance);
    out->amplitude_resolution = resolution(symbol, AMPLITUDE, wave_tolerance);
}

double fdm_dispersion_error(const fdm_symbol *symbol, double max_angle) {
    const size_t intervals = 128; /* of Simpson's rule */
    fdm_principal_root root;
    fdm_start_principal_root(symbol, &root);
    double sum = 0;
    for (size_t k = 0; k <= intervals; k++) {
        double phi = max_angle * (double)k / (double)intervals, delay = symbol->sigma * phi;
        fdm_follow_principal_root(&root, phi);
        double complex gap = root.g - exact_amplitude(symbol, phi) * CMPLX(cos(delay), -sin(delay));
        sum += (k == 0 || k == intervals ? 1 : k % 2 ? 4 : 2) * fdm_abs2(gap);
    }
    return sqrt(sum / (3 * (double)intervals));
}
