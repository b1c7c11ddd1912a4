"""The same jobs as users would write them with NumPy, SciPy and Numba."""

import numba
import numpy as np
import scipy.linalg
import scipy.optimize
from scipy.linalg.lapack import dgttrf, dgttrs


def wave(x):
    return np.cos(2 * np.pi * x)


def lax_wendroff_weights(s):
    """The new value's weights on its west, centre and east neighbours."""
    return s * (1 + s) / 2, 1 - s * s, -s * (1 - s) / 2


def ends(nx, nt, s):
    t = np.arange(nt + 2) * (s / nx)
    return wave(-t), wave(1 - t)


def l2_error(u, nx, t):
    e = u[1:-1] - wave(np.arange(1, nx) / nx - t)
    return np.sqrt(e @ e / nx)


def numpy_levels(nx, nt, s):
    """Yields levels 1 to nt of Lax-Wendroff, reusing its arrays."""
    west, centre, east = lax_wendroff_weights(s)
    left, right = ends(nx, nt, s)
    u = wave(np.arange(nx + 1) / nx)
    new, term = np.empty_like(u), np.empty(nx - 1)
    for n in range(1, nt + 1):
        inner = np.multiply(u[:-2], west, out=new[1:-1])
        inner += np.multiply(u[1:-1], centre, out=term)
        inner += np.multiply(u[2:], east, out=term)
        new[0], new[-1] = left[n], right[n]
        u, new = new, u
        yield u


def numpy_error(nx, nt, s):
    *_, u = numpy_levels(nx, nt, s)
    return l2_error(u, nx, nt * s / nx)


def numpy_history(nx, nt, s):
    angle, e = 2 * np.pi * np.arange(1, nx) / nx, np.empty(nx - 1)
    history = np.empty(nt)
    for n, u in enumerate(numpy_levels(nx, nt, s)):
        np.cos(np.subtract(angle, 2 * np.pi * (n + 1) * s / nx, out=e), out=e)
        e -= u[1:-1]
        history[n] = np.sqrt(e @ e / nx)
    return history


@numba.njit(fastmath=True)
def step(u, new, west, centre, east):
    for i in range(len(u) - 2):
        new[i + 1] = west * u[i] + centre * u[i + 1] + east * u[i + 2]


@numba.njit
def march(u, left, right, nt, west, centre, east):
    new = np.empty_like(u)
    for n in range(1, nt + 1):
        step(u, new, west, centre, east)
        new[0], new[-1] = left[n], right[n]
        u, new = new, u
    return u


def numba_error(nx, nt, s):
    u = march(wave(np.arange(nx + 1) / nx), *ends(nx, nt, s), nt, *lax_wendroff_weights(s))
    return l2_error(u, nx, nt * s / nx)


def crank_nicolson_error(nx, nt, s):
    q = s / 4
    left, right = ends(nx, nt, s)
    factors = dgttrf(np.full(nx - 2, -q), np.ones(nx - 1), np.full(nx - 2, q))[:5]
    u, b = wave(np.arange(nx + 1) / nx), np.empty(nx - 1)
    for n in range(1, nt + 1):
        np.subtract(u[:-2], u[2:], out=b)
        b *= q
        b += u[1:-1]
        u[0], u[-1] = left[n], right[n]
        b[0] += q * u[0]
        b[-1] -= q * u[-1]
        u[1:-1] = dgttrs(*factors, b, overwrite_b=True)[0]
    return l2_error(u, nx, nt * s / nx)


def band(n, below, on, above):
    return below * np.eye(n, k=-1) + on * np.eye(n) + above * np.eye(n, k=1)


def lax_wendroff_m1(nx, s):
    return -band(nx - 1, *lax_wendroff_weights(s)) * nx / s


def leapfrog_equation(nx, nt, s):
    """M1, M2 and M0, times tau and without level nt + 1."""
    left, right = ends(nx, nt, s)
    m0 = np.zeros((nx - 1, nt))
    m0[0] += s / 2 * left[1:-1]
    m0[-1] -= s / 2 * right[1:-1]
    m0[:, 0] += wave(np.arange(1, nx) / nx) / 2
    return band(nx - 1, -s / 2, 0, s / 2), band(nt, 0.5, 0, -0.5), m0


