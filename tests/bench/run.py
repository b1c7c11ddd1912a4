"""Times fdmatrix through HTTP beside its peers, and prints ratios. Arguments choose groups.

Each time is the best of several runs after a warm-up. fdmatrix's runs from the request's first
byte to the answer's last. Every case first checks that both sides computed the same thing.
"""

import json
import os
import socket
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import scipy.linalg

import harness
from bench import peers

HERE = Path(__file__).parent
LW = {"scheme": "lax-wendroff"}


def best_time(function):
    """Of 3 to 200 runs, for about a second."""
    result, times = function(), []
    while len(times) < 3 or (sum(times) < 1 and len(times) < 200):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times), result


def time_request(server, route, body):
    """On a kept connection, with a client that does little but wait: some cases take 0.1 ms."""
    text = json.dumps(body)
    head = f"POST /v1/{route} HTTP/1.1\r\nHost: bench\r\nContent-Length: {len(text)}\r\n\r\n"
    request = (head + text).encode()
    time.sleep(0.3)  # lets the peer's BLAS threads stop spinning
    with socket.create_connection(("127.0.0.1", server.port)) as link, link.makefile("rb") as lines:

        def exchange():
            link.sendall(request)
            headers = b"".join(iter(lines.readline, b"\r\n"))
            assert headers.startswith(b"HTTP/1.1 200"), headers
            return lines.read(int(headers.split(b"Content-Length:")[1].split()[0]))

        seconds, answer = best_time(exchange)
    return seconds, json.loads(answer)


def report(case, ours, peer, theirs, ratio, target, met):
    print(f"| {case} | {ours} | {peer} | {theirs} | {ratio} | {target}{'' if met else ' MISSED'} |")


def milliseconds(seconds):
    return f"{1e3 * seconds:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"


def compare(case, ours, peer, function, target, agrees):
    theirs, result = best_time(function)
    assert agrees(result), f"{case}: {peer} computed something else"
    ratio = theirs / ours
    times = milliseconds(ours), peer, milliseconds(theirs)
    report(case, *times, f"{ratio:.1f} ×", f"≥ {target}", ratio >= target)


def close_to(value):
    return lambda result: np.allclose(result, value, rtol=1e-5, atol=1e-11)


def grows_linearly(server, case, route, small, large, target):
    (before, _), (after, answer) = (time_request(server, route, body) for body in (small, large))
    assert not answer["warnings"]
    ratio = after / before
    times = milliseconds(after), "itself at a tenth", milliseconds(before)
    report(case, *times, f"{ratio:.1f} × the time", f"≤ {target}", ratio <= target)


def stepping(server):
    for nx, nt, over_numpy, over_numba in (20_000, 10_000, 6, 1.5), (10**6, 200, 10, 2):
        ours, answer = time_request(server, "solve", LW | {"nx": nx, "nt": nt})
        case, same = f"Lax-Wendroff, {nx:,} × {nt:,}", close_to(answer["error_norms"]["l2"])
        compare(case, ours, "NumPy", partial(peers.numpy_error, nx, nt, 0.9), over_numpy, same)
        compare(case, ours, "Numba", partial(peers.numba_error, nx, nt, 0.9), over_numba, same)
    for cfl, target in (0.9, 8), (0.87654321, 3):
        body = LW | {"nx": 20_000, "nt": 10_000, "cfl": cfl, "include": "history"}
        ours, answer = time_request(server, "solve", body)
        peer, same = (
            partial(peers.numpy_history, 20_000, 10_000, cfl),
            close_to(answer["history"]["l2"]),
        )
        compare(f"20,000 × 10,000 with history, cfl {cfl}", ours, "NumPy", peer, target, same)
    ours, answer = time_request(server, "solve", {"scheme": "cn", "nx": 20_000, "nt": 2_000})
    peer, same = (
        partial(peers.crank_nicolson_error, 20_000, 2_000, 0.9),
        close_to(answer["error_norms"]["l2"]),
    )
    compare("Crank-Nicolson, 20,000 × 2,000", ours, "SciPy dgttrs", peer, 4, same)


