"""The default-size solve as a Flask service."""

import numpy as np
from flask import Flask, request

app = Flask(__name__)


@app.post("/v1/solve")
def solve():
    body = request.get_json(force=True)
    nx, s = int(body.get("nx", 100)), float(body.get("cfl", 0.9))
    nt, h = int(body.get("nt", nx)), 1 / nx
    weights = np.array([s * (1 + s) / 2, 1 - s * s, -s * (1 - s) / 2])
    x, t = np.arange(nx + 1) * h, np.arange(1, nt + 1) * s * h
    u = np.cos(2 * np.pi * x)
    for end in np.cos(2 * np.pi * t).tolist():
        u[1:-1] = np.correlate(u, weights)
        u[0] = u[-1] = end
    e = np.abs(u - np.cos(2 * np.pi * (x - t[-1])))
    return {
        "scheme": {"name": body["scheme"], "coefficients": (-weights / (s * h)).tolist()},
        "grid": {"nx": nx, "nt": nt, "h": h, "tau": s * h, "cfl": s, "t_end": t[-1]},
        "stable": s <= 1,
        "error_norms": {"l1": h * e.sum(), "l2": np.sqrt(h * (e @ e)), "linf": e.max()},
    }