def leapfrog_extrapolated_error(nx, nt, s):
    m1, m2, m0 = leapfrog_equation(nx, nt, s)
    m2[-2:, -1] += -0.5, 1
    u = scipy.linalg.solve_sylvester(m1, m2, m0)
    return l2_error(np.pad(u[:, -1], 1), nx, nt * s / nx)


def leapfrog_lower_bound(nx, nt, s):
    """With the norms and bounds of the error equation, by dense SVD."""
    m1, m2, m0 = leapfrog_equation(nx, nt, s)
    exact = wave((np.arange(nx + 1) - s * np.arange(nt + 2)[:, None]) / nx)
    u = exact.copy()
    for n in range(1, nt + 1):
        u[n + 1, 1:-1] = u[n - 1, 1:-1] - s * (u[n, 2:] - u[n, :-2])
    m0[:, -1] -= u[-1, 1:-1] / 2
    u, exact = u[1:-1, 1:-1].T, exact[1:-1, 1:-1].T
    f = m1 @ exact + exact @ m2 - m0
    (u1, s1, _), (_, s2, v2t) = np.linalg.svd(m1), np.linalg.svd(m2)
    g = u1.T @ f @ v2t.T
    lower = np.sqrt(np.sum(g**2 / np.add.outer(s1**2, s2**2)) / 2)
    spectral = (s1[0] + s2[0]) * np.linalg.norm(exact) + np.linalg.norm(m0)
    return lower, np.linalg.norm(u - exact), spectral


def stability_limit(nx, nt, s):
    """With the spectra of M1 and M2, and a scan of 400 cfl numbers by 512 angles."""
    for matrix in lax_wendroff_m1(nx, s), band(nt, nx / s, 0, 0):
        np.linalg.eigvals(matrix)
        np.linalg.svd(matrix, compute_uv=False)
    cfl, shift = np.geomspace(0.01, 100, 400), np.exp(1j * np.linspace(0, np.pi, 512))
    g = np.column_stack(lax_wendroff_weights(cfl)) @ [1 / shift, np.ones(512), shift]
    return cfl[np.abs(g).max(axis=1) <= 1 + 1e-9].max()


def tuned_pulse_error(nx, nt, s, target):
    """Nelder-Mead over the second-order six-point schemes, from Lax-Wendroff.

    It is restarted only while its converged value is still above `target`.
    """
    x = np.arange(nx) / nx
    start, exact = (np.exp(-200 * ((x - t) % 1 - 0.5) ** 2) for t in (0, nt * s / nx))
    j, k = np.tile([-1, 0, 1], 2), np.repeat([1, 0], 3)
    free = scipy.linalg.null_space([(j - s * k) ** q for q in range(3)] + [k])
    origin = np.array([0, 1, 0, *(-w for w in lax_wendroff_weights(s))])
    shifts = np.array([np.roll(np.eye(nx), offset, axis=1) for offset in (-1, 0, 1)])
    waves = np.exp(1j * np.outer(np.linspace(0, np.pi, 128), [-1, 0, 1]))

    def error(coordinates):
        new, old = (origin + free @ coordinates).reshape(2, 3)
        growth = np.abs(waves @ old / (waves @ new)).max()
        if growth > 1 + 1e-12:
            return growth
        g = -scipy.linalg.solve(np.tensordot(new, shifts, 1), np.tensordot(old, shifts, 1))
        u = start
        for _ in range(nt):
            u = g @ u
        return np.linalg.norm(u - exact) / np.sqrt(nx)

    best = np.zeros(free.shape[1])
    for size in np.tile([0.1, 0.01, 0.001], 10):
        simplex = best + size * np.vstack([np.zeros(len(best)), np.eye(len(best))])
        found = scipy.optimize.minimize(
            error, best, method="Nelder-Mead", options={"initial_simplex": simplex}
        )
        best = found.x
        if found.fun <= target:
            break
    return found.fun
