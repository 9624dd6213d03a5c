"""The manifests, the compose file and the Dockerfile, as far as that needs no container engine."""

import json
import re
import signal
import socket
import subprocess
import sys
import tomllib
from functools import cache
from pathlib import Path

import httpx
import kubernetes_validate
import pytest
import yaml
from packaging.requirements import Requirement

from app.settings import Settings
from tests.command_line import REPOSITORY, CommandLine, eventually

BASE, PRODUCTION, INGRESS = "base", "overlays/production", "overlays/ingress"
CUSTOM_KINDS = {"Cluster", "Gateway", "HTTPRoute"}  # their schemas are not part of Kubernetes
OLDEST_AND_NEWEST_KUBERNETES = ["1.30", "1.37"]
CONTAINER_PORT = "8000"
CONNECTIONS_BESIDE_THE_POOL = 11
DRAIN_SECONDS = 20
PROBES = ["startupProbe", "readinessProbe", "livenessProbe"]
COMPOSE = yaml.safe_load((REPOSITORY / "compose.yaml").read_text())["services"]
DOCKERFILE = (REPOSITORY / "Dockerfile").read_text()
PROJECT = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())

each_kustomization = pytest.mark.parametrize("folder", [BASE, PRODUCTION])


@cache
def rendered(folder):
    command = [Path(sys.executable).with_name("kubectl"), "kustomize", REPOSITORY / "k8s" / folder]
    finished = subprocess.run(command, capture_output=True, text=True)
    assert (finished.returncode, finished.stderr) == (0, "")
    return list(yaml.safe_load_all(finished.stdout))


def named(folder, *kinds):
    return {each["metadata"]["name"]: each for each in rendered(folder) if each["kind"] in kinds}


def pods(folder):
    workloads = named(folder, "Deployment", "Job")
    return {name: each["spec"]["template"] for name, each in workloads.items()}


def container_of(pod):
    [container] = pod["spec"]["containers"]
    return container


def selected(folder, labels):
    return [
        name
        for name, pod in pods(folder).items()
        if labels.items() <= pod["metadata"]["labels"].items()
    ]


def settings_of(folder, pod, secret_value):
    container, config_maps = container_of(pod), named(folder, "ConfigMap")
    settings = {}
    for source in container["envFrom"]:
        settings |= config_maps[source["configMapRef"]["name"]]["data"]
    for variable in container["env"]:
        settings[variable["name"]] = variable.get("value", secret_value)
    return settings


def instruction(name):
    return re.search(rf"^{name} (.*)", DOCKERFILE, re.MULTILINE)[1]


@pytest.mark.parametrize("folder", [BASE, PRODUCTION, INGRESS])
@pytest.mark.parametrize("version", OLDEST_AND_NEWEST_KUBERNETES)
def test_the_manifests_meet_the_strict_schemas(folder, version):
    for manifest in rendered(folder):
        if manifest["kind"] not in CUSTOM_KINDS:
            kubernetes_validate.validate(manifest, version, strict=True)


@each_kustomization
def test_each_selector_finds_the_pods_of_its_name(folder):
    deployments = named(folder, "Deployment")
    budgets = named(folder, "PodDisruptionBudget")
    scalers = named(folder, "HorizontalPodAutoscaler")
    assert set(deployments) == set(budgets) == set(scalers) == {"mergelog-api", "mergelog-worker"}
    for name, deployment in deployments.items():
        for selecting in (deployment, budgets[name]):
            assert selected(folder, selecting["spec"]["selector"]["matchLabels"]) == [name]
        assert scalers[name]["spec"]["scaleTargetRef"]["name"] == name

    closing = named(folder, "NetworkPolicy")["mergelog"]["spec"]
    assert selected(folder, closing["podSelector"]["matchLabels"]) == list(pods(folder))


def gateway_rule(protocol):
    [(name, gateway)] = named(PRODUCTION, "Gateway").items()
    [listener] = [each for each in gateway["spec"]["listeners"] if each["protocol"] == protocol]
    [[rule]] = [
        route["spec"]["rules"]
        for route in named(PRODUCTION, "HTTPRoute").values()
        if route["spec"]["parentRefs"] == [{"name": name, "sectionName": listener["name"]}]
    ]
    return rule


def test_the_gateway_only_redirects_what_comes_without_tls():
    rule = gateway_rule("HTTP")
    assert "backendRefs" not in rule
    assert [each["requestRedirect"]["scheme"] for each in rule["filters"]] == ["https"]


def test_the_ingress_overlay_differs_from_production_only_in_the_way_in():
    [ingress] = named(INGRESS, "Ingress").values()
    gateway = named(PRODUCTION, "Gateway", "HTTPRoute")
    assert [each for each in rendered(INGRESS) if each != ingress] == [
        each for each in rendered(PRODUCTION) if each["kind"] not in ("Gateway", "HTTPRoute")
    ]
    assert ingress["metadata"]["namespace"] == gateway["mergelog"]["metadata"]["namespace"]
    backend = ingress["spec"]["rules"][0]["http"]["paths"][0]["backend"]["service"]
    [port] = named(INGRESS, "Service")[backend["name"]]["spec"]["ports"]
    assert port["name"] == backend["port"]["name"]


