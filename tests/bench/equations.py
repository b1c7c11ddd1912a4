"""Lyapunov, Stein and generalised equations, and matrices as text."""

import io
from functools import partial

import numpy as np
import scipy.linalg

import harness
from bench.measure import close_to


def request(equation, **matrices):
    encoded = {name: harness.encode(matrix) for name, matrix in matrices.items()}
    return encoded | {"equation": equation, "encoding": "base64"}


def plant(n):
    """A matrix whose eigenvalues fill the unit disc, and a covariance."""
    a, b = np.random.default_rng(1).standard_normal((2, n, n)) / np.sqrt(n)
    return a, b @ b.T


def lyapunov(bench):
    a, q = plant(1000)
    a -= 1.2 * np.eye(len(a))
    body = request("A X + X A' + Q = 0", A=a, Q=q)
    ours = bench.time("Lyapunov, 1000 × 1000", "sylvester", body)
    peer = partial(scipy.linalg.solve_continuous_lyapunov, a, -q)
    ours.against("solve_continuous_lyapunov", peer, close_to(harness.decode(ours.answer["X"])), 2)


def stein(bench):
    a, q = plant(1000)
    a *= 0.9
    ours = bench.time("Stein, 1000 × 1000", "sylvester", request("A X A' - X + Q = 0", A=a, Q=q))
    peer = partial(scipy.linalg.solve_discrete_lyapunov, a, q)
    ours.against("solve_discrete_lyapunov", peer, close_to(harness.decode(ours.answer["X"])), 2)


def generalised(bench):
    """Twice the size takes 8 times as long if the method is cubic, and 16 if it is quartic."""
    timings = []
    for n in 250, 500:
        a, b, c, d, x = np.random.default_rng(n).standard_normal((5, n, n))
        body = request("A X B + C X D = E", A=a, B=b, C=c, D=d, E=a @ x @ b + c @ x @ d)
        timings.append(bench.time(f"A X B + C X D = E, {n} × {n}", "sylvester", body))
        assert close_to(x)(harness.decode(timings[-1].answer["X"]))
    timings[1].within(10, "itself at half the size", timings[0])


def csv(bench):
    """X = C v, which costs next to nothing once C is read, and depends on every entry."""
    c, file = np.random.default_rng(1).standard_normal((1000, 1000)), io.StringIO()
    np.savetxt(file, c, delimiter=",")
    v, text = np.linspace(1, 2, len(c))[:, None], file.getvalue()
    body = request("X = C V", V=v) | {"C": text}
    ours = bench.time("a CSV of 1000 × 1000", "sylvester", body)
    same = close_to(harness.decode(ours.answer["X"]), 1e-12)
    ours.against("loadtxt", lambda: np.loadtxt(text.splitlines(), delimiter=",") @ v, same, 3)


CASES = [lyapunov, stein, generalised, csv]
