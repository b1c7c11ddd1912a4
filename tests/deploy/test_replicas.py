"""docker/haproxy.cfg as it is, before two real replicas. A mock stands in for Docker's DNS."""

import contextlib
import os
import shutil
import signal
import socket
import socketserver
import struct
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import harness

ADDRESSES = ["127.0.0.2", "127.0.0.3"]
SOLVED = 'requests_total{route="/v1/solve",status="200"}'


class Resolver(socketserver.BaseRequestHandler):
    def handle(self):
        query, link = self.request
        question = query[12 : query.index(0, 12) + 5]
        records = [
            struct.pack("!HHHIH", 0xC00C, 1, 1, 60, 4) + socket.inet_aton(a) for a in ADDRESSES
        ]
        header = query[:2] + struct.pack("!5H", 0x8180, 1, len(records), 0, 0)
        link.sendto(header + question + b"".join(records), self.client_address)


@pytest.fixture
def cluster():
    port, proxy = harness.free_port(), harness.Client(harness.free_port())
    with contextlib.ExitStack() as stack:
        dns = stack.enter_context(socketserver.UDPServer(("127.0.0.1", 0), Resolver))
        threading.Thread(target=dns.serve_forever, daemon=True).start()
        stack.callback(dns.shutdown)
        replicas = [
            stack.enter_context(harness.Server("--host", a, "--port", port, "--drain-delay", 3))
            for a in ADDRESSES
        ]
        places = {
            "DNS_ADDRESS": f"127.0.0.1:{dns.server_address[1]}",
            "LISTEN_ADDRESS": f"127.0.0.1:{proxy.port}",
            "REPLICA_PORT": str(port),
        }
        command = [
            shutil.which("haproxy") or "/usr/sbin/haproxy",
            "-q",
            "-f",
            harness.ROOT / "docker/haproxy.cfg",
        ]
        stack.callback(
            stack.enter_context(subprocess.Popen(command, env=os.environ | places)).terminate
        )
        harness.wait_for(
            lambda: all(r.metric('requests_total{route="/readyz"') > 1 for r in replicas)
        )
        yield proxy, replicas


@pytest.mark.parametrize(
    ("how", "status"), [(signal.SIGKILL, -signal.SIGKILL), (signal.SIGTERM, 0)]
)
def test_no_request_fails_when_a_replica_goes(cluster, how, status):
    proxy, (victim, survivor) = cluster
    victim.expected_status, done = status, threading.Event()

    def ask():
        for _ in range(200_000):
            assert proxy.answer("solve", {"scheme": "lax", "nx": 300})["stable"]
            if done.is_set():
                return

    with ThreadPoolExecutor(8) as clients:
        load = [clients.submit(ask) for _ in range(8)]
        try:
            harness.wait_for(lambda: min(victim.metric(SOLVED), survivor.metric(SOLVED)) > 300)
            victim.process.send_signal(how)
            victim.process.wait(30)
            before = survivor.metric(SOLVED)
            harness.wait_for(
                lambda: survivor.metric(SOLVED) > before + 2000 or all(c.done() for c in load)
            )
        finally:
            done.set()
        for client in load:
            client.result()
