"""No cluster runs here, so this checks that the manifests agree with the program and each other."""

import re
import subprocess

import pytest
import yaml

import harness

GRACE = 60


def load(name):
    return list(yaml.safe_load_all((harness.ROOT / "docker" / name).read_text()))


def test_kubernetes_probes_a_pod_out_of_service_before_it_stops_listening():
    deployment, service, autoscaler = load("kubernetes.yaml")
    template = deployment["spec"]["template"]
    container = template["spec"]["containers"][0]
    settings = {item["name"]: item["value"] for item in container["env"] if "value" in item}
    ready, alive = container["readinessProbe"], container["livenessProbe"]
    delay = float(settings["FDM_DRAIN_DELAY"])
    assert ready["periodSeconds"] * ready["failureThreshold"] < delay
    assert delay + GRACE < template["spec"]["terminationGracePeriodSeconds"]
    assert service["spec"]["selector"] == template["metadata"]["labels"]
    assert autoscaler["spec"]["scaleTargetRef"]["name"] == deployment["metadata"]["name"]
    with harness.Server(**settings) as pod:
        assert container["image"] == f"fdmatrix:{pod.log()[0]['version']}"
        assert pod.get(ready["httpGet"]["path"]).status == 200
        pod.process.terminate()
        harness.wait_for(lambda: pod.get(ready["httpGet"]["path"]).status == 503)
        assert pod.get(alive["httpGet"]["path"]).status == 200


def test_compose_waits_for_the_drain_and_uses_the_same_image():
    replica = load("compose.yaml")[0]["services"]["fdmatrix"]
    pod = load("kubernetes.yaml")[0]["spec"]["template"]["spec"]
    assert float(replica["environment"]["FDM_DRAIN_DELAY"]) + GRACE < float(
        replica["stop_grace_period"].rstrip("s")
    )
    assert replica["image"] == pod["containers"][0]["image"]


def test_compose_lets_the_proxy_finish_its_requests():
    proxy = load("compose.yaml")[0]["services"]["proxy"]
    patience = re.search(
        r"timeout server (\d+)s", (harness.ROOT / "docker/haproxy.cfg").read_text()
    )
    assert GRACE < float(patience[1]) < float(proxy["stop_grace_period"].rstrip("s"))
    assert proxy["stop_signal"] == "SIGUSR1"  # HAProxy's soft stop


def test_the_health_check_finds_the_port_of_the_container_s_server():
    """In a PID namespace of its own, the server is the first process, as in a container."""
    contain = ["unshare", "--map-root-user", "--pid", "--fork", "--mount-proc", "--kill-child"]
    if subprocess.run([*contain, "true"], check=False).returncode != 0:
        pytest.skip("this user may not make namespaces")
    script = """(for try in $(seq 100); do sleep 0.1; "$0" health && echo healthy && break; done
        kill 1) & exec "$0" serve --port "$1" """
    command = [*contain, "sh", "-c", script, harness.PROGRAM, str(harness.free_port())]
    elsewhere = harness.ENVIRONMENT | {"FDM_PORT": str(harness.free_port())}
    assert subprocess.check_output(command, env=elsewhere, timeout=120) == b"healthy\n"
