"""What the stepping peers share: the data, and the loops as NumPy's and Numba's users write them.

All of them run on one core. An array holds the unknowns, between the nodes that the ends supply.
"""

import numba
import numpy as np
from scipy.linalg import lapack


class Wave:
    """A cosine so short that a scheme's error is far above rounding."""

    def __init__(self, nx, nt, cfl=0.9, periodic=False, points_per_wave=100):
        self.nx, self.nt, self.cfl, self.periodic = nx, nt, cfl, periodic
        self.angle = 2 * np.pi / points_per_wave
        self.size = f"{nx:,} × {nt:,}"
        self.request = {
            "nx": nx,
            "nt": nt,
            "cfl": cfl,
            "initial": f"cos({nx * self.angle!r}*x)",
            "boundary": "periodic" if periodic else "exact",
        }

    def exact(self, nodes, level):
        return np.cos(self.angle * (nodes - self.cfl * level))

    def nodes(self, left=0, right=0):
        return np.arange((0 if self.periodic else 1) - left, self.nx + right)

    def ends(self, left, right, parts=1):
        """The supplied nodes' values, a row for each part of a step; no rows on a ring."""
        nodes = np.r_[1 - left : 1, self.nx : self.nx + right]
        count = 0 if self.periodic else parts * self.nt + 1
        return self.exact(nodes, np.arange(count)[:, None] / parts)

    def start(self, left, right):
        return self.exact(self.nodes(left, right), 0)

    def error(self, unknowns):
        e = unknowns - self.exact(self.nodes(), self.nt)
        return np.sqrt(e @ e / self.nx)


def set_ends(u, ends, row, left, right):
    if len(ends):
        u[:left], u[-right:] = ends[row, :left], ends[row, left:]
    else:
        u[:left], u[-right:] = u[-right - left : -right], u[left : left + right]


@numba.njit
def set_ends_compiled(u, ends, row, left, right):
    m = len(u) - left - right
    for i in range(left):
        u[i] = ends[row, i] if len(ends) else u[m + i]
    for i in range(right):
        u[left + m + i] = ends[row, left + i] if len(ends) else u[left + i]


def by_slices(u, weights, out, term):
    np.multiply(u[: len(out)], weights[0], out=out)
    for j in range(1, len(weights)):
        out += np.multiply(u[j : j + len(out)], weights[j], out=term)


def by_correlation(u, weights, out, _):
    out[:] = np.correlate(u, weights)


NUMPY_WAYS = by_slices, by_correlation


def numpy_levels(u, ends, nt, weights, left, way):
    """Yields the unknowns of levels 1 to nt of an explicit two-level scheme, reusing its arrays."""
    right = len(weights) - 1 - left
    new, term, weights = np.empty_like(u), np.empty(len(u) - left - right), np.array(weights)
    for n in range(1, nt + 1):
        way(u, weights, new[left:-right], term)
        set_ends(new, ends, n, left, right)
        u, new = new, u
        yield u[left:-right]


@numba.njit(fastmath=True)
def step(u, out, weights):
    """The weights are a tuple, so their loop is unrolled and the other is vectorised."""
    for i in range(len(out)):
        total = 0.0
        for j in range(len(weights)):
            total += weights[j] * u[i + j]
        out[i] = total


@numba.njit
def numba_march(u, ends, nt, weights, left):
    right, new = len(weights) - 1 - left, np.empty_like(u)
    for n in range(1, nt + 1):
        step(u, new[left:-right], weights)
        set_ends_compiled(new, ends, n, left, right)
        u, new = new, u
    return u[left:-right]


def dgttrs(m, below, on, above):
    """A function that solves with this tridiagonal matrix, factored once."""
    factors = lapack.dgttrf(np.full(m - 1, below), np.full(m, on), np.full(m - 1, above))[:5]
    return lambda b: lapack.dgttrs(*factors, b, overwrite_b=True)[0]


def dpttrs(m, below, on, _):
    """The same for a symmetric positive definite one."""
    factors = lapack.dpttrf(np.full(m, on), np.full(m - 1, below))[:2]
    return lambda b: lapack.dpttrs(*factors, b, overwrite_b=True)[0]


def dgbtrs(m, *weights):
    """The same for a band with as many diagonals above as below."""
    reach = len(weights) // 2
    band = np.outer([0] * reach + list(weights[::-1]), np.ones(m))
    factors, pivots, _ = lapack.dgbtrf(band, reach, reach)
    return lambda b: lapack.dgbtrs(factors, reach, reach, b, pivots, overwrite_b=True)[0]


def implicit_march(u, ends, new, old, solver):
    """Steps new * u(n+1) = old * u(n) between given ends, and returns the last unknowns."""
    reach = len(new) // 2
    solve = solver(len(u) - 2 * reach, *new)
    left = np.array([np.r_[np.zeros(i), new[: reach - i]] for i in range(reach)])
    right = np.array([np.r_[new[-1 - i :], np.zeros(reach - 1 - i)] for i in range(reach)])
    for values in ends[1:]:
        b = np.correlate(u, old)
        u[:reach], u[-reach:] = values[:reach], values[reach:]
        b[:reach] -= left @ values[:reach]
        b[-reach:] -= right @ values[reach:]
        u[reach:-reach] = solve(b)
    return u[reach:-reach]


def lax_wendroff(s):
    """The new value's weights on nodes -1 to 1."""
    return s * (1 + s) / 2, 1 - s * s, -s * (1 - s) / 2


def quickest(s):
    """The same on nodes -2 to 1."""
    (west, centre, east), q = lax_wendroff(s), s * (1 - s * s) / 6
    return -q, west + 3 * q, centre - 3 * q, east + q
