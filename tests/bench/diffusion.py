"""The heat equation, and a tracer with a source."""

from functools import partial

import numba
import numpy as np

from bench import marching
from bench.measure import close_to

NX = 20_000


def heat_error(nt, d, wavenumbers, solver):
    def exact(x, t):
        return sum(np.exp(-k * k * t) * np.cos(k * x) for k in wavenumbers)

    x, t = np.arange(NX + 1) / NX, np.arange(nt + 1) * d / NX**2
    half, one = d / 2 * np.array([1, -2, 1]), np.array([0, 1, 0])
    ends = exact(x[[0, -1]], t[:, None])
    u = marching.implicit_march(exact(x, 0), ends, one - half, one + half, solver)
    return np.linalg.norm(u - exact(x[1:-1], t[-1])) / np.sqrt(NX)


def heat(bench):
    """One wave decays by 1/e over the run. The other is too short to resolve, and sets an error."""
    nt = 2_000
    for d in 1, 1000:
        wavenumbers = NX / np.sqrt(d * nt), 1.5 * NX
        body = {"scheme": "crank-nicolson", "velocity": 0, "diffusion": 1, "nx": NX, "nt": nt}
        body["diffusion_number"] = d
        body["solution"] = " + ".join(f"exp(-{k * k:.17g}*t)*cos({k:.17g}*x)" for k in wavenumbers)
        case = f"Crank-Nicolson, heat, diffusion number {d}, {NX:,} × {nt:,}"
        ours = bench.time(case, "solve", body, one_core=True)
        same = close_to(ours.answer["error_norms"]["l2"])
        peer = partial(heat_error, nt, d, wavenumbers)
        ours.against("SciPy dgttrs", partial(peer, marching.dgttrs), same, 15)
        ours.against("SciPy dpttrs", partial(peer, marching.dpttrs), same, None)


def numpy_tracer(way, u, shape, strengths, weights):
    new, term, weights = np.zeros_like(u), np.empty_like(shape), np.array(weights)
    for strength in strengths.tolist():
        inner = new[1:-1]
        way(u, weights, inner, term)
        inner += np.multiply(shape, strength, out=term)
        u, new = new, u
    return u


@numba.njit(fastmath=True)
def tracer_step(u, out, shape, strength, w):
    for i in range(len(out)):
        out[i] = w[0] * u[i] + w[1] * u[i + 1] + w[2] * u[i + 2] + strength * shape[i]


@numba.njit
def numba_tracer(u, shape, strengths, weights):
    new = np.zeros_like(u)
    for strength in strengths:
        tracer_step(u, new[1:-1], shape, strength, weights)
        u, new = new, u
    return u


def tracer(march, nt, s, d, rows):
    """The source's part in x is computed once."""
    x, tau = np.arange(NX + 1) / NX, s / NX
    u = np.pad(np.sin(20 * np.pi * x[1:-1]), 1)
    weights = d + s / 2, 1 - 2 * d, d - s / 2
    u = march(u, np.sin(3 * x[1:-1]), tau * np.exp(-tau * np.arange(nt)), weights)
    return u[np.rint(np.array(rows) * NX).astype(int)]


def source(bench):
    nt, s, d = 10_000, 0.5, 0.3
    body = {"scheme": "ftcs", "velocity": 1, "diffusion": d / s / NX, "source": "sin(3*x)*exp(-t)"}
    body |= {"nx": NX, "nt": nt, "cfl": s, "initial": "sin(20*pi*x)"}
    body |= {"boundary": {"left": 0, "right": 0}, "include": "final", "max_rows": 64}
    ours = bench.time(f"FTCS with a source, {NX:,} × {nt:,}", "solve", body, one_core=True)
    final = ours.answer["final"]
    peer, same = partial(tracer, nt=nt, s=s, d=d, rows=final["x"]), close_to(final["u"], 1e-9)
    ways = [partial(peer, partial(numpy_tracer, way)) for way in marching.NUMPY_WAYS]
    ours.against("NumPy", ways, same, 6)
    ours.against("Numba", partial(peer, numba_tracer), same, 1.5)


CASES = [heat, source]
