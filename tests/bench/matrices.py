"""The matrix equation, the error equation, singular values and large answers."""

import json
from functools import partial

import numpy as np
import scipy.linalg

import harness
from bench import marching
from bench.measure import close_to

CFL = 0.9


def band(n, below, on, above):
    return below * np.eye(n, k=-1) + on * np.eye(n) + above * np.eye(n, k=1)


def cosine(nx, nt):
    """The default solution at all nodes, a row for each of the levels 0 to nt + 1."""
    return np.cos(2 * np.pi * (np.arange(nx + 1) - CFL * np.arange(nt + 2)[:, None]) / nx)


def equation(scheme, exact):
    """M1, M2 and M0, times tau and without level nt + 1; and the weights that give them."""
    before, now, after = {
        "leapfrog": (-0.5, np.array([-CFL / 2, 0, CFL / 2]), 0.5),
        "lax-wendroff": (0, -np.array(marching.lax_wendroff(CFL)), 1),
    }[scheme]
    m0 = np.zeros(exact[1:-1, 1:-1].T.shape)
    m0[0] -= now[0] * exact[1:-1, 0]
    m0[-1] -= now[2] * exact[1:-1, -1]
    m0[:, 0] -= before * exact[0, 1:-1]
    return band(len(m0), *now), band(m0.shape[1], after, 0, before), m0, (before, now, after)


def extrapolated_error(nx, nt):
    exact = cosine(nx, nt)
    m1, m2, m0, _ = equation("leapfrog", exact)
    m2[-2:, -1] += -0.5, 1
    u = scipy.linalg.solve_sylvester(m1, m2, m0)
    return np.linalg.norm(u[:, -1] - exact[nt, 1:-1]) / np.sqrt(nx)


def error_bounds(scheme, nx, nt):
    """The lower bound, the error and the spectral bound, by dense SVD."""
    exact = cosine(nx, nt)
    m1, m2, m0, (before, now, after) = equation(scheme, exact)
    u = exact.copy()
    for n in range(1 if before else 0, nt + 1):
        u[n + 1, 1:-1] = -(before * u[n - 1, 1:-1] + np.correlate(u[n], now)) / after
    m0[:, -1] -= after * u[-1, 1:-1]
    u, exact = u[1:-1, 1:-1].T, exact[1:-1, 1:-1].T
    f = m1 @ exact + exact @ m2 - m0
    (u1, s1, _), (_, s2, v2t) = np.linalg.svd(m1), np.linalg.svd(m2)
    squares = np.add.outer(s1**2, s2**2)
    kept = squares > 1e-24 * squares.max()
    lower = np.sqrt(np.sum((u1.T @ f @ v2t.T)[kept] ** 2 / squares[kept]) / 2)
    spectral = (s1[0] + s2[0]) * np.linalg.norm(exact) + np.linalg.norm(m0)
    return lower, np.linalg.norm(u - exact), spectral


def singular_values(bench):
    body = {"scheme": "lax-wendroff", "nx": 2001, "nt": 4, "include": "singular_values"}
    ours = bench.time("singular values, m = 2000", "solve", body)
    peer = partial(scipy.linalg.svdvals, band(2000, *marching.lax_wendroff(CFL)) * 2001 / CFL)
    ours.against("svdvals", peer, close_to(ours.answer["singular_values"]["M1"], 1e-10), 8)


def large_answer(bench):
    wave = marching.Wave(1001, 1000)
    body = wave.request | {"scheme": "lax-wendroff", "include": "U"}
    ours = bench.time("U of 10⁶ numbers as JSON", "solve", body)
    setting = wave.start(1, 1), wave.ends(1, 1), wave.nt, marching.lax_wendroff(CFL), 1
    levels = [level.copy() for level in marching.numpy_levels(*setting, marching.by_slices)]
    same = close_to(ours.answer["matrices"]["U"], 1e-10)
    peer = partial(json.dumps, np.transpose(levels).tolist())
    ours.against("json.dumps", peer, lambda text: same(json.loads(text)), 5)


def final_level(bench):
    for nx, nt, target in (1000, 1000, 10), (2000, 100, 50):
        body = {"scheme": "leapfrog", "nx": nx, "nt": nt, "final_level": "extrapolated"}
        ours = bench.time(f"leapfrog, extrapolated, {nx} × {nt}", "solve", body)
        same = close_to(ours.answer["error_norms"]["l2"], 1e-5)
        ours.against("solve_sylvester", partial(extrapolated_error, nx, nt), same, target)


def dense_sylvester(bench):
    a, b, c = np.random.default_rng(1).standard_normal((3, 1000, 1000))
    body = dict(zip("ABC", map(harness.encode, (a, b, c)), strict=True), encoding="base64")
    ours = bench.time("dense Sylvester, 1000 × 1000, base64", "sylvester", body)
    same = close_to(harness.decode(ours.answer["X"]))
    ours.against("solve_sylvester", partial(scipy.linalg.solve_sylvester, a, b, c), same, 2)


def error_equation(bench):
    for scheme, target in ("leapfrog", 2), ("lax-wendroff", 3):
        body = {"scheme": scheme, "nx": 2000, "nt": 500}
        ours = bench.time(f"error, {scheme}, 2000 × 500", "error", body, baseline=target == 2)
        answer = ours.answer
        spectral = answer["spectral_bound"] * answer["grid"]["tau"]
        figures = np.array([answer["lower_bound"], answer["norms"]["E"], spectral])
        same = partial(np.allclose, b=figures, rtol=1e-5, atol=0)
        ours.against("NumPy SVD", partial(error_bounds, scheme, 2000, 500), same, target)


CASES = [singular_values, large_answer, final_level, dense_sylvester, error_equation]