def matrices(server):
    ours, answer = time_request(
        server, "solve", LW | {"nx": 2001, "nt": 4, "include": "singular_values"}
    )
    peer = partial(scipy.linalg.svdvals, peers.lax_wendroff_m1(2001, 0.9))
    compare(
        "singular values, m = 2000",
        ours,
        "svdvals",
        peer,
        8,
        lambda s: np.allclose(s, answer["singular_values"]["M1"]),
    )
    ours, answer = time_request(server, "solve", LW | {"nx": 1001, "nt": 1000, "include": "U"})
    u = np.array([level[1:-1].copy() for level in peers.numpy_levels(1001, 1000, 0.9)]).T.tolist()
    same = close_to(answer["matrices"]["U"])
    compare(
        "U of 10⁶ numbers as JSON",
        ours,
        "json.dumps",
        partial(json.dumps, u),
        5,
        lambda text: same(json.loads(text)),
    )


def scaling(server):
    base = LW | {"nx": 100_000, "nt": 1_000}
    grows_linearly(
        server, "ten times the nx, to 10⁶ × 1,000", "solve", base, base | {"nx": 10**6}, 11
    )
    grows_linearly(
        server, "ten times the nt, to 10⁵ × 10,000", "solve", base, base | {"nt": 10**4}, 11
    )
    with harness.Server() as fresh:
        fresh.answer("solve", base | {"nx": 10**6})
        ours = fresh.memory("VmHWM") / 1e6
    whole = 8e9 / 1e6
    report(
        "peak memory, 10⁶ × 1,000",
        f"{ours:.0f} MB",
        "U as an array",
        f"{whole:.0f} MB",
        f"1/{whole / ours:.0f}",
        "< 150 MB",
        ours < 150,
    )


def equation(server):
    for nx, nt, target in (1000, 1000, 10), (2000, 100, 50):
        body = {"scheme": "leapfrog", "nx": nx, "nt": nt, "final_level": "extrapolated"}
        ours, answer = time_request(server, "solve", body)
        peer, same = (
            partial(peers.leapfrog_extrapolated_error, nx, nt, 0.9),
            close_to(answer["error_norms"]["l2"]),
        )
        compare(f"leapfrog, extrapolated, {nx} × {nt}", ours, "solve_sylvester", peer, target, same)
    a, b, c = np.random.default_rng(1).standard_normal((3, 1000, 1000))
    body = {
        "A": harness.encode(a),
        "B": harness.encode(b),
        "C": harness.encode(c),
        "encoding": "base64",
    }
    ours, answer = time_request(server, "sylvester", body)
    x = harness.decode(answer["X"])
    compare(
        "dense Sylvester, 1000 × 1000, base64",
        ours,
        "solve_sylvester",
        partial(scipy.linalg.solve_sylvester, a, b, c),
        1.5,
        lambda y: np.linalg.norm(x - y) < 1e-7 * np.linalg.norm(x),
    )


def analysis(server):
    ours, answer = time_request(server, "analyze", LW)
    limit = answer["stability"]["cfl_ranges"][0][1]
    compare(
        "analyze, default size",
        ours,
        "NumPy",
        partial(peers.stability_limit, 100, 100, 0.9),
        20,
        lambda found: abs(found - limit) < 0.03,
    )
    base = LW | {"nx": 10**5, "nt": 100}
    grows_linearly(server, "analyze at nx 10⁶", "analyze", base, base | {"nx": 10**6}, 15)
    ours, answer = time_request(server, "error", {"scheme": "leapfrog", "nx": 2000, "nt": 500})
    same = close_to(
        [
            answer["lower_bound"],
            answer["norms"]["E"],
            answer["spectral_bound"] * answer["grid"]["tau"],
        ]
    )
    compare(
        "error, leapfrog, 2000 × 500",
        ours,
        "NumPy SVD",
        partial(peers.leapfrog_lower_bound, 2000, 500, 0.9),
        2,
        same,
    )


