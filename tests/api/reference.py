"""The matrix equation built densely from its definition, sharing nothing with the service."""

import numpy as np

NAMES = [["eta", "gamma", "vartheta"], ["epsilon", "beta", "delta"], ["theta", "alpha", "zeta"]]
SIX = ["alpha", "beta", "delta", "epsilon", "zeta", "theta"]
PULSE = "exp(-200*(x-0.5)^2)"


def catalogue(name, s):
    """Weights times tau for c > 0, as rows for the levels n - 1, n and n + 1."""
    none, one = [0, 0, 0], [0, 1, 0]
    return np.array(
        {
            "upwind": [none, [-s, s - 1, 0], one],
            "lax": [none, [-(s + 1) / 2, 0, (s - 1) / 2], one],
            "lax-wendroff": [none, [-s * (1 + s) / 2, s * s - 1, s * (1 - s) / 2], one],
            "leapfrog": [[0, -0.5, 0], [-s / 2, 0, s / 2], [0, 0.5, 0]],
            "crank-nicolson": [none, [-s / 4, -1, s / 4], [-s / 4, 1, s / 4]],
            "ftcs": [none, [-s / 2, -1, s / 2], one],
            "btcs": [none, [0, -1, 0], [-s / 2, 1, s / 2]],
            "box": [none, [-(1 + s) / 2, (s - 1) / 2, 0], [(1 - s) / 2, (1 + s) / 2, 0]],
            "upwind-leapfrog": [[-0.5, 0, 0], [0.5 - s, s - 0.5, 0], [0, 0.5, 0]],
        }[name],
        float,
    )


ORDERS = {
    "upwind": 1,
    "lax": 1,
    "lax-wendroff": 2,
    "leapfrog": 2,
    "crank-nicolson": 2,
    "btcs": 1,
    "box": 2,
    "upwind-leapfrog": 2,
}


def as_scheme(weights):
    return {NAMES[k][j]: float(weights[k][j]) for k in range(3) for j in range(3)}


def as_weights(coefficients):
    return np.array([[coefficients[name] for name in row] for row in NAMES], float)


def roots(weights, angles):
    """Both amplification factors at each angle; the second is 0 for two levels."""
    c, b, a = weights @ np.exp(1j * np.outer([-1, 0, 1], angles))
    w = np.sqrt(b * b - 4 * a * c)
    return np.array([(-b + w) / (2 * a), (-b - w) / (2 * a)])


def consistent_weights(rng, sigma, order, points):
    """Random weights on these points of the flattened stencil, of at least this order."""
    k, j = (offsets.ravel()[points] for offsets in np.mgrid[-1:2, -1:2])
    rows = np.array([(j - sigma * k) ** q for q in range(order + 1)] + [k])
    guess = rng.normal(0, 0.3, len(k)) + (k == 1) * (j == 0)
    weights = np.zeros(9)
    weights[points] = guess + np.linalg.pinv(rows) @ (np.eye(len(rows))[-1] - rows @ guess)
    return weights.reshape(3, 3)


def initial(x):
    return np.sin(3 * x + 0.4) + 0.3 * x


def end_formula(t):
    return np.cos(2 * t) - 0.2


