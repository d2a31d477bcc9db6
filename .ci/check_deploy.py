"""Holds the deployment files to the product, as far as that can be done without a container engine."""
import re
import sys
from pathlib import Path
from typing import Any, Iterator

import yaml

ROOT = Path(__file__).resolve().parents[1]
DEPLOY = ROOT / "deploy"


def deployment_faults(deployment: Any, dockerfile: str) -> Iterator[str]:
    name, template = deployment["metadata"]["name"], deployment["spec"]["template"]
    container, = template["spec"]["containers"]
    ports = {port["name"]: port["containerPort"] for port in container["ports"]}
    if deployment["spec"]["selector"]["matchLabels"] != template["metadata"]["labels"]:
        yield f"{name} does not select its own pods"
    if any(f"FACET_{kind.upper()}_PORT={number}" not in dockerfile for kind, number in ports.items()):
        yield f"{name} has a port on which the image does not listen"
    if any(container[f"{kind}Probe"]["httpGet"]["port"] not in ports for kind in ("startup", "liveness", "readiness")):
        yield f"{name} probes a port that it does not have"
    if f"USER {template['spec']['securityContext']['runAsUser']}:" not in dockerfile:
        yield f"{name} runs as another user than the image"
    drain = next((int(each["value"]) for each in container["env"] if each["name"] == "FACET_DRAIN_SECONDS"), 0)
    if template["spec"].get("terminationGracePeriodSeconds", 30) <= drain:
        yield f"{name} is killed before it has drained"
    if "memory" not in container["resources"]["limits"]:
        yield f"{name} has no memory limit"


def faults() -> Iterator[str]:
    version = re.findall(r"<version>(.*?)</version>", (ROOT / "pom.xml").read_text())[0]
    source = next(ROOT.glob("solver-grpc/src/main/**/Settings.java")).read_text()
    settings = {"FACET_" + name.upper().replace("-", "_")
                for name in re.findall(r'(?:text|number|choice|tokens)\(\s*"([a-z-]+)"', source)}
    manifests = sorted(DEPLOY.glob("kubernetes/*.yaml"))
    for path in [DEPLOY / "Dockerfile", DEPLOY / "compose.yaml", DEPLOY / "facet.service", *manifests]:
        text = path.read_text()
        for name in set(re.findall(r"FACET_[A-Z_]+", text)) - settings - {"FACET_HOME", "FACET_TOKEN"}:
            yield f"{path.name} sets {name}, which the server does not read"
        if set(re.findall(r"facet[:-](\d+\.\d+\.\d+)", text)) - {version}:
            yield f"{path.name} names another version than {version}"
    for name in settings - set(re.findall(r"FACET_[A-Z_]+", (ROOT / "docs/operations.md").read_text())):
        yield f"docs/operations.md does not describe {name}"
    if f'version = "{version}"' not in (ROOT / "clients/python/pyproject.toml").read_text():
        yield f"the Python package has another version than {version}"
    services = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
    if any(set(service.get("depends_on", {})) - set(services) for service in services.values()):
        yield "compose.yaml depends on a service that it does not have"
    built = [service["image"] for service in services.values() if "build" in service]
    if len(built) != len(set(built)):
        yield "compose.yaml builds one image twice"
    for document in (each for path in manifests for each in yaml.safe_load_all(path.read_text())):
        if document["kind"] == "Deployment":
            yield from deployment_faults(document, (DEPLOY / "Dockerfile").read_text())


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or 0)