def test_a_request_finds_its_way_from_the_gateway_to_the_api_and_may_last():
    rule = gateway_rule("HTTPS")
    [backend] = rule["backendRefs"]
    service = named(PRODUCTION, "Service")[backend["name"]]["spec"]
    [port] = service["ports"]
    assert port["port"] == backend["port"]
    assert (port["appProtocol"], rule["timeouts"]) == ("kubernetes.io/ws", {"request": "0s"})

    policy = named(PRODUCTION, "NetworkPolicy")["mergelog-api"]["spec"]
    for labels in (service["selector"], policy["podSelector"]["matchLabels"]):
        assert selected(PRODUCTION, labels) == ["mergelog-api"]
    [opened] = container_of(pods(PRODUCTION)["mergelog-api"])["ports"]
    assert port["targetPort"] == policy["ingress"][0]["ports"][0]["port"] == opened["name"]


@each_kustomization
def test_probes_go_to_the_port_that_is_listened_on(folder):
    for name in named(folder, "Deployment"):
        container = container_of(pods(folder)[name])
        [port] = container["ports"]
        assert container["args"][-4:] == ["--host", "0.0.0.0", "--port", str(port["containerPort"])]
        assert {container[probe]["httpGet"]["port"] for probe in PROBES} == {port["name"]}


@each_kustomization
def test_every_pod_is_confined_and_has_time_to_drain(folder):
    for pod in pods(folder).values():
        spec, container = pod["spec"], container_of(pod)
        user = spec["securityContext"]
        assert user["runAsNonRoot"]
        assert instruction("USER") == f"{user['runAsUser']}:{user['runAsGroup']}"
        assert container["securityContext"]["readOnlyRootFilesystem"]
        assert [mount["mountPath"] for mount in container["volumeMounts"]] == ["/tmp"]
        assert container["image"].endswith(f"mergelog:{PROJECT['project']['version']}")
        pause = container.get("lifecycle", {}).get("preStop", {}).get("sleep", {}).get("seconds", 0)
        assert spec["terminationGracePeriodSeconds"] > pause + DRAIN_SECONDS


def test_every_pod_is_given_the_database_and_let_in():
    [cluster] = named(PRODUCTION, "Cluster")
    for pod in pods(PRODUCTION).values():
        secrets = [each["valueFrom"]["secretKeyRef"] for each in container_of(pod)["env"]]
        required = [secret for secret in secrets if not secret.get("optional")]
        assert required == [{"name": f"{cluster}-app", "key": "uri"}]

    policy = named(PRODUCTION, "NetworkPolicy")[cluster]["spec"]
    assert policy["podSelector"]["matchLabels"] == {"cnpg.io/cluster": cluster}
    clients = policy["ingress"][0]["from"][0]["podSelector"]["matchLabels"]
    assert selected(PRODUCTION, clients) == list(pods(PRODUCTION))


def test_workers_are_told_of_the_replica_that_the_api_reads():
    api, worker = (container_of(pods(BASE)[f"mergelog-{name}"]) for name in ("api", "worker"))
    assert "MERGELOG_REPLICA_URL" in [variable["name"] for variable in worker["env"]]
    assert worker["env"] == api["env"]


def test_the_database_has_a_standby_to_spare_and_connections_for_a_rollout_at_full_scale():
    database = named(PRODUCTION, "Cluster")["mergelog-db"]["spec"]
    standbys = database["instances"] - 1
    assert 1 <= database["postgresql"]["synchronous"]["number"] < standbys

    processes = len(named(PRODUCTION, "Job"))
    for name, scaler in named(PRODUCTION, "HorizontalPodAutoscaler").items():
        rollout = named(PRODUCTION, "Deployment")[name]["spec"]["strategy"]["rollingUpdate"]
        processes += scaler["spec"]["maxReplicas"] + rollout["maxSurge"]
    [settings] = named(PRODUCTION, "ConfigMap").values()
    each = int(settings["data"]["MERGELOG_POOL_SIZE"]) + CONNECTIONS_BESIDE_THE_POOL
    assert processes * each < int(database["postgresql"]["parameters"]["max_connections"])


def test_every_variable_is_a_setting():
    guide = (REPOSITORY / "docs/how-to/deploying.md").read_text()
    text = json.dumps([rendered(BASE), rendered(PRODUCTION), COMPOSE, DOCKERFILE, guide])
    used = {name.lower() for name in re.findall(r"MERGELOG_([A-Z_]+)", text)}
    assert {"database_url"} <= used <= set(Settings.model_fields)


def test_the_image_is_given_all_that_the_package_is_built_from():
    wheel = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]
    needed = {*wheel["packages"], *wheel["force-include"], PROJECT["project"]["readme"]}
    let_in = re.findall(r"^!(.*)", (REPOSITORY / ".dockerignore").read_text(), re.MULTILINE)
    assert set(let_in) == needed | {"pyproject.toml", "constraints.txt"}


