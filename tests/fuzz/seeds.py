"""Writes each fuzz target's first inputs, and a dictionary, from the contract."""

import json
import re
import sys
from pathlib import Path

import yaml

folder = Path(sys.argv[1])
text = (Path(__file__).parents[2] / "openapi.yaml").read_text()
posts = [item["post"] for item in yaml.safe_load(text)["paths"].values() if "post" in item]
requests = [
    bytes([route]) + json.dumps(example["value"]).encode()
    for route, post in enumerate(posts)
    for example in post["requestBody"]["content"]["application/json"]["examples"].values()
]
open_ended = {
    "scheme": "leapfrog",
    "nx": 3,
    "nt": 2,
    "velocity": -1.5,
    "length": 2,
    "initial": [1, 2, 3, 4],
    "boundary": {"left": "outflow", "right": "sin(t)"},
    "start": "box",
    "final_level": "zero",
    "method": "auto",
}
requests += [bytes([route]) + json.dumps(open_ended).encode() for route in range(4)]
requests.append(
    b'\5{"A": {"dtype": "f8", "shape": [1, 1], "bdata": "AAAAAAAA8D8="}, "B": 1, "C": "2"}'
)
seeds = {
    "request": requests,
    "formula": [b"0.2<x<=0.5 && -x^2 ? mod(x, length) : sin(2*pi*x)/1e3"],
    "base64": [b"AAAAAAAA8D8=\r\n"],
    "unicode": [
        '{"é€\U0001f600"}'.encode(charset) for charset in ("utf-16", "utf-16-be", "utf-32")
    ],
}
for target, inputs in seeds.items():
    (folder / target).mkdir(parents=True, exist_ok=True)
    for number, content in enumerate(inputs):
        (folder / target / f"seed-{number}").write_bytes(content)
words = {word for listed in re.findall(r"enum: \[(.*?)\]", text) for word in listed.split(", ")}
words |= set(re.findall(r"^ {8}(\w+):", text, re.MULTILINE)) | {"1e300", "1e-300", "null"}
(folder / "words").write_text("".join(f'"{word}"\n' for word in sorted(words)))
