"""No cluster runs here, so this checks that the manifests agree with the program and each other."""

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
