"""Runs the examples in the README and the manual, and holds them to the answers shown."""

import json
import re
import subprocess
import sys

import pytest

import harness

PAGES = [harness.ROOT / "README.md", *sorted((harness.ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|python|js)\n(.*?)^```\n(?:\n```(json|text)\n(.*?)^```)?", re.M | re.S)
ROW = re.compile(r"\| `(\w+)` \| `(\{.*\})` \| `(.*)` \|$", re.M)
INTERPRETERS = {
    "sh": ["bash", "-e", "-o", "pipefail", "-c"],
    "python": [sys.executable, "-c"],
    "js": ["node", "--input-type=module", "-e"],
}
DIRECT = {"no_proxy": "*"}


def assert_shows(shown, got):
    """What is shown is a rounded part of the answer."""
    if isinstance(shown, dict):
        for key, value in shown.items():
            assert_shows(value, got[key])
    elif isinstance(shown, list):
        for pair in zip(shown, got, strict=True):
            assert_shows(*pair)
    else:
        assert got == pytest.approx(shown, rel=5e-3, abs=1e-15)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text())], ids=lambda page: page.name
)
def test_examples_give_the_answers_shown(server, tmp_path, page):
    variables = ""
    for language, code, kind, shown in BLOCK.findall(page.read_text()):
        if code.startswith("make"):
            continue
        script = (
            (variables + code)
            .replace("localhost:8080", f"127.0.0.1:{server.port}")
            .replace("build/fdmatrix", str(harness.PROGRAM))
        )
        output = subprocess.check_output(
            [*INTERPRETERS[language], script],
            cwd=tmp_path,
            text=True,
            env=harness.ENVIRONMENT | DIRECT,
        )
        variables += "".join(re.findall(r"^\w+='.*'\n", code, re.M))
        if kind == "json":
            assert_shows(json.loads(shown), json.loads(output))
        else:
            assert output == shown


def test_each_claim_about_the_paper_holds(server):
    text = (harness.ROOT / "docs/paper.md").read_text()
    rows = ROW.findall(text)
    assert len(rows) == text.count("` |\n") > 20
    for route, body, claim in rows:
        verdict = subprocess.check_output(["jq", claim], input=server.post(route, body).body)
        assert verdict == b"true\n", (body, claim)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#:]+)#?([^):]*)\)", page.read_text()):
        target = page.parent / path
        assert target.exists()
        if anchor:
            assert re.search(f"^#+ {anchor.replace('-', ' ')}$", target.read_text(), re.M | re.I)
