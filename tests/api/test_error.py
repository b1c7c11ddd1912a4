import numpy as np
import pytest

from contract import warnings
from reference import Problem, assert_close

FINAL_LEVELS = ["marched", "exact", "extrapolated", "zero"]
PARTS = ["F", "E1", "E2", "E_min", "U1", "V1", "U2", "V2", "singular_values", "minimum_norm"]
norm = np.linalg.norm


@pytest.mark.parametrize("seed", range(400, 460))
def test_the_decoupling_is_the_pair_of_least_norm(server, seed):
    p = Problem(seed, FINAL_LEVELS[seed % 4], seed % 3 != 0, sizes=(3, 9))
    answer = server.answer("error", p.request | {"include": PARTS})
    matrices, norms = {name: np.array(m) for name, m in answer["matrices"].items()}, answer["norms"]
    assert_close(matrices["F"], p.f)
    assert norms["truncation"] == pytest.approx(
        norm(Problem(seed, "exact", seed % 3 != 0, sizes=(3, 9)).f), 1e-8
    )
    for k, matrix in ("1", p.m1), ("2", p.m2):
        assert_close(
            matrices["U" + k] * answer["singular_values"]["M" + k] @ matrices["V" + k].T, matrix
        )
    both = np.hstack([p.space, p.time])
    if np.linalg.cond(both) < 1e5:
        pair = np.linalg.pinv(both) @ -p.f.ravel("F")
        assert_close(np.append(matrices["E1"].ravel("F"), matrices["E2"].ravel("F")), pair, 1e-6)
        assert answer["lower_bound"] == pytest.approx(norm(pair) / np.sqrt(2), 1e-6)
    if np.linalg.cond(p.operator) < 1e8:
        assert_close(
            matrices["E_min"].ravel("F"), np.linalg.solve(p.operator, -p.f.ravel("F")), 1e-6
        )
        assert norms["E"] == pytest.approx(answer["minimum_norm"]["norm"], 1e-6)
    assert norms["E"] is None or answer["lower_bound"] <= norms["E"] * (1 + 1e-9)
    if seed % 3 != 0:
        spectral = (norm(p.m1, 2) + norm(p.m2, 2)) * norm(p.u_exact) + norm(p.m0)
        assert norms["F11"] <= answer["spectral_bound"] == pytest.approx(spectral)


def test_the_published_bounds_are_as_printed(server):
    answer = server.answer(
        "error", {"scheme": "lax", "nx": 9, "nt": 4, "cfl": 0.5, "initial": "1+x"}
    )
    p, q, tau, norms = 1.5, -0.5, 0.5 / 9, answer["norms"]
    assert answer["published_lax_bound"] == pytest.approx(
        (p * p + 4 * q * q) * 16 + 2 * np.hypot(p, q) + 2 * np.sqrt(2)
    )
    sizes = (2 * np.hypot(0.25, 0.75) + np.sqrt(2)) / tau
    assert answer["published_bound"] == pytest.approx(
        np.sqrt(32) * (norms["U_exact"] * sizes + norms["M0"])
    )


def test_a_singular_equation_leaves_only_e_null(server):
    body = {"scheme": "lax", "nx": 40, "nt": 20, "final_level": "exact", "include": "E"}
    answer = server.answer("error", body)
    assert (answer["norms"]["E"], answer["matrices"]["E"], warnings(answer)) == (
        None,
        None,
        {"singular"},
    )
    assert answer["norms"]["F"] == answer["norms"]["truncation"] > 0
    server.refusal("error", body, "not-acceptable", Accept="text/csv")


def test_failed_marching_is_the_problem(server):
    server.refusal("error", {"scheme": "lax", "nx": 20, "nt": 2000, "cfl": 3}, "overflow")