def search(server):
    body = LW | {
        "nx": 64,
        "cfl": 0.6,
        "t_end": 0.75,
        "boundary": "periodic",
        "initial": "exp(-200*(x-0.5)^2)",
        "vary": ["alpha", "beta", "delta", "epsilon", "zeta", "theta"],
    }
    ours, answer = time_request(server, "optimize", body)
    target = 1.001 * answer["best"]["value"]
    compare(
        "six weights tuned to a pulse",
        ours,
        "SciPy Nelder-Mead",
        partial(peers.tuned_pulse_error, 64, 80, 0.6, target),
        20,
        lambda value: value <= target,
    )
    cfls, sizes = np.linspace(0.1, 0.99, 100).tolist(), list(range(20, 120, 10))
    ours, answer = time_request(server, "sweep", LW | {"over": {"cfl": cfls, "nx": sizes}})
    same = close_to([entry["error_norms"]["l2"] for entry in answer["results"]])
    compare(
        "sweep of 1,000 small points",
        ours,
        "NumPy loop",
        lambda: [peers.numpy_error(nx, nx, cfl) for cfl in cfls for nx in sizes],
        10,
        same,
    )


def under_load(client):
    command = ["wrk", "-t1", "-c32", "-d5s", "-s", HERE / "solve.lua", f"{client.url}/v1/solve"]
    rate, p50, p99, failures = map(float, subprocess.check_output(command).split()[-4:])
    assert failures == 0
    return rate, f"{rate:,.0f}/s, p50 {p50:.2g} ms, p99 {p99:.2g} ms"


def load(server):
    peer, workers = harness.Client(harness.free_port()), server.log()[0]["workers"]
    command = [
        sys.executable,
        "-m",
        "gunicorn",
        "-w",
        str(workers),
        "-b",
        f"127.0.0.1:{peer.port}",
        "--chdir",
        HERE,
        "--log-level",
        "error",
        "flask_peer:app",
    ]
    with subprocess.Popen(command, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}) as gunicorn:
        try:
            harness.wait_for(lambda: harness.is_listening(peer.port))
            theirs, ours = (
                side.answer("solve", LW)["error_norms"]["l2"] for side in (peer, server)
            )
            assert close_to(ours)(theirs)
            their_rate, their_text = under_load(peer)
        finally:
            gunicorn.terminate()
    rate, text = under_load(server)
    ratio = rate / their_rate
    report(
        "default solves under wrk",
        text,
        "Flask, gunicorn",
        their_text,
        f"{ratio:.1f} ×",
        "≥ 10",
        ratio >= 10,
    )


def overload(_):
    endless = LW | {"nx": 10**5, "nt": 10**6, "cfl": 0.87654321, "include": "history"}
    with harness.Server("--queue", 8) as server:

        def slowest():
            times = []
            for ask in [partial(server.get, "/healthz"), partial(server.post, "solve", LW)] * 500:
                start = time.perf_counter()
                assert ask().status == 200
                times.append(time.perf_counter() - start)
            return max(times)

        idle = slowest()
        jobs = [
            server.send("POST", "/v1/solve", endless) for _ in range(server.log()[0]["workers"] + 8)
        ]
        harness.wait_for(lambda: server.metric('queue_length{lane="long"}') == 8)
        full = slowest()
        for job in jobs:
            job.close()
    times = milliseconds(full), "itself when idle", milliseconds(idle)
    report(
        "slowest of 1,000 probes and solves, queue full",
        *times,
        f"{full / idle:.1f} × the time",
        "< 100 ms",
        full < 0.1,
    )


def main(*chosen):
    print("| case | fdmatrix | peer | its figure | ratio | target |\n|---|---|---|---|---|---|")
    with harness.Server() as server:
        for group in stepping, matrices, scaling, equation, analysis, search, load, overload:
            if not chosen or group.__name__ in chosen:
                group(server)


if __name__ == "__main__":
    main(*sys.argv[1:])
