"""Many small requests, and small requests behind a full queue."""

import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import harness
from bench.measure import close_to, duration

HERE = Path(__file__).parent
DEFAULT = {"scheme": "lax-wendroff"}


def one_second(client):
    command = ["wrk", "-t1", "-c32", "-d1s", "-s", HERE / "solve.lua", f"{client.url}/v1/solve"]
    rate, p50, p99, failures = map(float, subprocess.check_output(command).split()[-4:])
    assert failures == 0
    return rate, f"{rate:,.0f}/s, p50 {p50:.2g} ms, p99 {p99:.2g} ms"


def under_load(*clients):
    """Each one's best second of four, taken in turn."""
    rounds = [[one_second(client) for client in clients] for _ in range(4)]
    return [max(seconds) for seconds in zip(*rounds, strict=True)]


def flask_under_load(workers, agrees):
    peer = harness.Client(harness.free_port())
    command = [sys.executable, "-m", "gunicorn", "-w", str(workers), "-b", f"127.0.0.1:{peer.port}"]
    command += ["--chdir", HERE, "--log-level", "error", "flask_peer:app"]
    with subprocess.Popen(command, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"}) as gunicorn:
        try:
            harness.wait_for(lambda: harness.is_listening(peer.port))
            assert agrees(peer.answer("solve", DEFAULT)["error_norms"]["l2"])
            return under_load(peer)[0]
        finally:
            gunicorn.terminate()


def load(bench):
    server = bench.server()
    same = close_to(server.answer("solve", DEFAULT)["error_norms"]["l2"])
    their_rate, their_text = flask_under_load(len(bench.cores), same)
    baseline = [bench.server(program=bench.baseline)] if bench.baseline else []
    (rate, text), *before = under_load(server, *baseline)
    slowdown = before[0][0] / rate if before else None
    ratio = rate / their_rate
    figures = text, "Flask, gunicorn", their_text, f"{ratio:.1f} ×", "≥ 10"
    bench.report("default solves under wrk", *figures, ratio >= 10, slowdown=slowdown)


def slowest(server):
    times = []
    for ask in [partial(server.get, "/healthz"), partial(server.post, "solve", DEFAULT)] * 500:
        start = time.perf_counter()
        assert ask().status == 200
        times.append(time.perf_counter() - start)
    return max(times)


def overload(bench):
    endless = DEFAULT | {"nx": 10**5, "nt": 10**6, "cfl": 0.87654321, "include": "history"}
    with harness.Server("--queue", 8) as server:
        idle = slowest(server)
        jobs = [server.send("POST", "/v1/solve", endless) for _ in range(len(bench.cores) + 8)]
        harness.wait_for(lambda: server.metric('queue_length{lane="long"}') == 8)
        full = slowest(server)
        for job in jobs:
            job.close()
    figures = duration(full), "itself when idle", duration(idle), f"{full / idle:.1f} × the time"
    bench.report("slowest of 1,000 probes and solves, queue full", *figures, "< 100 ms", full < 0.1)


CASES = [load, overload]