class Problem:
    """A random problem, with its request and its dense equation."""

    def __init__(self, seed, final_level="marched", sylvester=False, sizes=(3, 12)):
        rng = np.random.default_rng(seed)
        self.nx, self.nt = int(rng.integers(*sizes)), int(rng.integers(2, 9))
        self.c, self.length = rng.choice([-1, 1]) * rng.uniform(0.5, 2), rng.uniform(0.5, 3)
        self.cfl, self.h = rng.uniform(0.2, 1.3), self.length / self.nx
        self.tau, self.final_level = self.cfl * self.h / abs(self.c), final_level
        self.request = {
            "nx": self.nx,
            "nt": self.nt,
            "cfl": self.cfl,
            "velocity": self.c,
            "length": self.length,
            "initial": "sin(3*x+0.4)+0.3*x",
            "final_level": final_level,
        }
        self.choose_scheme(rng, sylvester)
        self.choose_boundary(rng, sylvester)
        self.start = rng.choice(["exact", "upwind", "box"])
        self.request["start"] = self.start
        self.nodes = np.arange(0 if self.periodic else 1, self.nx)
        self.m = len(self.nodes)
        self.assemble()

    def named(self, name):
        return catalogue(name, self.cfl)[:, :: int(np.sign(self.c))] / self.tau

    def choose_scheme(self, rng, sylvester):
        if rng.random() < 0.4:
            name = rng.choice(list(ORDERS)[:4] if sylvester else list(ORDERS))
            self.request["scheme"], self.weights, self.box_scale = name, self.named(name), 1
            return
        self.weights = rng.uniform(-1, 1, (3, 3)) * (rng.random((3, 3)) < 0.8)
        self.weights[0] *= rng.random() < 0.7
        self.weights[2, 1] = rng.uniform(1.2, 3)
        if sylvester:
            self.weights[::2, ::2] = 0
        self.request["scheme"] = as_scheme(self.weights)
        self.box_scale = self.tau * (self.weights[2] - self.weights[0]).sum()

    def choose_boundary(self, rng, sylvester):
        self.periodic = rng.random() < 0.3
        self.ends, self.inflow = ["exact", "exact"], int(self.c < 0)
        self.request["boundary"] = "periodic"
        if self.periodic:
            return
        data = ["exact", "cos(2*t)-0.2", "samples"]
        self.ends[self.inflow] = rng.choice(data)
        self.ends[1 - self.inflow] = rng.choice(
            data + ["extrapolated"] + ([] if sylvester else ["outflow"] * 2)
        )
        self.samples = rng.uniform(-1, 1, self.nt + 1)
        sent = [self.samples.tolist() if end == "samples" else end for end in self.ends]
        self.request["boundary"] = dict(zip(["left", "right"], sent, strict=True))

    def given(self, end, t):
        if self.ends[end] != "samples":
            return end_formula(t)
        extended = np.append(self.samples, 2 * self.samples[-1] - self.samples[-2])
        return np.interp(t / self.tau, np.arange(self.nt + 2), extended)

    def exact(self, level, nodes=None):
        x, t = self.h * (self.nodes if nodes is None else nodes), level * self.tau
        if self.periodic:
            return initial((x - self.c * t) % self.length)
        if self.ends[self.inflow] == "exact":
            return initial(x - self.c * t)
        entered = t - abs(x - self.inflow * self.length) / abs(self.c)
        return np.where(entered > 0, self.given(self.inflow, entered), initial(x - self.c * t))

    def end_value(self, end, level):
        if level == self.nt + 1 and self.final_level == "zero":
            return 0
        if level == self.nt + 1 and self.final_level == "extrapolated":
            return 2 * self.end_value(end, self.nt) - self.end_value(end, self.nt - 1)
        return (
            self.exact(level, end * self.nx)
            if self.ends[end] == "exact"
            else self.given(end, level * self.tau)
        )

    def levels(self, weights, box_scale):
        """A-, A0 and A+, and b as a function of the level."""
        wide = np.zeros((3, self.m, self.m + 2))
        for i in range(self.m):
            wide[:, i, i : i + 3] = weights
        for end, (row, outer, inward) in enumerate([(0, 0, 1), (-1, -1, -1)]):
            weight = wide[:, row, outer].copy()
            if self.periodic:
                wide[:, row, -2 if end == 0 else 1] += weight
            elif self.ends[end] == "extrapolated":
                wide[:, row, outer + inward] += 2 * weight
                wide[:, row, outer + 2 * inward] -= weight
            elif self.ends[end] == "outflow":
                wide[:, row, slice(0, 3) if end == 0 else slice(-3, None)] = box_scale * self.named(
                    "box"
                )
        data = [
            end
            for end in (0, 1)
            if not self.periodic and self.ends[end] not in ("extrapolated", "outflow")
        ]

        def b(n):
            terms = (
                wide[k, :, -end] * self.end_value(end, n + k - 1) for end in data for k in range(3)
            )
            return sum(terms, np.zeros(self.m))

        return wide[:, :, 1:-1], b

    def march(self):
        """Levels 1 to nt + 1."""
        (before, now, after), u = self.a, [np.zeros(self.m), self.exact(0)]
        if self.weights[0].any() and self.start == "exact":
            u.append(self.exact(1))
        elif self.weights[0].any():
            (_, first_now, first_after), b = self.levels(self.named(self.start), 1)
            u.append(np.linalg.solve(first_after, -first_now @ u[1] - b(0)))
        for n in range(len(u) - 2, self.nt + 1):
            u.append(np.linalg.solve(after, -before @ u[-2] - now @ u[-1] - self.b(n)))
        return np.array(u[2:]).T

    def assemble(self):
        self.a, self.b = self.levels(self.weights, self.box_scale)
        before, self.m1, after = self.a
        self.s, self.n = np.eye(self.nt, k=-1), np.eye(self.nt, k=1)
        if self.final_level == "extrapolated":
            self.s[-2:, -1] = -1, 2
        self.m2 = self.weights[2, 1] * self.s + self.weights[0, 1] * self.n
        self.u_exact = np.array([self.exact(n) for n in range(1, self.nt + 1)]).T
        self.m0 = -np.array([self.b(n) for n in range(1, self.nt + 1)]).T
        self.m0[:, 0] -= before @ self.exact(0)
        if self.final_level in ("marched", "exact"):
            self.m0[:, -1] -= after @ (
                self.march()[:, -1] if self.final_level == "marched" else self.exact(self.nt + 1)
            )
        self.space = np.kron(np.eye(self.nt), self.m1)
        self.time = np.kron(self.s.T, after) + np.kron(self.n.T, before)
        self.operator = self.space + self.time
        self.f = self.unstack(self.operator @ self.u_exact.ravel("F")) - self.m0

    def unstack(self, vector):
        return vector.reshape(self.m, self.nt, order="F")

    def l_of(self, u):
        return self.unstack(self.time @ u.ravel("F")) - u @ self.m2


def assert_close(got, want, tolerance=1e-10, floor=1e-13):
    """Relative to the largest entry."""
    got, want = np.array(got), np.array(want)
    assert got.shape == want.shape
    assert np.abs(got - want).max() <= tolerance * np.abs(want).max() + floor
