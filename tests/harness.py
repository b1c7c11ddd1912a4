"""Starts the real program on a free loopback port, for the tests and the benchmark."""

import base64
import contextlib
import http.client
import json
import os
import socket
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np

ROOT = Path(__file__).resolve().parent.parent
PROGRAM = Path(os.environ.get("PROGRAM", ROOT / "build/fdmatrix")).resolve()
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("FDM_")}


def wait_for(condition, seconds=30):
    """Returns the first true value of condition(). The limit only ends a hang."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still false after {seconds} s")
        time.sleep(0.005)
    return value


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def encode(matrix):
    data = base64.b64encode(np.ascontiguousarray(matrix, "<f8")).decode()
    return {"dtype": "f8", "shape": list(matrix.shape), "bdata": data}


def decode(matrix):
    if isinstance(matrix, dict):
        return np.frombuffer(base64.b64decode(matrix["bdata"]), "<f8").reshape(matrix["shape"])
    return np.array(matrix, float)


def refuse_constant(name):
    raise ValueError(f"{name} is not JSON")


def parse(text):
    return json.loads(text, parse_constant=refuse_constant)


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def json(self):
        return parse(self.body.decode())


class Client:
    def __init__(self, port, host="127.0.0.1"):
        self.port, self.host = port, host
        self.url = f"http://{host}:{port}"

    def send(self, method, path, body=None, headers=None):
        """Sends a request, and returns the connection with the answer unread."""
        if isinstance(body, dict):
            body = json.dumps(body)
        connection = http.client.HTTPConnection(self.host, self.port, timeout=120)
        body = body.encode() if isinstance(body, str) else body
        connection.request(method, path, body, headers or {})
        return connection

    def receive(self, connection):
        with contextlib.closing(connection):
            response = connection.getresponse()
            return Reply(response.status, response.headers, response.read())

    def request(self, method, path, body=None, headers=None):
        return self.receive(self.send(method, path, body, headers))

    def post(self, route, body, **headers):
        return self.request("POST", f"/v1/{route}", body, headers)

    def get(self, path, **headers):
        return self.request("GET", path, None, headers)

    def answer(self, route, body):
        reply = self.post(route, body)
        assert reply.status == 200, (body, reply.body)
        return reply.json

    def metric(self, name):
        lines = self.get("/metrics").body.decode().splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith(f"fdmatrix_{name}"))


class Server(Client):
    """On leaving its `with` block it must exit with 0, which a sanitizer's report prevents."""

    def __init__(self, *flags, program=PROGRAM, cores=None, **environment):
        self.folder = tempfile.TemporaryDirectory()
        self.log_path = Path(self.folder.name) / "log"
        self.expected_status = 0
        with self.log_path.open("wb") as log:
            command = [program, "serve", "--port", "0", *map(str, flags)]
            if cores:
                command = ["taskset", "--cpu-list", ",".join(map(str, cores)), *command]
            self.process = subprocess.Popen(command, stderr=log, env=ENVIRONMENT | environment)
        wait_for(lambda: b"\n" in self.log_path.read_bytes() or self.process.poll() is not None)
        address = urlsplit(self.log()[0]["url"])
        super().__init__(address.port, address.hostname)

    def log(self):
        return [parse(line) for line in self.log_path.read_text().split("\n")[:-1]]

    def memory(self, field="VmRSS"):
        """In bytes."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return 1024 * int(status.split(f"{field}:")[1].split()[0])

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with self.folder:
            self.process.terminate()
            try:
                status = self.process.wait(90)
            finally:
                self.process.kill()
            assert status == self.expected_status, self.log_path.read_text()[-6000:]