def test_no_pin_applies_to_an_intel_mac_that_the_project_holds_back_for_it():
    intel_mac = {"sys_platform": "darwin", "platform_machine": "x86_64"}
    pins = map(Requirement, (REPOSITORY / "constraints.txt").read_text().splitlines())
    spared = {pin.name for pin in pins if pin.marker and not pin.marker.evaluate(intel_mac)}
    project = PROJECT["project"]
    wanted = map(Requirement, project["dependencies"] + project["optional-dependencies"]["dev"])
    held_back = {each.name for each in wanted if each.marker and each.marker.evaluate(intel_mac)}
    in_makefile = re.search(r"HELD_BACK := (.*)", (REPOSITORY / "Makefile").read_text())[1]
    assert spared == held_back == set(in_makefile.split("|"))


class Container:
    """The image's entry point as a local process, on loopback and on a port of its own."""

    def __init__(self, arguments, settings):
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = str(free.getsockname()[1])
        self.address = f"http://127.0.0.1:{self.port}"
        self.arguments = self.localized(arguments)
        [entry_point] = json.loads(instruction("ENTRYPOINT"))
        self.mergelog = CommandLine(Path(sys.executable).with_name(entry_point))
        # Nothing can be made under this home, even by root.
        self.mergelog.environment = {"HOME": "/dev/null"} | settings

    def localized(self, words):
        return [w.replace("0.0.0.0", "127.0.0.1").replace(CONTAINER_PORT, self.port) for w in words]

    def start(self):
        self.running = self.mergelog.start(*self.arguments)
        eventually(self._is_ready)

    def _is_ready(self):
        assert self.running.process.poll() is None, self.running.stderr
        try:
            return httpx.get(f"{self.address}/readyz").is_success
        except httpx.TransportError:
            return False

    def first_token(self):
        return self.mergelog("token", "create", "first", "--role", "admin").lines[0]["token"]

    def assert_stops_cleanly(self):
        assert self.running.stop(signal.SIGTERM) == 0, self.running.stderr


@pytest.fixture
def container():
    made = []

    def make(arguments, settings):
        made.append(Container(arguments, settings))
        return made[-1]

    yield make
    for each in made:
        each.mergelog.__exit__()


def assert_a_write_needs_the_token_and_is_applied(api, token):
    def post(query, **headers):
        return httpx.post(f"{api.address}/graphql", json={"query": query}, headers=headers)

    write = 'mutation { putEntities(dataset: "crm", entities: [{_id: "c1"}]) { stored } }'
    assert post(write).status_code == 401
    assert "errors" not in post(write, authorization=f"Bearer {token}").json()
    read = '{ sourceEntity(ref: {dataset: "crm", id: "c1"}) { id } }'
    answer = post(read, authorization=f"Bearer {token}").json()
    assert answer["data"] == {"sourceEntity": {"id": "c1"}}


def assert_probes_pass(running, pod):
    # A kubelet has no token, and names the pod by its address.
    for probe in PROBES:
        path = container_of(pod)[probe]["httpGet"]["path"]
        response = httpx.get(running.address + path, headers={"host": "192.0.2.7:8000"})
        assert response.status_code == 200, (probe, response.text)


def test_the_pods_commands_run_in_the_order_of_a_first_deployment(container, database_url):
    templates = [pods(PRODUCTION)[f"mergelog-{name}"] for name in ("migrate", "worker", "api")]
    migration, worker, api = (
        container(container_of(pod)["args"], settings_of(PRODUCTION, pod, database_url))
        for pod in templates
    )
    assert "applied" in migration.mergelog(*migration.arguments).stderr
    worker.start()
    assert_probes_pass(worker, templates[1])
    token = worker.first_token()
    api.start()
    assert_probes_pass(api, templates[2])
    assert_a_write_needs_the_token_and_is_applied(api, token)
    api.assert_stops_cleanly()
    worker.assert_stops_cleanly()


def test_the_compose_services_commands_run_and_are_healthy(container, database_url):
    services = [COMPOSE["api"], COMPOSE["worker"]]
    secret = {"MERGELOG_DATABASE_URL": database_url}
    api, worker = (container(each["command"], each["environment"] | secret) for each in services)
    token = api.first_token()
    for running, service in zip((api, worker), services, strict=True):
        running.start()
        _, program, *arguments = running.localized(service["healthcheck"]["test"])
        subprocess.run([Path(sys.executable).with_name(program), *arguments], check=True, env={})
    assert_a_write_needs_the_token_and_is_applied(api, token)


def test_the_images_own_command_serves_and_works(container, database_url):
    server = container(json.loads(instruction("CMD")), {"MERGELOG_DATABASE_URL": database_url})
    token = server.first_token()
    server.start()
    assert_a_write_needs_the_token_and_is_applied(server, token)
